import { type Reading, read } from '../../src/inspect/index.js';
import { applySettings } from '../../src/settings/index.js';
import { mergeHints } from '../../src/sources/index.js';
import type { Frame } from '../../src/types.js';
import { FILE_NAMES, omit, parseTexts, printHints, type Texts } from '../state/texts.js';
import { messageOf, type Sides, type Viewer } from './session.js';

const readLeft = (frame: Frame, texts: Texts) => read(applySettings(frame, parseTexts(omit(texts, FILE_NAMES))));

/** The right side reads the left's bytes, even as another format. */
const readRight = ({ frame }: Reading, changes: Texts) => read(mergeHints(frame, parseTexts(changes) as typeof frame));

/** Lays the settings over each frame that arrives, and checks the result. */
export function followShots(viewer: Viewer): void {
  let described = '';
  viewer.watch(['shot', 'resolved', 'compare'], ({ shot, resolved, compare }) => {
    const readings: Sides<Reading> = {};
    let frameProblem: string | undefined;
    try {
      readings.left = shot && readLeft(shot.frame, resolved?.texts ?? {});
      readings.right = readings.left && compare && readRight(readings.left, compare);
    } catch (error) {
      frameProblem = `${readings.left ? 'Right side: ' : ''}${messageOf(error)}`;
    }
    viewer.set({ readings, frameProblem });

    const { left, right } = readings;
    const description = JSON.stringify([left, right].map((reading) => reading && printHints(reading.frame)));
    if (description === described || (shot && !left)) return;
    described = description;
    viewer.set({ plans: { left: left?.plan, right: right?.plan } });
  });
}
