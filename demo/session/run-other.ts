import { describeValue } from '../../src/settings/index.js';
import type { Sequence, Source } from '../sources/source.js';
import { type Fix, listFinding, sameMend } from '../state/fixes.js';
import { inherit } from '../state/inherit.js';
import { type LayeredSettings, overlay, resolve, withMends } from '../state/layers.js';
import { pick, printTexts, type SettingStrings, SHAPE_NAMES, SOURCE_NAMES } from '../state/setting-strings.js';
import { entryNamed } from './files.js';
import { messageOf, type Session, type Viewer } from './session.js';

const ONLY_FILES = 'Only a file can be compared with another file.';

/** The other file is read as the left one is, but for what it states itself and the right side's own changes. */
function otherTexts({ active, described, compare = {} }: Session, { said, file }: Source): LayeredSettings {
  const header = active?.file?.hasHeader && !file?.hasHeader ? active.file.states : {};
  const left = { ...header, ...described?.texts, ...pick(header, SOURCE_NAMES) };
  const own = file && { ...file, states: { ...file.states, ...pick(compare, SHAPE_NAMES) } };
  const asLeft = own ? inherit(left, active?.file, own) : left;
  return { texts: overlay(resolve({ ...said, user: asLeft }).texts, compare), origins: {} };
}

/** Reads the other file's frame of the same number as each of the left's. They are shown together, so neither runs ahead. */
export function runOther(viewer: Viewer): void {
  let opened: { other: Source; layout: string; frames: Promise<Sequence> } | undefined;
  let examined: { other: Source; question: string; needs: Promise<Fix[]> } | undefined;
  let reading = false;
  let again = false;

  /** Those of the left's mends that the other file is found to need too, where the right side has no word of its own. */
  async function mendedTexts(now: Session, other: Source): Promise<SettingStrings> {
    const said = otherTexts(now, other);
    if (!now.mends?.length || !other.examine) return said.texts;
    const question = printTexts(said.texts);
    if (other !== examined?.other || question !== examined.question) {
      const needs = other.examine(said.texts, 0).then(({ findings }) => findings.map((each) => listFinding(each, {})));
      examined = { other, question, needs };
    }
    const needs = await examined.needs;
    const isShared = (mend: Fix) =>
      needs.some((need) => sameMend(need, mend)) && !Object.keys(mend.texts).some((name) => now.compare?.[name]);
    return withMends(said, now.mends.filter(isShared)).texts;
  }

  async function readPair(now: Session): Promise<Session['pair']> {
    const { shot: left, other, compareFile, active } = now;
    if (!left || compareFile === undefined) return undefined;
    if (!entryNamed(now, compareFile)) return { problem: `${describeValue(compareFile)} is not open. Drop it here.` };
    if (!active?.frames) return { problem: ONLY_FILES };
    if (!other) return undefined;
    try {
      const texts = await mendedTexts(now, other);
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
