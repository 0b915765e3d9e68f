import type { Source } from '../sources/source.js';
import { serializeSettings } from '../state/setting-strings.js';
import { reconcileFixes } from './findings.js';
import { sourceKeyOf } from './saved-sources.js';
import { messageOf, type Session, type Viewer } from './session.js';

/** A held key changes a setting or the frame many times a second, and a file that is being written never rests. */
const COOLDOWN_MS = 250;

/** All that findings depend on but the file's version, or nothing while there is nothing to examine. */
function inputKeyOf(session: Session): string | undefined {
  const { activeSource, declared, settings, isStarting } = session;
  if (!activeSource?.analyze || !declared || isStarting || (activeSource.live && !activeSource.streamLayout?.()))
    return undefined;
  return [
    sourceKeyOf(session),
    ...[declared.settingStrings, settings, activeSource.streamLayout?.() ?? {}].map(serializeSettings),
  ].join();
}

/** Examines the source when it opens or changes, when a setting does, and at a frame that is held. Never while it only plays. */
export function runAnalysis(viewer: Viewer): void {
  let lastRun: { inputKey: string; source: Source; pausedFrame: number | undefined } | undefined;
  let abortController: AbortController | undefined;

  async function runOnce(
    { activeSource: source, declared, pausedFrame, sourceFrame, playback }: Session,
    inputKey: string,
  ): Promise<void> {
    if (!source?.analyze || !declared) return;
    lastRun = { inputKey, source, pausedFrame };
    abortController = new AbortController();
    const { signal } = abortController;
    const index = Math.min(pausedFrame ?? sourceFrame?.index ?? 0, (playback?.timeline?.frameCount ?? 1) - 1);
    try {
      const result = await source.analyze(declared.settingStrings, index, signal);
      if (!signal.aborted) viewer.set(reconcileFixes(viewer.state, declared.settingStrings, result));
    } catch (error) {
      const { sourceProblem, frameProblem } = viewer.state;
      if (!signal.aborted) viewer.set({ isEditedSinceAnalysis: false });
      // The stage says what is wrong with a setting or a file, and a file that has changed is about to be opened again.
      const isExplained = signal.aborted || sourceProblem || frameProblem || (await source.isCurrent?.()) === false;
      if (!isExplained) viewer.set({ notice: `The frame could not be examined. ${messageOf(error)}` });
    }
    await new Promise((resolve) => setTimeout(resolve, COOLDOWN_MS));
    abortController = undefined;
    runIfNeeded(viewer.state);
  }

  function cancel(): void {
    abortController?.abort();
    lastRun = undefined;
  }

  function runIfNeeded(session: Session): void {
    const inputKey = inputKeyOf(session);
    // A new version waits for the last one's answer, or a file that grows would never get one.
    if (lastRun && inputKeyOf({ ...session, isStarting: false }) !== lastRun.inputKey) cancel();
    const isUpToDate =
      lastRun?.source === session.activeSource &&
      !session.isEditedSinceAnalysis &&
      (session.pausedFrame === undefined || session.pausedFrame === lastRun?.pausedFrame);
    if (inputKey && !abortController && !isUpToDate) void runOnce(session, inputKey);
  }

  // A link has taken the list away.
  viewer.watch(['analysis'], ({ analysis }) => analysis || cancel());
  viewer.watch(
    ['activeSource', 'declared', 'isStarting', 'sourceFrame', 'pausedFrame', 'analysis', 'isEditedSinceAnalysis'],
    runIfNeeded,
  );
}
