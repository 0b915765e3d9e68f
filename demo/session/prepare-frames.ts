import { type PreparedFrame, planFrame, prepareFrame } from '../../src/analysis/inspect/index.js';
import { mergeHints } from '../../src/readers/index.js';
import { applySettings, keysOf, OPTIONS, pickDefined } from '../../src/settings/index.js';
import type { Frame } from '../../src/types.js';
import type { SourceFrame } from '../sources/source.js';
import { FILE_NAMES, omit, parseTexts, printHints, type SettingStrings } from '../state/setting-strings.js';
import { needsWhole } from './adapt.js';
import { messageOf, type Session, type Sides, type Viewer } from './session.js';

const readFrame = (frame: Frame, texts: SettingStrings) =>
  prepareFrame(applySettings(frame, parseTexts(omit(texts, FILE_NAMES))));

/** An excerpt's own settings win, since the bridge has made them from the user's. */
function readLeft({ frame, excerpt: told }: SourceFrame, texts: SettingStrings) {
  if (!told) {
    const reading = readFrame(frame, texts);
    return { reading, plan: reading.plan };
  }
  const settings = parseTexts(omit(texts, FILE_NAMES));
  const options = { ...pickDefined(keysOf(OPTIONS), settings), backend: settings.backend, ...told.measured };
  const format = applySettings(told.source, settings);
  const area = planFrame({ ...format, crop: told.crop }).picture;
  const excerpt = { format, area, isReduced: told.factor > 1 };
  return { reading: prepareFrame({ ...frame, ...options }), plan: planFrame(format, options), excerpt };
}

/** The other file's frame; or the left's bytes, even as another format. */
function readRight({ compare, compareFile, pair }: Session, { frame }: PreparedFrame): PreparedFrame | undefined {
  if (compareFile === undefined) return compare && prepareFrame(mergeHints(frame, parseTexts(compare) as typeof frame));
  if (pair && 'problem' in pair) throw new Error(pair.problem);
  return pair && readFrame(pair.right.frame, pair.texts);
}

/** Lays the settings over each frame that arrives, and checks the result. */
export function followShots(viewer: Viewer): void {
  let described = '';
  viewer.watch(['shot', 'pair', 'resolved', 'compare', 'compareFile'], (now) => {
    const pair = now.pair && 'right' in now.pair ? now.pair : undefined;
    const shot = now.shot && (pair?.left ?? now.shot);
    // A whole one is on its way.
    if (shot?.excerpt && needsWhole(now)) return;
    const readings: Sides<PreparedFrame> = {};
    let seen: ReturnType<typeof readLeft> | undefined;
    let frameProblem: string | undefined;
    try {
      seen = shot && readLeft(shot, now.resolved?.texts ?? {});
      readings.left = seen?.reading;
      readings.right = readings.left && readRight(now, readings.left);
    } catch (error) {
      frameProblem = `${readings.left ? 'Right side: ' : ''}${messageOf(error)}`;
    }
    const { left, right } = readings;
    const excerpt = seen?.excerpt;
    viewer.set({ shots: { left: shot, right: pair?.right ?? shot }, readings, excerpt, frameProblem });

    const description = JSON.stringify(
      [excerpt?.format ?? left?.frame, right?.frame].map((each) => each && printHints(each)),
    );
    if (description === described || (shot && !left)) return;
    described = description;
    viewer.set({ plans: { left: seen?.plan, right: right?.plan } });
  });
}
