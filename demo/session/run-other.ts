import { show } from '../../src/settings/index.js';
import type { Sequence } from '../sources/player.js';
import type { Source } from '../sources/source.js';
import { inherit } from '../state/inherit.js';
import { overlay, resolve } from '../state/layers.js';
import { pick, SHAPE_NAMES, SOURCE_NAMES, type Texts } from '../state/texts.js';
import { entryNamed } from './files.js';
import { messageOf, type Session, type Viewer } from './session.js';

const ONLY_FILES = 'Only a file can be compared with another file.';

/** The other file is read as the left one is, but for what it states itself and the right side's own changes. */
function otherTexts({ active, resolved, compare = {} }: Session, { said, file }: Source): Texts {
  const header = active?.file?.hasHeader && !file?.hasHeader ? active.file.states : {};
  const left = { ...header, ...resolved?.texts, ...pick(header, SOURCE_NAMES) };
  const own = file && { ...file, states: { ...file.states, ...pick(compare, SHAPE_NAMES) } };
  const asLeft = own ? inherit(left, active?.file, own) : left;
  return overlay(resolve({ ...said, user: asLeft }).texts, compare);
}

/** Reads the other file's frame of the same number as each of the left's. They are shown together, so neither runs ahead. */
export function runOther(viewer: Viewer): void {
  let opened: { other: Source; layout: string; frames: Promise<Sequence> } | undefined;
  let [reading, again] = [false, false];

  async function readPair(now: Session): Promise<Session['pair']> {
    const { shot: left, other, compareFile, active } = now;
    if (!left || compareFile === undefined) return undefined;
    if (!entryNamed(now, compareFile)) return { problem: `${show(compareFile)} is not open. Drop it here.` };
    if (!active?.frames) return { problem: ONLY_FILES };
    if (!other) return undefined;
    try {
      const texts = otherTexts(now, other);
      const wanted = pick(texts, SOURCE_NAMES);
      const layout = JSON.stringify(wanted);
      if (other !== opened?.other || layout !== opened.layout) {
        opened = { other, layout, frames: other.frames?.(wanted) ?? Promise.reject(new Error(ONLY_FILES)) };
      }
      const frames = await opened.frames;
      // A shorter file stays at its last frame, so a still picture can be held against a clip.
      const index = Math.min(left.index, frames.frameCount - 1);
      return { left, right: { ...(await frames.frame(index)), index }, texts };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }

  viewer.watch(['shot', 'other', 'compareFile', 'compare', 'resolved', 'files'], async ({ shot, compareFile }) => {
    if (!shot || compareFile === undefined) viewer.set({ pair: undefined });
    again = true;
    if (reading) return;
    for (reading = true; again; ) {
      again = false;
      const { now } = viewer;
      const pair = await readPair(now);
      const isWanted = now.file === viewer.now.file && now.compareFile === viewer.now.compareFile && viewer.now.shot;
      viewer.set({ pair: isWanted ? pair : undefined });
    }
    reading = false;
  });
}
