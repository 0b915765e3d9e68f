// Tells a live source which part of the frame is visible and at what size, so that it can send reduced (cropped or
// downscaled) frames over a slow network link.

import { effect } from '@preact/signals-core';
import { clipToPicture, isSingleField } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import { createViewRequest, type ViewRequest } from '../../src/stream/client/client.js';
import { parseFrameSettings } from '../session/picture.js';
import type { Viewer } from '../viewer.js';
import type { Viewport } from './viewport.js';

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

function viewRequestOf({ sources, view, pictures, stage }: Viewer): ViewRequest | undefined {
  if (view.fullFrames.value || pictures.needsFullFrame.value) return undefined;
  const settings = parseFrameSettings(sources.left.value.resolved.value.settingStrings);
  const viewport = stage.viewport.value;
  const plan = pictures.plans.left.value;
  const toDevicePixels = ({ width, height }: Size) => ({
    width: Math.ceil(width * devicePixelRatio),
    height: Math.ceil(height * devicePixelRatio),
  });
  if (!viewport || !plan) return createViewRequest(settings, toDevicePixels(stage.size.value));

  // A crop of a stereo frame applies to both views, so it cannot describe one visible rectangle.
  const region = (plan.format.views === 1 && clipToPicture(plan, visibleRegion(viewport))) || plan.picture;
  const isZoomedIn = view.zoom.value !== undefined && viewport.view.zoom * devicePixelRatio > 0.999;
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
  effect(() => {
    const playback = viewer.frames.playback.value;
    try {
      playback?.requestView?.(viewRequestOf(viewer));
    } catch {
      // A setting is invalid. The stage already shows the error, so just ask for full frames.
      playback?.requestView?.(undefined);
    }
  });
}
