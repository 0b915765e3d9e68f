import type { Source } from '../sources/source.js';
import { printTexts } from '../state/setting-strings.js';
import { settle } from './findings.js';
import { keyOf } from './memory.js';
import { messageOf, type Session, type Viewer } from './session.js';

/** A held key changes a setting or the frame many times a second, and a file that is being written never rests. */
const REST_MS = 250;

/** All that findings depend on but the file's version, or nothing while there is nothing to examine. */
function questionOf(now: Session): string | undefined {
  const { active, described, settings, starting } = now;
  if (!active?.examine || !described || starting || (active.live && !active.stated?.())) return undefined;
  return [keyOf(now), ...[described.texts, settings, active.stated?.() ?? {}].map(printTexts)].join();
}

/** Examines the source when it opens or changes, when a setting does, and at a frame that is held. Never while it only plays. */
export function runFindings(viewer: Viewer): void {
  let asked: { question: string; source: Source; frame: number | undefined } | undefined;
  let running: AbortController | undefined;

  async function ask({ active: source, described, frame, shot, playback }: Session, question: string): Promise<void> {
    if (!source?.examine || !described) return;
    asked = { question, source, frame };
    running = new AbortController();
    const { signal } = running;
    const index = Math.min(frame ?? shot?.index ?? 0, (playback?.timeline?.frameCount ?? 1) - 1);
    try {
      const examination = await source.examine(described.texts, index, signal);
      if (!signal.aborted) viewer.set(settle(viewer.now, described.texts, examination));
    } catch (error) {
      const { sourceProblem, frameProblem } = viewer.now;
      if (!signal.aborted) viewer.set({ isEdited: false });
      // The stage says what is wrong with a setting or a file, and a file that has changed is about to be opened again.
      const isExplained = signal.aborted || sourceProblem || frameProblem || (await source.isCurrent?.()) === false;
      if (!isExplained) viewer.set({ notice: `The frame could not be examined. ${messageOf(error)}` });
    }
    await new Promise((done) => setTimeout(done, REST_MS));
    running = undefined;
    check(viewer.now);
  }

  function forget(): void {
    running?.abort();
    asked = undefined;
  }

  function check(now: Session): void {
    const question = questionOf(now);
    // A new version waits for the last one's answer, or a file that grows would never get one.
    if (asked && questionOf({ ...now, starting: false }) !== asked.question) forget();
    const isAnswered =
      asked?.source === now.active && !now.isEdited && (now.frame === undefined || now.frame === asked?.frame);
    if (question && !running && !isAnswered) void ask(now, question);
  }

  // A link has taken the list away.
  viewer.watch(['exam'], ({ exam }) => exam || forget());
  viewer.watch(['active', 'described', 'starting', 'shot', 'frame', 'exam', 'isEdited'], check);
}
