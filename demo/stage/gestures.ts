import type { Point } from '../../src/inspect/index.js';
import { contains } from '../../src/inspect/index.js';
import type { Viewer } from '../session/session.js';
import { byId } from '../ui/dom.js';

/** A press that moves less than this is a click. */
const SLOP = 4;

const middle = (points: Point[]): Point => ({
  x: points.reduce((sum, { x }) => sum + x, 0) / points.length,
  y: points.reduce((sum, { y }) => sum + y, 0) / points.length,
});
const spread = ([a, b]: Point[]) => (a && b ? Math.hypot(a.x - b.x, a.y - b.y) : 0);

/** Wheel and pinch zoom, a drag pans, and a click pins the probe. */
export function followGestures(viewer: Viewer): void {
  const stage = byId('stage');
  const pressed = new Map<number, Point>();
  let dragging = false;

  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = stage.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };

  const zoom = (event: WheelEvent) => {
    const { viewport } = viewer.now;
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
  });

  stage.addEventListener('pointermove', (event) => {
    const point = pointOf(event);
    const last = pressed.get(event.pointerId);
    const { viewport } = viewer.now;
    if (event.pointerType !== 'touch') viewer.set({ pointer: point });
    if (!last || !viewport || (!dragging && spread([last, point]) < SLOP)) return;
    dragging = true;
    stage.classList.add('dragging');
    const before = [...pressed.values()];
    const after = [...pressed.set(event.pointerId, point).values()];
    const [from, to] = [middle(before), middle(after)];
    const zoomed = viewport.zoomed(viewport.view.zoom * (spread(before) ? spread(after) / spread(before) : 1), from);
    viewer.set({ view: viewport.at(zoomed).panned(to.x - from.x, to.y - from.y) });
  });

  const release = (event: PointerEvent) => {
    const { viewport, plans, probe } = viewer.now;
    if (!pressed.delete(event.pointerId)) return;
    stage.classList.remove('dragging');
    if (dragging || event.type !== 'pointerup' || !viewport || !plans?.left) return;
    const pixel = viewport.pixelAt(pointOf(event));
    const again = pixel.x === probe?.x && pixel.y === probe.y;
    viewer.set({ probe: contains(plans.left, pixel) && !again ? pixel : undefined });
  };
  stage.addEventListener('pointerup', release);
  stage.addEventListener('pointercancel', release);
  stage.addEventListener('pointerleave', () => viewer.set({ pointer: undefined }));
}
