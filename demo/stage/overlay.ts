import type { Plan } from '../../src/analysis/inspect/index.js';
import { contains, type Point, type Sites, sampleSites } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import type { Session, Viewer } from '../session/session.js';
import { byId, freshContext, setText } from '../ui/dom.js';
import { dividerOf, probeTarget, viewportOf } from './target.js';
import type { Viewport } from './viewport.js';

/** CSS pixels to a pixel. Any smaller, and the marks would hide the picture. */
export const SITES_FROM = 20;

type Context = CanvasRenderingContext2D;

/** A light line on a dark one shows on any colour. */
function outline(context: Context, colour: string, width: number): void {
  context.strokeStyle = 'rgb(0 0 0 / 60%)';
  context.lineWidth = width + 2;
  context.stroke();
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke();
}

function circles(context: Context, viewport: Viewport, { xs, ys }: Sites, radius: number, paint: () => void): void {
  // A path for each row: one of thousands of circles is slow to stroke.
  for (const y of ys) {
    context.beginPath();
    for (const x of xs) {
      const at = viewport.toStage({ x, y });
      context.moveTo(at.x + radius, at.y);
      context.arc(at.x, at.y, radius, 0, 2 * Math.PI);
    }
    paint();
  }
}

/** Draws on each side of a split in turn, within the `strip` of the stage that it has. */
function onSides(context: Context, now: Session, draw: (viewport: Viewport, plan: Plan, strip: Rect) => void): void {
  for (const side of ['left', 'right'] as const) {
    const viewport = viewportOf(now, side);
    const plan = now.plans?.[side];
    if (!viewport || !plan) continue;
    const { width, height } = viewport.stage;
    const divider = now.plans?.right ? Math.min(dividerOf(now), width) : width;
    const strip =
      side === 'left' ? { x: 0, y: 0, width: divider, height } : { x: divider, y: 0, width: width - divider, height };
    context.save();
    trace(context, strip);
    context.clip();
    draw(viewport, plan, strip);
    context.restore();
  }
}

function trace(context: Context, { x, y, width, height }: Rect): void {
  context.beginPath();
  context.rect(x, y, width, height);
}

function drawSites(context: Context, viewport: Viewport, plan: Plan, strip: Rect): void {
  const { x, y, width, height } = viewport.pixelsBetween(strip, { x: strip.x + strip.width, y: strip.height });
  const { luma, chroma } = sampleSites(plan, x, y, x + width, y + height);
  const { zoom } = viewport.view;
  circles(context, viewport, luma, Math.min(zoom / 40, 1.2), () => outline(context, '#fff', Math.min(zoom / 20, 2.4)));
  if (chroma) circles(context, viewport, chroma, Math.min(zoom / 5.5, 9), () => outline(context, '#ffd54a', 1.5));
}

function drawCursor(context: Context, { cell }: Viewport, at: Point): void {
  const width = Math.max(cell.width, 9);
  const height = Math.max(cell.height, 9);
  trace(context, { x: at.x - width / 2, y: at.y - height / 2, width, height });
  outline(context, '#fff', 2);
}

/** Draws the sample sites, the region and the probe's cursor over the picture. */
export function showOverlay(viewer: Viewer): void {
  const sitesCanvas = byId('overlay', HTMLCanvasElement);
  const cursorCanvas = byId('cursor', HTMLCanvasElement);
  const legend = byId('legend');

  viewer.watch(['viewport', 'plans', 'sites', 'split', 'comparison'], (now) => {
    const { viewport, plans: { left } = {}, sites } = now;
    const shown = sites && left && viewport && Math.min(viewport.cell.width, viewport.cell.height) >= SITES_FROM;
    legend.hidden = sitesCanvas.hidden = !shown;
    const context = shown && freshContext(sitesCanvas);
    if (!context) return;
    onSides(context, now, (...side) => drawSites(context, ...side));
    const isYuv = left.format.model === 'yuv';
    setText(byId('legend-luma'), isYuv ? 'Luma' : 'Sample');
    byId('legend-chroma').hidden = !isYuv;
  });

  viewer.watch(['viewport', 'probe', 'pointer', 'region', 'split', 'comparison'], (now) => {
    const { viewport, plans, probe, region } = now;
    const target = probeTarget(now);
    const plan = target && plans?.[target.side];
    const isMarked = plan && viewport && contains(plan, target.pixel) && (probe || viewport.view.zoom >= 8);
    cursorCanvas.hidden = !isMarked && !region;
    const context = !cursorCanvas.hidden && freshContext(cursorCanvas);
    if (!context) return;
    if (region) {
      onSides(context, now, (side) => {
        trace(context, side.boxOf(region));
        outline(context, '#8ab8ff', 2);
      });
    }
    if (isMarked) drawCursor(context, viewportOf(now, target.side) ?? viewport, target.at);
  });
}
