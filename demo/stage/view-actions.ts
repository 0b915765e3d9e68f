// The user's actions that need the stage's geometry, because they move the probe or the view.

import { batch } from '@preact/signals-core';
import { contains, type FramePoint } from '../../src/analysis/inspect/index.js';
import type { Rect, Size } from '../../src/geometry.js';
import { DIAL_DETAIL } from '../scene/dial.js';
import { CARD } from '../scene/surface.js';
import type { SettingStrings } from '../state/setting-strings.js';
import type { Viewer } from '../viewer.js';
import { clamp } from './viewport.js';

/** Pins the probe to a pixel, and pans if that pixel is out of view. */
export function pinProbe({ view, stage }: Viewer, pixel: FramePoint): void {
  view.pinProbe(pixel);
  const viewport = stage.viewport.value;
  const point = stage.probeTarget.value?.stagePoint;
  if (!viewport || !point) return;
  const { width, height } = viewport.stage;
  const isVisible = point.x >= 0 && point.y >= 0 && point.x <= width && point.y <= height;
  if (!isVisible && view.zoom.value) view.zoomTo({ ...viewport.view, x: pixel.x + 0.5, y: pixel.y + 0.5 });
}

/** Moves the pinned probe by whole pixels along the screen's axes. If none is pinned, this pins one at the centre. */
export function moveProbe(viewer: Viewer, dx: number, dy: number): void {
  const { view, stage, pictures } = viewer;
  const probe = view.probe.value;
  const side = (probe && stage.probeTarget.value?.side) ?? 'left';
  const viewport = stage.viewports[side].value;
  const plan = pictures.plans[side].value ?? pictures.plans.left.value;
  if (!viewport || !plan) return;
  const { picture } = plan;
  const step = viewport.toFrameDirection(dx, dy);
  const target = probe && contains(plan, probe) ? { x: probe.x + step.x, y: probe.y + step.y } : viewport.view;
  pinProbe(viewer, {
    x: clamp(Math.floor(target.x), picture.x, picture.x + picture.width - 1),
    y: clamp(Math.floor(target.y), picture.y, picture.y + picture.height - 1),
  });
}

/** Magnifies an area, with the current settings on the left and `overrides` on the right. */
export function compareMagnified({ view, stage, comparison }: Viewer, area: Rect, overrides: SettingStrings): void {
  const zoom = stage.viewport.value?.fittedTo(area);
  batch(() => {
    comparison.close();
    comparison.open({ overrides });
    view.showChannel(undefined);
    view.zoomTo(zoom);
  });
}

/** Returns the area of the dial to magnify, in the pixels of a test scene of any size. */
function dialDetail({ width, height }: Size): Rect {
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

/** Magnifies the test scene's dial, with the true siting on the left and a wrong one on the right. */
export function showWrongSiting(viewer: Viewer): void {
  const scene = viewer.sources.left.value;
  const picture = viewer.pictures.left.value;
  if (scene.kind !== 'scene' || !picture) return;
  const trueSiting = viewer.sources.trueSiting.value;
  batch(() => {
    compareMagnified(viewer, dialDetail(picture.format), {
      'chroma-siting': trueSiting.endsWith('left') ? 'center' : 'left',
    });
    // Only a format with subsampled chroma has a siting, so any other goes back to the default format.
    if (picture.plan.format.divisors[0] === 1)
      for (const name of ['pixel-format', 'bytes-per-line', 'offsets', 'packing']) scene.set(name, '');
    scene.set('chroma-siting', trueSiting);
  });
}
