import { messageOf } from '../session/signals.js';
import type { Viewer } from '../viewer.js';
import { copyText } from './clipboard.js';
import { byId, setText } from './dom.js';

let abortController: AbortController | undefined;

/** Opens the "Check this GPU" dialog and runs the check. Closing the dialog aborts the check. */
export async function openGpuCheck({ frames }: Viewer): Promise<void> {
  const dialog = byId('check-dialog', HTMLDialogElement);
  const status = byId('check-status');
  const bar = byId('check-progress', HTMLProgressElement);
  const report = byId('check-report', HTMLTextAreaElement);
  const copyButton = byId('copy-report', HTMLButtonElement);
  const setBusy = (busy: boolean) => {
    bar.hidden = !busy;
    copyButton.disabled = busy;
  };

  abortController?.abort();
  abortController = new AbortController();
  const { signal } = abortController;
  // The `close` event is asynchronous, so the dialog may already have been reopened when it arrives.
  dialog.onclose = () => {
    if (!dialog.open) abortController?.abort();
  };
  copyButton.onclick = () => copyText(report.value, copyButton);
  report.value = '';
  bar.value = 0;
  setText(status, 'Starting…');
  setBusy(true);
  dialog.showModal();

  let summary: string;
  try {
    const { checkGpu } = await import('../check/check.js');
    summary = await checkGpu({
      signal,
      isPlaying: Boolean(frames.playback.value) && frames.isPlaying.value,
      progress(message, fraction) {
        if (signal.aborted) return;
        setText(status, message);
        bar.value = fraction;
      },
      print(text) {
        if (!signal.aborted) report.value += `${text}\n\n`;
      },
    });
  } catch (error) {
    summary = `The check could not finish: ${messageOf(error)}`;
  }
  if (signal.aborted) return;
  report.value = `${summary}\n\n${report.value.trimEnd()}\n`;
  report.scrollTop = 0;
  setText(status, summary);
  setBusy(false);
}
