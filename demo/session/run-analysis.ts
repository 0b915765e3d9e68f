// Schedules the analysis that produces findings for the active source.

import type { Source } from '../sources/source.js';
import { serializeSettings } from '../state/setting-strings.js';
import { reconcileFixes } from './findings.js';
import { sourceKeyOf } from './saved-sources.js';
import { messageOf, type Session, type Viewer } from './session.js';

/**
 * The pause after each analysis. A key that auto-repeats, or a file that is being written, would otherwise trigger
 * analyses continuously.
 */
const COOLDOWN_MS = 250;

/**
 * Returns a key for everything that the findings depend on, except the file's version and the frame index. Returns
 * undefined while there is nothing to analyse.
 */
function inputKeyOf(session: Session): string | undefined {
  const { activeSource, declared, settings, isStarting } = session;
  if (!activeSource?.analyze || !declared || isStarting || (activeSource.live && !activeSource.streamLayout?.()))
    return undefined;
  return [
    sourceKeyOf(session),
    ...[declared.settingStrings, settings, activeSource.streamLayout?.() ?? {}].map(serializeSettings),
  ].join();
}

/**
 * Analyses the source when it opens or changes, when a setting changes, and when playback pauses at another frame.
 * Playback alone never triggers an analysis.
 */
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
      // No notice is needed if the stage already shows an error, or if the file has changed and is about to be
      // reopened.
      const isExplained = signal.aborted || sourceProblem || frameProblem || (await source.isCurrent?.()) === false;
      if (!isExplained) viewer.set({ notice: `The frame could not be analysed. ${messageOf(error)}` });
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
    // A new version of the file does not cancel the running analysis, or a growing file would never get a result.
    if (lastRun && inputKeyOf({ ...session, isStarting: false }) !== lastRun.inputKey) cancel();
    const isUpToDate =
      lastRun?.source === session.activeSource &&
      !session.isEditedSinceAnalysis &&
      (session.pausedFrame === undefined || session.pausedFrame === lastRun?.pausedFrame);
    if (inputKey && !abortController && !isUpToDate) void runOnce(session, inputKey);
  }

  // Loading a link clears the findings, so the analysis has to run again.
  viewer.watch(['analysis'], ({ analysis }) => analysis || cancel());
  viewer.watch(
    ['activeSource', 'declared', 'isStarting', 'sourceFrame', 'pausedFrame', 'analysis', 'isEditedSinceAnalysis'],
    runIfNeeded,
  );
}
