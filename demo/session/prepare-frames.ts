// Turns each source frame into a prepared frame for each side: a validated frame with the settings applied and a plan
// for drawing it.

import { type PreparedFrame, planFrame, prepareFrame } from '../../src/analysis/inspect/index.js';
import { mergeHints } from '../../src/readers/index.js';
import { applySettings, keysOf, OPTIONS, pickDefined } from '../../src/settings/index.js';
import type { Frame } from '../../src/types.js';
import type { SourceFrame } from '../sources/source.js';
import {
  FILE_SETTING_NAMES,
  omit,
  parseSettingStrings,
  type SettingStrings,
  toSettingStrings,
} from '../state/setting-strings.js';
import { messageOf, type Session, type Sides, type Viewer } from './session.js';
import { needsFullFrame } from './view-request.js';

const prepareWithSettings = (frame: Frame, settingStrings: SettingStrings) =>
  prepareFrame(applySettings(frame, parseSettingStrings(omit(settingStrings, FILE_SETTING_NAMES))));

/**
 * Prepares the left side's frame. A reduced frame keeps its own format settings, because the bridge has already derived
 * them from the user's. The returned `plan` always describes the full frame.
 */
function prepareLeft({ frame, reduction: streamReduction }: SourceFrame, settingStrings: SettingStrings) {
  if (!streamReduction) {
    const prepared = prepareWithSettings(frame, settingStrings);
    return { prepared, plan: prepared.plan };
  }
  const settings = parseSettingStrings(omit(settingStrings, FILE_SETTING_NAMES));
  const options = { ...pickDefined(keysOf(OPTIONS), settings), backend: settings.backend, ...streamReduction.measured };
  const format = applySettings(streamReduction.source, settings);
  const area = planFrame({ ...format, crop: streamReduction.crop }).picture;
  const reduction = { format, area, isDownscaled: streamReduction.factor > 1 };
  return { prepared: prepareFrame({ ...frame, ...options }), plan: planFrame(format, options), reduction };
}

/** Prepares the right side's frame: the right file's frame, or else the left side's bytes with other settings. */
function prepareRight(
  { rightSettings, rightFile, framePair }: Session,
  { frame }: PreparedFrame,
): PreparedFrame | undefined {
  if (rightFile === undefined)
    return rightSettings && prepareFrame(mergeHints(frame, parseSettingStrings(rightSettings) as typeof frame));
  if (framePair && 'problem' in framePair) throw new Error(framePair.problem);
  return framePair && prepareWithSettings(framePair.right.frame, framePair.settingStrings);
}

/** Prepares both sides whenever a frame arrives or a setting changes. */
export function prepareFrames(viewer: Viewer): void {
  let lastDescription = '';
  viewer.watch(['sourceFrame', 'framePair', 'resolved', 'rightSettings', 'rightFile'], (session) => {
    const framePair = session.framePair && 'right' in session.framePair ? session.framePair : undefined;
    const sourceFrame = session.sourceFrame && (framePair?.left ?? session.sourceFrame);
    // A full frame has been requested, so wait for it.
    if (sourceFrame?.reduction && needsFullFrame(session)) return;
    const preparedFrames: Sides<PreparedFrame> = {};
    let leftResult: ReturnType<typeof prepareLeft> | undefined;
    let frameProblem: string | undefined;
    try {
      leftResult = sourceFrame && prepareLeft(sourceFrame, session.resolved?.settingStrings ?? {});
      preparedFrames.left = leftResult?.prepared;
      preparedFrames.right = preparedFrames.left && prepareRight(session, preparedFrames.left);
    } catch (error) {
      frameProblem = `${preparedFrames.left ? 'Right side: ' : ''}${messageOf(error)}`;
    }
    const { left, right } = preparedFrames;
    const reduction = leftResult?.reduction;
    viewer.set({
      shownFrames: { left: sourceFrame, right: framePair?.right ?? sourceFrame },
      preparedFrames,
      reduction,
      frameProblem,
    });

    // Replace `plans` only when the formats or settings change, so that its watchers do not run for every frame.
    const description = JSON.stringify(
      [reduction?.format ?? left?.frame, right?.frame].map((format) => format && toSettingStrings(format)),
    );
    if (description === lastDescription || (sourceFrame && !left)) return;
    lastDescription = description;
    viewer.set({ plans: { left: leftResult?.plan, right: right?.plan } });
  });
}
