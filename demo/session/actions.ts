// The actions that the user can trigger from the viewer's controls, buttons and keys.

import { channelNames, contains } from '../../src/analysis/inspect/index.js';
import { attributeName, SIZING_KEYS } from '../../src/settings/index.js';
import { DIAL_DETAIL } from '../scene/dial.js';
import { CARD } from '../scene/surface.js';
import type { Guess } from '../sources/source.js';
import { probeTarget, viewportOf } from '../stage/hit-test.js';
import { clamp } from '../stage/viewport.js';
import type { ListedFinding } from '../state/fixes.js';
import { changesFrom, omit, type SettingStrings, withSetting } from '../state/setting-strings.js';
import { INITIAL_STATE, type View } from '../state/state.js';
import { undoFinding } from './findings.js';
import { sourceKeyOf } from './saved-sources.js';
import { isPlaying, type Session, selectedSide, type Viewer } from './session.js';

/** The initial gain of the difference picture. It makes a difference of a few code values visible. */
const DEFAULT_GAIN = 8;

const NO_SPLIT = { rightSettings: undefined, rightFile: undefined, gain: undefined };

/**
 * Changes a setting on the selected side. If an applied fix includes that setting, the fix is undone and its other
 * settings become the user's own.
 */
export function setSetting(viewer: Viewer, name: string, text: string): void {
  const { settings, rightSettings, fixes = [] } = viewer.state;
  if (rightSettings && selectedSide(viewer.state) === 'right') {
    viewer.set({ rightSettings: withSetting(rightSettings, name, text) });
    return;
  }
  const overriddenFixes = fixes.filter(({ settingStrings }) => name in settingStrings);
  for (const { code } of overriddenFixes) undoFinding(viewer, code);
  const retained: SettingStrings = Object.assign(
    {},
    settings,
    ...overriddenFixes.map(({ settingStrings }) => settingStrings),
  );
  viewer.set({ settings: withSetting(retained, name, text), isEditedSinceAnalysis: true });
}

/** Selects a guess. Layout settings that the user has changed since the guess was made are discarded. */
export function pickGuess(viewer: Viewer, pickedGuess: Guess): void {
  const { settings } = viewer.state;
  const conflicts = SIZING_KEYS.map(attributeName).filter(
    (name) => name in settings && settings[name] !== pickedGuess.knownSettings[name],
  );
  viewer.set({ pickedGuess, settings: omit(settings, conflicts), isEditedSinceAnalysis: false });
}

export function resetSettings(viewer: Viewer): void {
  viewer.set({
    settings: {},
    isEditedSinceAnalysis: true,
    ...NO_SPLIT,
    pickedGuess: undefined,
    autoGuess: undefined,
    channel: undefined,
    trueSiting: INITIAL_STATE.trueSiting,
  });
}

export function togglePlay(viewer: Viewer): void {
  const { pausedFrame, sourceFrame } = viewer.state;
  viewer.set({ pausedFrame: pausedFrame === undefined ? (sourceFrame?.index ?? 0) : undefined });
}

/** Moves by `count` frames, stopping at the first or last frame, and pauses there. */
export function stepFrames(viewer: Viewer, count: number): void {
  const { pausedFrame, sourceFrame, playback } = viewer.state;
  if (!playback?.timeline) return;
  const last = playback.timeline.frameCount - 1;
  viewer.set({ pausedFrame: clamp(Math.min(pausedFrame ?? sourceFrame?.index ?? 0, last) + count, 0, last) });
}

export function nextChannel(viewer: Viewer): void {
  const { plans, channel } = viewer.state;
  const ids = plans?.left ? channelNames(plans.left.format).map((name) => name.toLowerCase()) : [];
  viewer.set({ channel: ids[ids.indexOf(channel ?? '') + 1] });
}

export function toggleSplit(viewer: Viewer): void {
  viewer.set({
    ...NO_SPLIT,
    rightSettings: viewer.state.rightSettings ? undefined : {},
    side: 'right',
    split: INITIAL_STATE.split,
  });
}

/**
 * Shows a file on the right side, with any settings that were saved for it. With no file name, the right side shows the
 * same bytes as the left.
 */
