// What a live source is told of the view, and how to get all of a frame when that has made it send less.

import { clipToPicture, isSingleField } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import { attributeName, LAYOUT_KEYS } from '../../src/settings/index.js';
import { createViewRequest, type ViewRequest } from '../../src/stream/client/client.js';
import type { Viewport } from '../stage/viewport.js';
import { FILE_NAMES, omit, parseTexts } from '../state/setting-strings.js';
import { byId } from '../ui/dom.js';
import type { Session, Viewer } from './session.js';

/** A part reaches at least this far past the stage's edges, where the filters read, and moves in such steps. */
const STEP = 32;

/** The pixels that are on the stage, and some around them. */
function onStage(viewport: Viewport): Rect {
  const { x, y, width, height } = viewport.pixelsBetween(
    { x: 0, y: 0 },
    { x: viewport.stage.width, y: viewport.stage.height },
  );
  const [left, top] = [x, y].map((start) => STEP * Math.floor(start / STEP - 0.5)) as [number, number];
  const [right, bottom] = [x + width, y + height].map((end) => STEP * Math.ceil(end / STEP + 0.5)) as [number, number];
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** Bytes that are to be read another way, or two ways at once, have to be the source's own. */
export const needsWhole = ({ compare, resolved }: Session) =>
  compare !== undefined || LAYOUT_KEYS.some((key) => attributeName(key) in (resolved?.texts ?? {}));

function wishOf(now: Session, stage: Size): ViewRequest | undefined {
  if (now.wholeFrames || needsWhole(now)) return undefined;
  const settings = parseTexts(omit(now.resolved?.texts ?? {}, FILE_NAMES));
  const { viewport, view, plans: { left: plan } = {} } = now;
  const dense = ({ width, height }: Size) => ({
    width: Math.ceil(width * devicePixelRatio),
    height: Math.ceil(height * devicePixelRatio),
  });
  if (!viewport || !plan) return createViewRequest(settings, dense(stage));

  // A crop of a stereo pair is two places in the picture.
  const part = (plan.format.views === 1 && clipToPicture(plan, onStage(viewport))) || plan.picture;
  const isZoomedIn = view !== undefined && viewport.view.zoom * devicePixelRatio > 0.999;
  const size = isZoomedIn ? undefined : dense(viewport.boxOf(part));
  if (part === plan.picture) return createViewRequest(settings, size);
  // A crop counts a lone field's own rows, each of which is two of the picture's.
  const rows = isSingleField(plan.settings.field) ? 2 : 1;
  return createViewRequest({ ...settings, crop: { ...part, y: part.y / rows, height: part.height / rows } }, size);
}

export function followView(viewer: Viewer): void {
  const stage = byId('stage');
  viewer.watch(['playback', 'viewport', 'plans', 'resolved', 'compare', 'wholeFrames'], (now) => {
    try {
      now.playback?.wish?.(wishOf(now, { width: stage.clientWidth, height: stage.clientHeight }));
    } catch {
      // A setting is bad, which the stage says.
      now.playback?.wish?.(undefined);
    }
  });
}

/** Resolves once what is on show is a whole frame, with the source's own samples. */
export async function showWhole(viewer: Viewer): Promise<void> {
  if (viewer.now.shot?.excerpt) await viewer.now.playback?.fetchWhole?.();
}
