// Tells a live source which part of the frame is visible and at what size, so that it can send reduced (cropped or
// downscaled) frames over a slow network link. Also fetches a full frame when one is needed.

import { clipToPicture, isSingleField } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import { attributeName, LAYOUT_KEYS } from '../../src/settings/index.js';
import { createViewRequest, type ViewRequest } from '../../src/stream/client/client.js';
import type { Viewport } from '../stage/viewport.js';
import { FILE_SETTING_NAMES, omit, parseSettingStrings } from '../state/setting-strings.js';
import { byId } from '../ui/dom.js';
import type { Session, Viewer } from './session.js';

/**
 * The requested crop is aligned to this many pixels, so that a small pan does not change it. It also extends at least
 * half a step beyond the stage, because the filters read neighbouring pixels.
 */
const CROP_STEP = 32;

/** Returns the frame pixels that are visible on the stage, with a margin. */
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

/** Whether the viewer needs the source's original bytes: for a split view, or to read them with another layout. */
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

  // A crop of a stereo frame applies to both views, so it cannot describe one visible rectangle.
  const region = (plan.format.views === 1 && clipToPicture(plan, visibleRegion(viewport))) || plan.picture;
  const isZoomedIn = view !== undefined && viewport.view.zoom * devicePixelRatio > 0.999;
  const size = isZoomedIn ? undefined : toDevicePixels(viewport.boxOf(region));
  if (region === plan.picture) return createViewRequest(settings, size);
  // The crop of a single field is measured in field rows, and each of those covers two rows of the picture.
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
      // A setting is invalid. The stage already shows the error, so just ask for full frames.
      session.playback?.requestView?.(undefined);
    }
  });
}

/** Resolves once the viewer has a full frame with the source's original samples. */
export async function ensureFullFrame(viewer: Viewer): Promise<void> {
  if (viewer.state.sourceFrame?.reduction) await viewer.state.playback?.fetchFullFrame?.();
}