export function compareWith(viewer: Viewer, rightFile: string | undefined): void {
  const { savedSources, declared, file, activeSource } = viewer.state;
  const isDifferentFile = rightFile !== undefined && rightFile !== file;
  const saved = isDifferentFile ? savedSources?.get(sourceKeyOf({ source: 'file', file: rightFile })) : undefined;
  // If the two files have the same length, the left side's layout is more likely to be right than an automatic guess.
  const guess =
    saved?.state.pickedGuess ?? (saved?.file?.size === activeSource?.file?.size ? undefined : saved?.state.autoGuess);
  const rightSettings = changesFrom(declared?.settingStrings ?? {}, {
    ...guess?.settingStrings,
    ...saved?.state.settings,
  });
  viewer.set({ rightFile, rightSettings, side: rightFile === undefined ? 'right' : 'left' });
}

export function toggleDifference(viewer: Viewer): void {
  if (!viewer.state.rightSettings) toggleSplit(viewer);
  viewer.set({ gain: viewer.state.gain === undefined ? DEFAULT_GAIN : undefined });
}

/**
 * Moves the pinned probe by whole pixels along the screen's axes, and pans if it would leave the stage. If no probe is
 * pinned, this pins one at the centre of the stage.
 */
export function moveProbe(viewer: Viewer, dx: number, dy: number): void {
  const { probe, plans } = viewer.state;
  const side = (probe && probeTarget(viewer.state)?.side) ?? 'left';
  const viewport = viewportOf(viewer.state, side);
  const plan = plans?.[side] ?? plans?.left;
  if (!viewport || !plan) return;
  const { picture } = plan;
  const step = viewport.toFrameDirection(dx, dy);
  const target = probe && contains(plan, probe) ? { x: probe.x + step.x, y: probe.y + step.y } : viewport.view;
  const x = clamp(Math.floor(target.x), picture.x, picture.x + picture.width - 1);
  const y = clamp(Math.floor(target.y), picture.y, picture.y + picture.height - 1);
  const stagePoint = viewport.toStage({ x: x + 0.5, y: y + 0.5 });
  const isVisible =
    stagePoint.x >= 0 &&
    stagePoint.y >= 0 &&
    stagePoint.x <= viewport.stage.width &&
    stagePoint.y <= viewport.stage.height;
  viewer.set({ probe: { x, y }, ...(!isVisible && { view: { ...viewport.view, x: x + 0.5, y: y + 0.5 } }) });
}

/** Returns the area of the dial to magnify, in the pixels of a test scene of any size. */
function dialDetail({ sourceFrame }: Session) {
  const { width, height } = sourceFrame?.frame ?? CARD;
  const scale = Math.min(width / CARD.width, height / CARD.height);
  const [x, y, detailWidth, detailHeight] = DIAL_DETAIL;
  // The rings have a fixed period in pixels, so only the area's centre scales with the scene.
  return {
    x: width / 2 + scale * (x + detailWidth / 2 - CARD.width / 2) - detailWidth / 2,
    y: height / 2 + scale * (y + detailHeight / 2 - CARD.height / 2) - detailHeight / 2,
    width: detailWidth,
    height: detailHeight,
  };
}

const splitViewState = (view: View, rightSettings: SettingStrings): Partial<Session> => ({
  ...NO_SPLIT,
  rightSettings,
  side: 'right',
  split: INITIAL_STATE.split,
  channel: undefined,
  view,
});

/** Magnifies the test scene's dial in a split view, with the true siting on the left and a wrong one on the right. */
export function showWrongSiting(viewer: Viewer): void {
  const { source, viewport, settings, trueSiting, plans } = viewer.state;
  if (source !== 'scene' || !viewport) return;
  const isSubsampled = plans?.left?.format.divisors[0] !== 1;
  viewer.set({
    settings: {
      ...omit(settings, isSubsampled ? [] : ['pixel-format', 'bytes-per-line', 'offsets', 'packing']),
      'chroma-siting': trueSiting,
    },
    ...splitViewState(viewport.fittedTo(dialDetail(viewer.state)), {
      'chroma-siting': trueSiting.endsWith('left') ? 'center' : 'left',
    }),
  });
}

/** Pauses and magnifies a finding's evidence region, without the fix on the left and with it on the right. */
export function showEvidence(viewer: Viewer, { evidence, settingStrings }: ListedFinding): void {
  const { viewport, sourceFrame } = viewer.state;
  if (!viewport || !evidence) return;
  if (isPlaying(viewer.state)) viewer.set({ pausedFrame: sourceFrame?.index ?? 0 });
  viewer.set(splitViewState(viewport.fittedTo(evidence), settingStrings));
}
