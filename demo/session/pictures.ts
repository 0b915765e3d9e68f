// Derives each side's picture from its frame and settings, and lists the settings in which the two sides differ.

import { computed, type ReadonlySignal } from '@preact/signals-core';
import type { FindingCode } from '../../src/analysis/findings/index.js';
import { channelNames } from '../../src/analysis/inspect/index.js';
import { mergeHints } from '../../src/readers/index.js';
import { attributeName, keysOf, LAYOUT_KEYS } from '../../src/settings/index.js';
import type { Frame } from '../../src/types.js';
import { mergeSettings } from '../state/layers.js';
import {
  FILE_SETTING_NAMES,
  type SettingStrings,
  toSettingStrings,
  valuesOrDefault,
} from '../state/setting-strings.js';
import type { ComparisonState, Side } from './comparison.js';
import { differingSettings } from './effective-settings.js';
import type { Frames } from './frames.js';
import { type ExposureKey, type Picture, parseFrameSettings, pictureOf, readAs, withLeftExposure } from './picture.js';
import { computedByValue, messageOf } from './signals.js';
import type { SourceModel } from './source-model.js';
import type { Sources } from './sources.js';
import type { ViewState } from './view.js';

interface Attempt {
  picture?: Picture | undefined;
  problem?: string;
}

function attempt(prepare: () => Picture | undefined): Attempt {
  try {
    return { picture: prepare() };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** The findings that make each setting automatic. */
const EXPOSURE_FINDINGS: Record<ExposureKey, FindingCode[]> = {
  levels: ['dark', 'narrow'],
  whiteBalance: ['unbalanced'],
};

/** Whether the user has neither stated a setting nor undone the finding for it. */
const isNotSetByUser = ({ declared, choices }: SourceModel, key: ExposureKey) =>
  !(attributeName(key) in declared.value.settingStrings) &&
  !EXPOSURE_FINDINGS[key].some((code) => choices.value.fixes.dismissed.includes(code));

/** Returns a picture's plan, which changes only with its format or settings, and not with every frame. */
function stablePlan(picture: ReadonlySignal<Picture | undefined>) {
  const keyOf = (each: Picture | undefined) => each && JSON.stringify(toSettingStrings(each.format));
  const stable = computedByValue(() => picture.value, keyOf);
  return computed(() => stable.value?.plan);
}

export type Pictures = ReturnType<typeof createPictures>;

export function createPictures(sources: Sources, comparison: ComparisonState, frames: Frames, view: ViewState) {
  const leftSettings = computed(() => sources.left.value.resolved.value.settingStrings);
  const rightSettings = computed(() =>
    mergeSettings(sources.right.value?.resolved.value.settingStrings ?? leftSettings.value, comparison.overrides.value),
  );

  /** Whether the source's original bytes are needed: for a comparison, or to read them with another layout. */
  const needsFullFrame = computed(
    () => comparison.isOn.value || LAYOUT_KEYS.some((key) => attributeName(key) in leftSettings.value),
  );

  /** The previous result. `onScreen` is the picture that the stage shows, which may be an earlier one. */
  let lastLeft: Attempt & { onScreen?: Picture | undefined } = {};
  const leftAttempt = computed(() => {
    const frame = frames.left.value;
    // If a full frame has been requested, the previous picture stays until that frame arrives.
    if (frame?.reduction && needsFullFrame.value) return lastLeft;
    const result = frames.isLeftObsolete.value ? {} : attempt(() => frame && pictureOf(frame, leftSettings.value));
    // While the settings are invalid, the last valid picture stays on screen, so that the user does not lose their
    // place.
    lastLeft = { ...result, onScreen: frame && (result.picture ?? lastLeft.onScreen) };
    return lastLeft;
  });
  const left = computed(() => leftAttempt.value.picture);

  function rightAlone({ sourceFrame, prepared }: Picture): Picture | undefined {
    if (sources.right.value) return frames.right.value && pictureOf(frames.right.value, rightSettings.value);
    return readAs(sourceFrame, mergeHints(prepared.frame, parseFrameSettings(comparison.overrides.value) as Frame));
  }
  const exposureNotSetByUser = computed(() => {
    const other = comparison.otherSource.value;
    if (!other) return [];
    return keysOf(EXPOSURE_FINDINGS).filter(
      (key) => isNotSetByUser(sources.left.value, key) && isNotSetByUser(other, key),
    );
  });
  const rightAttempt = computed(() =>
    attempt(() => {
      if (!comparison.isOn.value || !left.value || left.value.reduction) return undefined;
      const picture = rightAlone(left.value);
      return picture && withLeftExposure(picture, left.value, exposureNotSetByUser.value);
    }),
  );
  const right = computed(() => rightAttempt.value.picture);

  const plans = { left: stablePlan(computed(() => leftAttempt.value.onScreen)), right: stablePlan(right) };
  const channels = computedByValue(() => plans.left.value && channelNames(plans.left.value.format));

  return {
    left,
    right,
    plans,
    needsFullFrame,
    /** The picture that the panel is about. */
    selected: computed(() => (comparison.side.value === 'left' ? left : right).value),
    /** The names of the channels that the left picture has. */
    channels,
    /** The channel that is shown alone. A chosen channel that the picture lacks is ignored. */
    channel: computed(() => {
      const chosen = view.channel.value;
      return (channels.value?.some((name) => name.toLowerCase() === chosen) ?? true) ? chosen : undefined;
    }),

    /** Each side's value of every setting in which the sides differ. */
    differences: computedByValue((): Record<Side, SettingStrings> => {
      if (!left.value || !right.value) return { left: {}, right: {} };
      const [leftValues, rightValues] = differingSettings(left.value, right.value);
      // A picture does not record where in its file the frame is, so those settings are compared as they were given.
      const names = FILE_SETTING_NAMES.filter((name) => leftSettings.value[name] !== rightSettings.value[name]);
      return {
        left: { ...leftValues, ...valuesOrDefault(leftSettings.value, names) },
        right: { ...rightValues, ...valuesOrDefault(rightSettings.value, names) },
      };
    }),

    /** Why the left side, or failing that the right side, has no current picture. */
    problem: computedByValue((): { side: Side; message: string } | undefined => {
      const leftProblem = frames.leftProblem.value ?? leftAttempt.value.problem;
      const rightProblem = frames.rightProblem.value ?? rightAttempt.value.problem;
      if (leftProblem) return { side: 'left', message: leftProblem };
      return rightProblem ? { side: 'right', message: `Right side: ${rightProblem}` } : undefined;
    }),
  };
}
