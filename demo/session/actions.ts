import { channelNames, contains } from '../../src/analysis/inspect/index.js';
import { attributeName, SIZING_KEYS } from '../../src/settings/index.js';
import { DIAL_DETAIL } from '../scene/dial.js';
import { CARD } from '../scene/surface.js';
import type { Guess } from '../sources/source.js';
import { probeTarget, viewportOf } from '../stage/target.js';
import { clamp } from '../stage/viewport.js';
import type { Listed } from '../state/fixes.js';
import { changesFrom, omit, type SettingStrings, withText } from '../state/setting-strings.js';
import { INITIAL, type View } from '../state/state.js';
import { undoFinding } from './findings.js';
import { keyOf } from './memory.js';
import { isPlaying, type Session, sideInUse, type Viewer } from './session.js';

/** Enough to show a difference of a few codes. */
const FIRST_GAIN = 8;

const NO_SPLIT = { compare: undefined, compareFile: undefined, gain: undefined };

/** Changes a setting on the side that the controls are on. A finding that held it gives way, and leaves the user its other settings. */
export function setSetting(viewer: Viewer, name: string, text: string): void {
  const { settings, compare, mends = [] } = viewer.now;
  if (compare && sideInUse(viewer.now) === 'right') {
    viewer.set({ compare: withText(compare, name, text) });
    return;
  }
  const beaten = mends.filter(({ texts }) => name in texts);
  for (const { code } of beaten) undoFinding(viewer, code);
  const kept: SettingStrings = Object.assign({}, settings, ...beaten.map(({ texts }) => texts));
  viewer.set({ settings: withText(kept, name, text), isEdited: true });
}

/** What the user has set since the guess was made gives way to it. */
export function pickGuess(viewer: Viewer, picked: Guess): void {
  const { settings } = viewer.now;
  const clashes = SIZING_KEYS.map(attributeName).filter(
    (name) => name in settings && settings[name] !== picked.known[name],
  );
  viewer.set({ picked, settings: omit(settings, clashes), isEdited: false });
}

export function resetSettings(viewer: Viewer): void {
  viewer.set({
    settings: {},
    isEdited: true,
    ...NO_SPLIT,
    picked: undefined,
    guessed: undefined,
    channel: undefined,
    trueSiting: INITIAL.trueSiting,
  });
}

export function togglePlay(viewer: Viewer): void {
  const { frame, shot } = viewer.now;
  viewer.set({ frame: frame === undefined ? (shot?.index ?? 0) : undefined });
}

/** Pauses so many frames on, or at the nearer end. */
export function stepFrames(viewer: Viewer, count: number): void {
  const { frame, shot, playback } = viewer.now;
  if (!playback?.timeline) return;
  const last = playback.timeline.frameCount - 1;
  viewer.set({ frame: clamp(Math.min(frame ?? shot?.index ?? 0, last) + count, 0, last) });
}

export function nextChannel(viewer: Viewer): void {
  const { plans, channel } = viewer.now;
  const ids = plans?.left ? channelNames(plans.left.format).map((name) => name.toLowerCase()) : [];
  viewer.set({ channel: ids[ids.indexOf(channel ?? '') + 1] });
}

export function toggleSplit(viewer: Viewer): void {
  viewer.set({ ...NO_SPLIT, compare: viewer.now.compare ? undefined : {}, side: 'right', split: INITIAL.split });
}

/** Puts a file on the right, with any settings that it has been given; or with no name, the left's bytes again. */
export function compareWith(viewer: Viewer, compareFile: string | undefined): void {
  const { memory, described, file, active } = viewer.now;
  const isOther = compareFile !== undefined && compareFile !== file;
  const kept = isOther ? memory?.get(keyOf({ source: 'file', file: compareFile })) : undefined;
  // For a file of the same length, the left's layout is better than a guess.
  const guess = kept?.own.picked ?? (kept?.file?.size === active?.file?.size ? undefined : kept?.own.guessed);
  const compare = changesFrom(described?.texts ?? {}, { ...guess?.texts, ...kept?.own.settings });
  viewer.set({ compareFile, compare, side: compareFile === undefined ? 'right' : 'left' });
}

export function toggleDifference(viewer: Viewer): void {
  if (!viewer.now.compare) toggleSplit(viewer);
  viewer.set({ gain: viewer.now.gain === undefined ? FIRST_GAIN : undefined });
}

/** Moves the pinned probe by whole pixels along the screen's axes, keeping it in sight. The first move pins it at the stage's middle. */
export function moveProbe(viewer: Viewer, dx: number, dy: number): void {
  const { probe, plans } = viewer.now;
  const side = (probe && probeTarget(viewer.now)?.side) ?? 'left';
  const viewport = viewportOf(viewer.now, side);
  const plan = plans?.[side] ?? plans?.left;
  if (!viewport || !plan) return;
  const { picture } = plan;
  const step = viewport.upright(dx, dy);
  const wanted = probe && contains(plan, probe) ? { x: probe.x + step.x, y: probe.y + step.y } : viewport.view;
  const x = clamp(Math.floor(wanted.x), picture.x, picture.x + picture.width - 1);
  const y = clamp(Math.floor(wanted.y), picture.y, picture.y + picture.height - 1);
  const at = viewport.toStage({ x: x + 0.5, y: y + 0.5 });
  const inSight = at.x >= 0 && at.y >= 0 && at.x <= viewport.stage.width && at.y <= viewport.stage.height;
  viewer.set({ probe: { x, y }, ...(!inSight && { view: { ...viewport.view, x: x + 0.5, y: y + 0.5 } }) });
}

/** The dial's detail in a scene of any size. */
function dialDetail({ shot }: Session) {
  const { width, height } = shot?.frame ?? CARD;
  const scale = Math.min(width / CARD.width, height / CARD.height);
  const [x, y, across, down] = DIAL_DETAIL;
  // The rings keep their size in pixels, so only the middle moves.
  return {
    x: width / 2 + scale * (x + across / 2 - CARD.width / 2) - across / 2,
    y: height / 2 + scale * (y + down / 2 - CARD.height / 2) - down / 2,
    width: across,
    height: down,
  };
}

const splitOn = (view: View, compare: SettingStrings): Partial<Session> => ({
  ...NO_SPLIT,
  compare,
  side: 'right',
  split: INITIAL.split,
  channel: undefined,
  view,
});

/** Magnifies the dial, with the true siting left of its hub and a wrong one on the right. */
export function showWrongSiting(viewer: Viewer): void {
  const { source, viewport, settings, trueSiting, plans } = viewer.now;
  if (source !== 'scene' || !viewport) return;
  const subsampled = plans?.left?.format.divisors[0] !== 1;
  viewer.set({
    settings: {
      ...omit(settings, subsampled ? [] : ['pixel-format', 'bytes-per-line', 'offsets', 'packing']),
      'chroma-siting': trueSiting,
    },
    ...splitOn(viewport.fitting(dialDetail(viewer.now)), {
      'chroma-siting': trueSiting.endsWith('left') ? 'center' : 'left',
    }),
  });
}

/** Holds the frame, and magnifies where a finding's fault shows: as it is on the left, and mended on the right. */
export function showProof(viewer: Viewer, { evidence: proof, texts }: Listed): void {
  const { viewport, shot } = viewer.now;
  if (!viewport || !proof) return;
  if (isPlaying(viewer.now)) viewer.set({ frame: shot?.index ?? 0 });
  viewer.set(splitOn(viewport.fitting(proof), texts));
}
