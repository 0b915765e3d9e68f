import type { Point } from '../../src/analysis/inspect/index.js';
import { clipToPicture, contains } from '../../src/analysis/inspect/index.js';
import type { Side, Viewer } from '../session/session.js';
import { balanceOn } from '../session/tools.js';
import { byId } from '../ui/dom.js';
import { sideAt, viewportOf } from './target.js';

/** A press that moves less than this is a click. */
const SLOP = 4;

const middle = (points: Point[]): Point => ({
  x: points.reduce((sum, { x }) => sum + x, 0) / points.length,
  y: points.reduce((sum, { y }) => sum + y, 0) / points.length,
});
const spread = ([a, b]: Point[]) => (a && b ? Math.hypot(a.x - b.x, a.y - b.y) : 0);

/** Wheel and pinch zoom, a drag pans or marks a region, and a click pins the probe or picks a grey. */
export function followGestures(viewer: Viewer): void {
  const stage = byId('stage');
  const pressed = new Map<number, Point>();
  let dragging = false;
  /** The side that the press began on, and whether it marks a region. */
  let side: Side = 'left';
  let marking = false;

  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = stage.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };

  const zoom = (event: WheelEvent) => {
    const viewport = viewportOf(viewer.now, sideAt(viewer.now, pointOf(event)));
    if (!viewport) return;
    event.preventDefault();
    // A trackpad's pinch comes as small turns of the wheel with Ctrl.
    const doublings = -event.deltaY / (event.deltaMode ? 6 : event.ctrlKey ? 70 : 240);
    viewer.set({ view: viewport.zoomed(viewport.view.zoom * 2 ** doublings, pointOf(event)) });
  };
  stage.addEventListener('wheel', zoom, { passive: false });

  stage.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    stage.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pointOf(event));
    dragging = pressed.size > 1;
    if (!dragging) side = sideAt(viewer.now, pointOf(event));
    marking = !dragging && (event.shiftKey || viewer.now.tool === 'region');
  });

  stage.addEventListener('pointermove', (event) => {
    const point = pointOf(event);
    const last = pressed.get(event.pointerId);
    const viewport = viewportOf(viewer.now, side);
    const plan = viewer.now.plans?.[side];
    if (event.pointerType !== 'touch') viewer.set({ pointer: point });
    if (!last || !viewport || (!dragging && spread([last, point]) < SLOP)) return;
    dragging = true;
    if (marking) return viewer.set({ region: plan && clipToPicture(plan, viewport.pixelsBetween(last, point)) });
    stage.classList.add('dragging');
    const before = [...pressed.values()];
    const after = [...pressed.set(event.pointerId, point).values()];
    const from = middle(before);
    const to = middle(after);
    const zoomed = viewport.zoomed(viewport.view.zoom * (spread(before) ? spread(after) / spread(before) : 1), from);
    viewer.set({ view: viewport.at(zoomed).panned(to.x - from.x, to.y - from.y) });
  });

  const release = (event: PointerEvent) => {
    const { plans, probe, tool } = viewer.now;
    const viewport = viewportOf(viewer.now, side);
    const plan = plans?.[side] ?? plans?.left;
    if (!pressed.delete(event.pointerId)) return;
    stage.classList.remove('dragging');
    // The next drag pans again.
    if (marking && dragging) viewer.set({ tool: undefined });
    if (dragging || event.type !== 'pointerup' || !viewport || !plan) return;
    const pixel = viewport.pixelAt(pointOf(event));
    if (tool === 'grey') return balanceOn(viewer, pixel);
    const again = pixel.x === probe?.x && pixel.y === probe.y;
    viewer.set({ probe: contains(plan, pixel) && !again ? pixel : undefined });
  };
  stage.addEventListener('pointerup', release);
  stage.addEventListener('pointercancel', release);
  stage.addEventListener('pointerleave', () => viewer.set({ pointer: undefined }));
}
