import { type Reading, read } from '../../src/inspect/index.js';
import { applySettings } from '../../src/settings/index.js';
import { mergeHints } from '../../src/sources/index.js';
import type { Frame } from '../../src/types.js';
import { FILE_NAMES, omit, parseTexts, printHints, type Texts } from '../state/texts.js';
import { messageOf, type Session, type Sides, type Viewer } from './session.js';

const readFrame = (frame: Frame, texts: Texts) => read(applySettings(frame, parseTexts(omit(texts, FILE_NAMES))));

/** The other file's frame; or the left's bytes, even as another format. */
function readRight({ compare, compareFile, pair }: Session, { frame }: Reading): Reading | undefined {
  if (compareFile === undefined) return compare && read(mergeHints(frame, parseTexts(compare) as typeof frame));
  if (pair && 'problem' in pair) throw new Error(pair.problem);
  return pair && readFrame(pair.right.frame, pair.texts);
}

/** Lays the settings over each frame that arrives, and checks the result. */
export function followShots(viewer: Viewer): void {
  let described = '';
  viewer.watch(['shot', 'pair', 'resolved', 'compare', 'compareFile'], (now) => {
    const pair = now.pair && 'right' in now.pair ? now.pair : undefined;
    const shot = now.shot && (pair?.left ?? now.shot);
    const readings: Sides<Reading> = {};
    let frameProblem: string | undefined;
    try {
      readings.left = shot && readFrame(shot.frame, now.resolved?.texts ?? {});
      readings.right = readings.left && readRight(now, readings.left);
    } catch (error) {
      frameProblem = `${readings.left ? 'Right side: ' : ''}${messageOf(error)}`;
    }
    viewer.set({ shots: { left: shot, right: pair?.right ?? shot }, readings, frameProblem });

    const { left, right } = readings;
    const description = JSON.stringify([left, right].map((reading) => reading && printHints(reading.frame)));
    if (description === described || (shot && !left)) return;
    described = description;
    viewer.set({ plans: { left: left?.plan, right: right?.plan } });
  });
}
