// What a live source is told of the view, and how to get all of a frame when that has made it send less.

import { clipToPicture, isSingleField } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import { attributeName, LAYOUT_KEYS } from '../../src/settings/index.js';
import { createViewRequest, type ViewRequest } from '../../src/stream/client/client.js';
import type { Viewport } from '../stage/viewport.js';
import { FILE_SETTING_NAMES, omit, parseSettingStrings } from '../state/setting-strings.js';
import { byId } from '../ui/dom.js';
import type { Session, Viewer } from './session.js';

/** A part reaches at least this far past the stage's edges, where the filters read, and moves in such steps. */
const CROP_STEP = 32;

/** The pixels that are on the stage, and some around them. */
function visibleRegion(viewport: Viewport): Rect {
  const { x, y, width, height } = viewport.pixelsBetween(
    { x: 0, y: 0 },
    { x: viewport.stage.width, y: viewport.stage.height },
  );
  const [left, top] = [x, y].map((start) => CROP_STEP * Math.floor(start / CROP_STEP - 0.5)) as [number, number];
  const [right, bottom] = [x + width, y + height].map((end) => CROP_STEP * Math.ceil(end / CROP_STEP + 0.5)) as [
    number,
    number,
  ];
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** Bytes that are to be read another way, or two ways at once, have to be the source's own. */
export const needsFullFrame = ({ rightSettings, resolved }: Session) =>
  rightSettings !== undefined || LAYOUT_KEYS.some((key) => attributeName(key) in (resolved?.settingStrings ?? {}));

function viewRequestOf(session: Session, stage: Size): ViewRequest | undefined {
  if (session.fullFrames || needsFullFrame(session)) return undefined;
  const settings = parseSettingStrings(omit(session.resolved?.settingStrings ?? {}, FILE_SETTING_NAMES));
  const { viewport, view, plans: { left: plan } = {} } = session;
  const toDevicePixels = ({ width, height }: Size) => ({
    width: Math.ceil(width * devicePixelRatio),
    height: Math.ceil(height * devicePixelRatio),
  });
  if (!viewport || !plan) return createViewRequest(settings, toDevicePixels(stage));

  // A crop of a stereo pair is two places in the picture.
  const region = (plan.format.views === 1 && clipToPicture(plan, visibleRegion(viewport))) || plan.picture;
  const isZoomedIn = view !== undefined && viewport.view.zoom * devicePixelRatio > 0.999;
  const size = isZoomedIn ? undefined : toDevicePixels(viewport.boxOf(region));
  if (region === plan.picture) return createViewRequest(settings, size);
  // A crop counts a lone field's own rows, each of which is two of the picture's.
  const rowScale = isSingleField(plan.settings.field) ? 2 : 1;
  return createViewRequest(
    { ...settings, crop: { ...region, y: region.y / rowScale, height: region.height / rowScale } },
    size,
  );
}

export function sendViewRequests(viewer: Viewer): void {
  const stage = byId('stage');
  viewer.watch(['playback', 'viewport', 'plans', 'resolved', 'rightSettings', 'fullFrames'], (session) => {
    try {
      session.playback?.requestView?.(viewRequestOf(session, { width: stage.clientWidth, height: stage.clientHeight }));
    } catch {
      // A setting is bad, which the stage says.
      session.playback?.requestView?.(undefined);
    }
  });
}

/** Resolves once what is on show is a whole frame, with the source's own samples. */
export async function ensureFullFrame(viewer: Viewer): Promise<void> {
  if (viewer.state.sourceFrame?.reduction) await viewer.state.playback?.fetchFullFrame?.();
}
