// Draws the marks that lie over the picture: the sample sites, the region's outline and the probe's cursor.

import { effect } from '@preact/signals-core';
import {
  contains,
  type FramePoint,
  type Plan,
  type SampleSiteGrid,
  sampleSites,
} from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import { SIDES } from '../session/comparison.js';
import { byId, clearedContext, setText } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';
import type { Viewport } from './viewport.js';

type Context = CanvasRenderingContext2D;

/** Strokes the current path with a dark halo, so that it is visible on any colour. */
function strokeWithHalo(context: Context, color: string, width: number): void {
  context.strokeStyle = 'rgb(0 0 0 / 60%)';
  context.lineWidth = width + 2;
  context.stroke();
  context.strokeStyle = color;
  context.lineWidth = width;
  context.stroke();
}

function drawCircles(
  context: Context,
  viewport: Viewport,
  { xs, ys }: SampleSiteGrid,
  radius: number,
  paint: () => void,
): void {
  // Use one path per row, because a single path with thousands of circles is slow to stroke.
  for (const y of ys) {
    context.beginPath();
    for (const x of xs) {
      const stagePoint = viewport.toStage({ x, y });
      context.moveTo(stagePoint.x + radius, stagePoint.y);
      context.arc(stagePoint.x, stagePoint.y, radius, 0, 2 * Math.PI);
    }
    paint();
  }
}

/** Calls `draw` for each side of the split view, clipped to the `strip` of the stage that the side occupies. */
function drawOnEachSide(
  context: Context,
  { pictures: { plans }, stage }: Viewer,
  draw: (viewport: Viewport, plan: Plan, strip: Rect) => void,
): void {
  for (const side of SIDES) {
    const viewport = stage.viewports[side].value;
    const plan = plans[side].value;
    if (!viewport || !plan) continue;
    const { width, height } = viewport.stage;
    const divider = plans.right.value ? Math.min(stage.divider.value, width) : width;
    const strip =
      side === 'left' ? { x: 0, y: 0, width: divider, height } : { x: divider, y: 0, width: width - divider, height };
    context.save();
    traceRect(context, strip);
    context.clip();
    draw(viewport, plan, strip);
    context.restore();
  }
}

function traceRect(context: Context, { x, y, width, height }: Rect): void {
  context.beginPath();
  context.rect(x, y, width, height);
}

function drawSites(context: Context, viewport: Viewport, plan: Plan, strip: Rect): void {
  const { x, y, width, height } = viewport.pixelsBetween(strip, { x: strip.x + strip.width, y: strip.height });
  const { luma, chroma } = sampleSites(plan, x, y, x + width, y + height);
  const { zoom } = viewport.view;
  drawCircles(context, viewport, luma, Math.min(zoom / 40, 1.2), () =>
    strokeWithHalo(context, '#fff', Math.min(zoom / 20, 2.4)),
  );
  if (chroma)
    drawCircles(context, viewport, chroma, Math.min(zoom / 5.5, 9), () => strokeWithHalo(context, '#ffd54a', 1.5));
}

function drawCursor(context: Context, { pixelSize }: Viewport, stagePoint: FramePoint): void {
  const width = Math.max(pixelSize.width, 9);
  const height = Math.max(pixelSize.height, 9);
  traceRect(context, { x: stagePoint.x - width / 2, y: stagePoint.y - height / 2, width, height });
  strokeWithHalo(context, '#fff', 2);
}

export function showOverlay(viewer: Viewer): void {
  const { view, pictures, stage } = viewer;
  const sitesCanvas = byId('overlay', HTMLCanvasElement);
  const cursorCanvas = byId('cursor', HTMLCanvasElement);

  effect(() => {
    const isShown = view.showSites.value && stage.fitsSites.value;
    byId('legend').hidden = sitesCanvas.hidden = !isShown;
    const context = isShown && clearedContext(sitesCanvas);
    if (!context) return;
    drawOnEachSide(context, viewer, (...side) => drawSites(context, ...side));
    const isYuv = pictures.plans.left.value?.format.model === 'yuv';
    setText(byId('legend-luma'), isYuv ? 'Luma' : 'Sample');
    byId('legend-chroma').hidden = !isYuv;
  });

  effect(() => {
    const region = view.region.value;
    const target = stage.probeTarget.value;
    const plan = target && pictures.plans[target.side].value;
    const viewport = target && stage.viewports[target.side].value;
    const isMarked = plan && viewport && contains(plan, target.pixel) && (view.probe.value || viewport.view.zoom >= 8);
    cursorCanvas.hidden = !isMarked && !region;
    const context = !cursorCanvas.hidden && clearedContext(cursorCanvas);
    if (!context) return;
    if (region) {
      drawOnEachSide(context, viewer, (side) => {
        traceRect(context, side.boxOf(region));
        strokeWithHalo(context, '#8ab8ff', 2);
      });
    }
    if (isMarked) drawCursor(context, viewport, target.stagePoint);
  });
}
