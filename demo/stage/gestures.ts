import type { FramePoint } from '../../src/analysis/inspect/index.js';
import { clipToPicture, contains } from '../../src/analysis/inspect/index.js';
import type { Side, Viewer } from '../session/session.js';
import { whiteBalanceAt } from '../session/tools.js';
import { byId } from '../ui/dom.js';
import { sideAt, viewportOf } from './hit-test.js';

/** A press that moves by fewer CSS pixels than this counts as a click. */
const DRAG_THRESHOLD = 4;

const centroid = (points: FramePoint[]): FramePoint => ({
  x: points.reduce((sum, { x }) => sum + x, 0) / points.length,
  y: points.reduce((sum, { y }) => sum + y, 0) / points.length,
});
const distance = ([a, b]: FramePoint[]) => (a && b ? Math.hypot(a.x - b.x, a.y - b.y) : 0);

/**
 * Handles pointer input on the stage. The wheel and a pinch zoom, a drag pans or marks a region, and a click pins the
 * probe or picks a grey patch.
 */
export function handleGestures(viewer: Viewer): void {
  const stage = byId('stage');
  const pointers = new Map<number, FramePoint>();
  let isDragging = false;
  /** The side of the split view on which the press began. */
  let side: Side = 'left';
  let isMarkingRegion = false;

  const pointOf = ({ clientX, clientY }: MouseEvent): FramePoint => {
    const { left, top } = stage.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };

  const zoom = (event: WheelEvent) => {
    const viewport = viewportOf(viewer.state, sideAt(viewer.state, pointOf(event)));
    if (!viewport) return;
    event.preventDefault();
    // Browsers report a trackpad pinch as small wheel events with Ctrl held. A non-zero `deltaMode` means that the
    // delta is in lines or pages instead of pixels.
    const pixelsPerDoubling = event.ctrlKey ? 70 : 240;
    const doublings = -event.deltaY / (event.deltaMode ? 6 : pixelsPerDoubling);
    viewer.set({ view: viewport.zoomed(viewport.view.zoom * 2 ** doublings, pointOf(event)) });
  };
  stage.addEventListener('wheel', zoom, { passive: false });

  stage.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    isDragging = pointers.size > 1;
    if (!isDragging) side = sideAt(viewer.state, pointOf(event));
    isMarkingRegion = !isDragging && (event.shiftKey || viewer.state.tool === 'region');
  });

  stage.addEventListener('pointermove', (event) => {
    const point = pointOf(event);
    const last = pointers.get(event.pointerId);
    const viewport = viewportOf(viewer.state, side);
    const plan = viewer.state.plans?.[side];
    if (event.pointerType !== 'touch') viewer.set({ pointer: point });
    if (!last || !viewport || (!isDragging && distance([last, point]) < DRAG_THRESHOLD)) return;
    isDragging = true;
    if (isMarkingRegion)
      return viewer.set({ region: plan && clipToPicture(plan, viewport.pixelsBetween(last, point)) });
    stage.classList.add('dragging');
    const before = [...pointers.values()];
    const after = [...pointers.set(event.pointerId, point).values()];
    const from = centroid(before);
    const to = centroid(after);
    const zoomed = viewport.zoomed(
      viewport.view.zoom * (distance(before) ? distance(after) / distance(before) : 1),
      from,
    );
    viewer.set({ view: viewport.withView(zoomed).panned(to.x - from.x, to.y - from.y) });
  });

  const release = (event: PointerEvent) => {
    const { plans, probe, tool } = viewer.state;
    const viewport = viewportOf(viewer.state, side);
    const plan = plans?.[side] ?? plans?.left;
    if (!pointers.delete(event.pointerId)) return;
    stage.classList.remove('dragging');
    // The region tool turns itself off after one drag, so that the next drag pans.
    if (isMarkingRegion && isDragging) viewer.set({ tool: undefined });
    if (isDragging || event.type !== 'pointerup' || !viewport || !plan) return;
    const pixel = viewport.pixelAt(pointOf(event));
    if (tool === 'grey') return whiteBalanceAt(viewer, pixel);
    const isAlreadyPinned = pixel.x === probe?.x && pixel.y === probe.y;
    viewer.set({ probe: contains(plan, pixel) && !isAlreadyPinned ? pixel : undefined });
  };
  stage.addEventListener('pointerup', release);
  stage.addEventListener('pointercancel', release);
  stage.addEventListener('pointerleave', () => viewer.set({ pointer: undefined }));
}
