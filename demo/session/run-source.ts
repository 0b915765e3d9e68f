import { SourceError } from '../../src/readers/index.js';
import type { Guess, Playback, Sink, Source } from '../sources/source.js';
import { resolve, withMends } from '../state/layers.js';
import { pick, type SettingStrings, SHAPE_NAMES, SOURCE_NAMES, sameTexts } from '../state/setting-strings.js';
import { stillGuessed } from './guessing.js';
import { messageOf, type Session, type Viewer } from './session.js';

/** Pasted text describes the user's file, not the built-in sources. */
function resolveWith({ source, active, settings, pasted, mends }: Session, guess?: SettingStrings) {
  const described = resolve({ ...active?.said, user: settings, pasted: source === 'file' ? pasted : undefined, guess });
  return { described, resolved: withMends(described, mends) };
}

/** Guesses are made without the mends, which are found under a guess. */
const statedOf = (session: Session) => pick(resolveWith(session).described.texts, SOURCE_NAMES);
const layoutOf = (session: Session, guess?: SettingStrings) =>
  pick(resolveWith(session, guess).resolved.texts, SOURCE_NAMES);

/** Guessing is slow. A held arrow key asks for it many times a second, and so do stepping through files and one that grows. */
const REGUESS_MS = 200;
const REFRESH_MS = 600;
const wait = (ms: number) => new Promise((done) => setTimeout(done, ms));

const ASK = 'No guess fits. Set the format and size, or paste what v4l2-ctl --get-fmt-video printed.';

const hasCode = (error: unknown, code: SourceError['code']) => error instanceof SourceError && error.code === code;

/** Starts the active source, again whenever its layout changes, and guesses what nobody has said. */
export function runSource(viewer: Viewer): void {
  let running: { source: Source | undefined; layout: string; picked: Guess | undefined } | undefined;
  /** What a guess supplies, and the source that the thumbnails show. */
  let guess: SettingStrings | undefined;
  let pictured: Source | undefined;
  let turns = 0;

  function pace(playback: Playback | undefined): void {
    const { frame, shot } = viewer.now;
    if (frame === undefined) playback?.play(shot?.index ?? 0);
    else playback?.hold(frame);
  }

  async function start(source: Source, now: Session, turn: number): Promise<void> {
    const set = (change: Partial<Session>) => turn === turns && viewer.set(change);
    const sink: Sink = {
      show: (shot) => set({ shot, sourceProblem: undefined, starting: false }),
      status: (sourceStatus) => set({ sourceStatus }),
      connection: (connection) => set({ connection }),
      fail: (error) => set({ sourceProblem: messageOf(error), starting: false }),
    };
    const stated = statedOf(now);
    const held = now.picked ?? now.guessed;
    let guessing = false;

    function startWith(texts: SettingStrings | undefined): Promise<Playback> {
      if (turn === turns) guess = texts;
      set(resolveWith(viewer.now, texts));
      return source.start(layoutOf(now, texts), sink);
    }

    function offer(guesses: readonly Guess[] | undefined): void {
      if (turn === turns) pictured = guesses && source;
      set({ guesses });
    }

    /** The picture does not wait for its thumbnails. A file of another length may be of another kind, unless the user chose. */
    async function refresh({ known, texts, fileSize }: Guess): Promise<void> {
      await wait(REFRESH_MS);
      if (turn !== turns || guessing) return;
      const stays = now.picked || fileSize === source.file?.size || guess !== texts;
      const guesses = await source.guess?.(known, stays ? texts : undefined);
      offer(guesses);
      const [first] = guesses ?? [];
      if (stays || !first || turn !== turns) return;
      set({ guessed: first });
      if (!sameTexts(first.texts, texts)) restart();
    }

    async function guessAnew(cause: unknown): Promise<Playback> {
      guessing = true;
      if (held) await wait(REGUESS_MS);
      if (turn !== turns || !source.guess) throw cause;
      const guesses = await source.guess(stated);
      offer(guesses);
      // With no guess left, the last one still fills the gaps, so that a width can be stepped through.
      const guessed = guesses[0] ?? held;
      if (!guessed) throw new Error(`${messageOf(cause)} ${ASK}`);
      set({ guessed });
      return startWith(guessed.texts);
    }

    async function open(): Promise<Playback> {
      const kept = source.guess && stillGuessed(now, stated);
      const needsGuess = source.guess && !SHAPE_NAMES.every((name) => name in stated);
      try {
        // The last guess and its thumbnails stay until the next are made.
        if (needsGuess && !kept) return await source.start(stated, sink);
        if (!kept) offer(undefined);
        // If this fails, the file has changed again, and its next version is on the way.
        else if (held && pictured !== source) refresh(held).catch(() => {});
        return await startWith(kept);
      } catch (error) {
        const isOutgrown = needsGuess && kept && !now.picked && hasCode(error, 'too-short');
        if (isOutgrown) set({ sourceProblem: messageOf(error) });
        if (isOutgrown || hasCode(error, 'needs-format')) return guessAnew(error);
        throw error;
      }
    }

    try {
      const playback = await open();
      if (turn !== turns) return playback.close();
      set({ playback });
      pace(playback);
    } catch (error) {
      sink.fail(error);
      set({ playback: undefined });
    }
  }

  let closed: Playback | undefined;
  function restart(): void {
    const { now } = viewer;
    // It stays in the session until the next is ready, so that the transport does not flicker.
    closed = now.playback;
    closed?.close();
    turns++;
    viewer.set({ starting: Boolean(now.active) });
    if (now.active) void start(now.active, now, turns);
  }

  viewer.watch(['active', 'settings', 'mends', 'pasted', 'picked', 'guessed'], (now) => {
    const { active: source, picked } = now;
    const layout = JSON.stringify([statedOf(now), layoutOf(now)]);
    // A new version of a file comes with no gap, and takes over from the old one.
    if (!source) {
      viewer.set({ guesses: undefined, sourceProblem: undefined, playback: undefined });
      viewer.set({ sourceStatus: '', connection: undefined });
    }
    const isForgotten = guess !== undefined && !picked && !now.guessed;
    if (!source || isForgotten) guess = undefined;
    viewer.set(resolveWith(now, guess));
    if (source === running?.source && layout === running?.layout && picked === running.picked && !isForgotten) return;
    running = { source, layout, picked };
    restart();
  });
  viewer.watch(['frame'], ({ playback }) => pace(playback === closed ? undefined : playback));
}
