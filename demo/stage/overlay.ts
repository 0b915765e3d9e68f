import type { Plan } from '../../src/inspect/index.js';
import { contains, type Point, type Sites, sampleSites } from '../../src/inspect/index.js';
import type { Viewer } from '../session/session.js';
import { byId, freshContext, setText } from '../ui/dom.js';
import { probeTarget } from './target.js';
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

/** Marks the samples between two distances from the stage's left edge. */
function drawSites(context: Context, viewport: Viewport, plan: Plan, from: number, to: number): void {
  const first = viewport.pixelAt({ x: from, y: 0 });
  const last = viewport.pixelAt({ x: to, y: viewport.stage.height });
  const { luma, chroma } = sampleSites(plan, first.x, first.y, last.x + 1, last.y + 1);
  const { zoom } = viewport.view;
  context.save();
  context.beginPath();
  context.rect(from, 0, to - from, viewport.stage.height);
  context.clip();
  circles(context, viewport, luma, Math.min(zoom / 40, 1.2), () => outline(context, '#fff', Math.min(zoom / 20, 2.4)));
  if (chroma) circles(context, viewport, chroma, Math.min(zoom / 5.5, 9), () => outline(context, '#ffd54a', 1.5));
  context.restore();
}

function drawCursor(context: Context, { cell }: Viewport, at: Point): void {
  const [width, height] = [Math.max(cell.width, 9), Math.max(cell.height, 9)];
  context.beginPath();
  context.rect(at.x - width / 2, at.y - height / 2, width, height);
  outline(context, '#fff', 2);
}

/** Draws the sample sites and the probe's cursor over the picture. */
export function showOverlay(viewer: Viewer): void {
  const [sitesCanvas, cursorCanvas] = [byId('overlay', HTMLCanvasElement), byId('cursor', HTMLCanvasElement)];
  const legend = byId('legend');

  viewer.watch(['viewport', 'plans', 'sites', 'split'], ({ viewport, plans, sites, split }) => {
    const { left, right } = plans ?? {};
    const shown = sites && left && viewport && Math.min(viewport.cell.width, viewport.cell.height) >= SITES_FROM;
    legend.hidden = sitesCanvas.hidden = !shown;
    const context = shown && freshContext(sitesCanvas);
    if (!context) return;
    const { width } = viewport.stage;
    drawSites(context, viewport, left, 0, right ? split * width : width);
    if (right) drawSites(context, viewport, right, split * width, width);
    const isYuv = left.format.model === 'yuv';
    setText(byId('legend-luma'), isYuv ? 'Luma' : 'Sample');
    byId('legend-chroma').hidden = !isYuv;
  });

  viewer.watch(['viewport', 'probe', 'pointer'], (now) => {
    const { viewport, plans, probe } = now;
    const target = probeTarget(now);
    const shown =
      target && viewport && plans?.left && contains(plans.left, target.pixel) && (probe || viewport.view.zoom >= 8);
    cursorCanvas.hidden = !shown;
    const context = shown && freshContext(cursorCanvas);
    if (context) drawCursor(context, viewport, target.at);
  });
}
