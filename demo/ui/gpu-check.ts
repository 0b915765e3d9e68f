import { messageOf, type Viewer } from '../session/session.js';
import { byId, copy, setText } from './dom.js';

let running: AbortController | undefined;

/** Runs the GPU check for as long as its dialog is open. */
export async function openGpuCheck(viewer: Viewer): Promise<void> {
  const dialog = byId('check-dialog', HTMLDialogElement);
  const status = byId('check-status');
  const bar = byId('check-progress', HTMLProgressElement);
  const report = byId('check-report', HTMLTextAreaElement);
  const copyButton = byId('copy-report', HTMLButtonElement);
  const setBusy = (busy: boolean) => {
    bar.hidden = !busy;
    copyButton.disabled = busy;
  };

  running?.abort();
  running = new AbortController();
  const { signal } = running;
  // The event comes late, when the dialog may be open again.
  dialog.onclose = () => dialog.open || running?.abort();
  copyButton.onclick = () => copy(report);
  report.value = '';
  bar.value = 0;
  setText(status, 'Starting…');
  setBusy(true);
  dialog.showModal();

  const { playback, frame } = viewer.now;
  let verdict: string;
  try {
    const { checkGpu } = await import('../check/check.js');
    verdict = await checkGpu({
      signal,
      playing: Boolean(playback) && playback?.timeline?.frameCount !== 1 && frame === undefined,
      progress(doing, share) {
        if (signal.aborted) return;
        setText(status, doing);
        bar.value = share;
      },
      print(text) {
        if (!signal.aborted) report.value += `${text}\n\n`;
      },
    });
  } catch (error) {
    verdict = `The check could not finish: ${messageOf(error)}`;
  }
  if (signal.aborted) return;
  report.value = `${verdict}\n\n${report.value.trimEnd()}\n`;
  report.scrollTop = 0;
  setText(status, verdict);
  setBusy(false);
}
