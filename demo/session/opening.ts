// The state machine that opens a source: it reads the file, guesses a missing format, and analyses a frame.
//
//     closed ─▶ opening ─▶ guessing ─▶ analyzing ─▶ ready
//                  ▲ ▼         ▲           ▲          │
//                 failed       └───────────┴──────────┘  when the file or its settings change
//
// The phase is computed from the first result that is missing or out of date, so no transition can be forgotten. An
// outdated result stays in use until its replacement arrives, so that the picture does not flicker.

import { action, computed, type ReadonlySignal, signal, untracked } from '@preact/signals-core';
import type { Finding } from '../../src/analysis/findings/index.js';
import type { Guess, Source, SourceEntry } from '../sources/source.js';
import { watchEntry } from '../sources/watch-entry.js';
import type { SettingStrings } from '../state/setting-strings.js';
import { abortableEffect, computedByValue, messageOf, sleep, withReadonlySignals } from './signals.js';

/** The pause before a guess or an analysis is repeated, because a key that auto-repeats would restart it constantly. */
const REPEAT_DELAY_MS = 200;

export type Phase =
  | { name: 'closed' | 'opening' | 'ready' }
  | { name: 'failed'; problem: string }
  | { name: 'guessing'; request: string; known: SettingStrings; retained: SettingStrings | undefined }
  | { name: 'analyzing'; request: string; declared: SettingStrings; index: number };

/** What the machine needs from the source's settings. The functions may read signals. */
interface OpeningInputs {
  entry: ReadonlySignal<SourceEntry | undefined>;
  /** Returns what to guess from, or `undefined` if the format and size are known. */
  guessInput(): { known: SettingStrings; retained: SettingStrings | undefined } | undefined;
  /** Returns the settings to analyse with. */
  declared(): SettingStrings;
  /** Called just before each version of the source is published. */
  onOpen(source: Source): void;
}

interface Guesses {
  request?: string;
  list: readonly Guess[];
  /**
   * The settings of the best guess. If nothing fits, the previous best remains, so that the user can edit on from it.
   */
  best?: SettingStrings | undefined;
}

interface Analysis {
  request?: string;
  /** The findings for the opening frame. Only these decide the fixes, whichever frames the user visits. */
  opening: readonly Finding[];
  /** The frame that was analysed last, and its findings. */
  index?: number;
  findings: readonly Finding[];
  problem?: string | undefined;
}

export function createOpening({ entry, guessInput, declared, onOpen }: OpeningInputs) {
  /** The latest version of the source that could be opened. */
  const source = signal<Source>();
  const status = signal<{ name: 'closed' | 'opening' | 'open' } | { name: 'failed'; problem: string }>({
    name: 'closed',
  });
  const guesses = signal<Guesses>({ list: [] });
  const analysis = signal<Analysis>({ opening: [], findings: [] });
  const pausedIndex = signal<number>();
  let isReadingFrame = false;

  const analysisRequest = computed(() => JSON.stringify([source.value?.fingerprint, declared()]));
  const isAnalyzed = computed(() => analysis.value.request === analysisRequest.value);

  const phase = computedByValue((): Phase => {
    const current = status.value;
    if (current.name !== 'open') return current as Phase;
    const { fingerprint, analyze, commandLine } = source.value ?? {};
    const input = guessInput();
    const guessRequest = JSON.stringify([fingerprint, input?.known]);
    if (input && guesses.value.request !== guessRequest) return { name: 'guessing', request: guessRequest, ...input };
    if (!analyze || !fingerprint) return { name: 'ready' };
    const index = isAnalyzed.value ? pausedIndex.value : (commandLine?.frame ?? 0);
    if (index === undefined || (isAnalyzed.value && index === analysis.value.index)) return { name: 'ready' };
    return { name: 'analyzing', request: analysisRequest.value, declared: declared(), index };
  });

  async function guess({ request, known, retained }: Phase & { name: 'guessing' }, abort: AbortSignal) {
    if (guesses.peek().best) await sleep(REPEAT_DELAY_MS);
    if (abort.aborted) return;
    // Whatever makes guessing fail, such as an invalid setting, is reported when the frames are read.
    const list =
      (await source
        .peek()
        ?.guess?.(known, retained, abort)
        .catch(() => undefined)) ?? [];
    const best = (list.find((each) => !each.isExtra) ?? { settingStrings: guesses.peek().best }).settingStrings;
    if (!abort.aborted) guesses.value = { request, list, best };
  }

  async function analyze({ request, declared, index }: Phase & { name: 'analyzing' }, abort: AbortSignal) {
    const previous = analysis.peek();
    if (previous.request) await sleep(REPEAT_DELAY_MS);
    if (abort.aborted) return;
    let findings: readonly Finding[] = [];
    let problem: string | undefined;
    try {
      findings = (await source.peek()?.analyze?.(declared, index, abort)) ?? [];
    } catch (error) {
      // If the file has changed meanwhile, its next version is about to be analysed.
      if (!abort.aborted && (await source.peek()?.isCurrent?.()) === false) findings = previous.opening;
      else problem = messageOf(error);
    }
    const opening = request === previous.request ? previous.opening : findings;
    if (!abort.aborted) analysis.value = { request, opening, index, findings, problem };
  }

  const watcher = {
    onOpen: action((opened: Source) => {
      onOpen(opened);
      source.value = opened;
      status.value = { name: 'open' };
    }),
    onError(error: unknown) {
      status.value = { name: 'failed', problem: messageOf(error) };
    },
    isBusy: () => isReadingFrame || phase.peek().name === 'guessing' || phase.peek().name === 'analyzing',
  };

  return withReadonlySignals({
    source,
    phase,
    guesses,
    analysis,
    /** Whether `analysis` is of the current capture and settings. */
    isAnalyzed,

    /** Opens the source and keeps it up to date, until the returned function is called. */
    open(): () => void {
      const stopWatching = abortableEffect((abort) => {
        status.value = { name: entry.value ? 'opening' : 'closed' };
        if (entry.value) void watchEntry(entry.value, watcher, abort);
      });
      const stopWorking = abortableEffect((abort) => {
        const current = phase.value;
        if (current.name === 'guessing') untracked(() => guess(current, abort));
        if (current.name === 'analyzing') untracked(() => analyze(current, abort));
      });
      return action(() => {
        stopWatching();
        stopWorking();
        status.value = { name: 'closed' };
        // Each guess holds a frame for its thumbnail, which is too much memory to keep for every file.
        guesses.value = { list: [], best: guesses.value.best };
      });
    },

    /** Asks for the findings of the frame that the user has paused at. */
    inspectFrame(index: number | undefined): void {
      pausedIndex.value = index;
    },

    /** Postpones the file's next version while its first frame is being read. */
    setReadingFrame(isReading: boolean): void {
      isReadingFrame = isReading;
    },
  });
}
