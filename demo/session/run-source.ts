import { SourceError } from '../../src/sources/index.js';
import type { Guess, Playback, Sink, Source } from '../sources/source.js';
import { resolve } from '../state/layers.js';
import { pick, SOURCE_NAMES, type Texts } from '../state/texts.js';
import { messageOf, type Session, type Viewer } from './session.js';

/** Pasted text describes the user's file, not the built-in sources. */
const resolveWith = ({ source, active, settings, pasted }: Session, guess?: Texts) =>
  resolve({ ...active?.said, user: settings, pasted: source === 'file' ? pasted : undefined, guess });

const layoutOf = (session: Session, guess?: Texts) => pick(resolveWith(session, guess).texts, SOURCE_NAMES);

/** Guessing is slow, and a held arrow key asks for it many times a second. */
const REGUESS_MS = 200;

const ASK = 'No guess fits. Set the format and size, or paste what v4l2-ctl --get-fmt-video printed.';

/** Starts the active source, again whenever its layout changes, and guesses what nobody has said. */
export function runSource(viewer: Viewer): void {
  let running: { source: Source | undefined; layout: string; picked: Guess | undefined } | undefined;
  let guess: Texts | undefined;
  let turns = 0;

  function pace(playback: Playback | undefined): void {
    const { frame, shot } = viewer.now;
    if (frame === undefined) playback?.play(shot?.index ?? 0);
    else playback?.hold(frame);
  }

  async function start(source: Source, now: Session, turn: number): Promise<void> {
    const set = (change: Partial<Session>) => turn === turns && viewer.set(change);
    const sink: Sink = {
      show: (shot) => set({ shot, sourceProblem: undefined }),
      status: (sourceStatus) => set({ sourceStatus }),
      connection: (connection) => set({ connection }),
      fail: (error) => set({ sourceProblem: messageOf(error) }),
    };
    const settle = (guessed: Texts | undefined, guesses: readonly Guess[] | undefined) => {
      if (turn === turns) guess = guessed;
      set({ guesses, resolved: resolveWith(viewer.now, guessed) });
    };

    async function open(): Promise<Playback> {
      try {
        const playback = await source.start(layoutOf(now), sink);
        settle(undefined, undefined);
        return playback;
      } catch (error) {
        if (!(error instanceof SourceError && error.code === 'needs-format' && source.guess)) {
          settle(undefined, undefined);
          throw error;
        }
        if (guess && !now.picked) await new Promise((done) => setTimeout(done, REGUESS_MS));
        if (turn !== turns) throw error;
        const guesses = now.picked ? now.guesses : await source.guess(layoutOf(now));
        // With no guess left, the last one still fills the gaps, so that a width can be stepped through.
        const guessed = (now.picked ?? guesses?.[0])?.texts ?? guess;
        settle(guessed, guesses);
        if (!guessed) throw new Error(`${error.message} ${ASK}`);
        return source.start(layoutOf(now, guessed), sink);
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
  viewer.watch(['active', 'settings', 'pasted', 'picked'], (now) => {
    const { active: source, picked } = now;
    const layout = JSON.stringify(layoutOf(now));
    const isNew = source !== running?.source;
    if (isNew) {
      guess = undefined;
      viewer.set({
        guesses: undefined,
        sourceProblem: undefined,
        sourceStatus: '',
        connection: undefined,
        ...(!source && { playback: undefined }),
      });
    }
    viewer.set({ resolved: resolveWith(now, guess) });
    if (!isNew && layout === running?.layout && picked === running.picked) return;
    running = { source, layout, picked };
    // It stays in the session until the next is ready, so that the transport does not flicker.
    closed = now.playback;
    closed?.close();
    turns++;
    if (source) void start(source, now, turns);
  });
  viewer.watch(['frame'], ({ playback }) => pace(playback === closed ? undefined : playback));
}
