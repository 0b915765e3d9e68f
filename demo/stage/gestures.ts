import { clipToPicture, contains, type FramePoint } from '../../src/analysis/inspect/index.js';
import { reveal } from '../panel/panel.js';
import type { Side } from '../session/comparison.js';
import { byId } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';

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
export function handleGestures({ view, pictures: { plans }, actions, stage }: Viewer): void {
  const { element, viewports, pointOf, sideAt } = stage;
  const pointers = new Map<number, FramePoint>();
  let isDragging = false;
  /** The side of the split view on which the press began. */
  let side: Side = 'left';
  let isMarkingRegion = false;

  const zoom = (event: WheelEvent) => {
    const viewport = viewports[sideAt(pointOf(event))].value;
    if (!viewport) return;
    event.preventDefault();
    // Browsers report a trackpad pinch as small wheel events with Ctrl held. A non-zero `deltaMode` means that the
    // delta is in lines or pages instead of pixels.
    const pixelsPerDoubling = event.ctrlKey ? 70 : 240;
    const doublings = -event.deltaY / (event.deltaMode ? 6 : pixelsPerDoubling);
    view.zoomTo(viewport.zoomed(viewport.view.zoom * 2 ** doublings, pointOf(event)));
  };
  element.addEventListener('wheel', zoom, { passive: false });

  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    isDragging = pointers.size > 1;
    if (!isDragging) side = sideAt(pointOf(event));
    isMarkingRegion = !isDragging && (event.shiftKey || view.tool.value === 'region');
  });

  element.addEventListener('pointermove', (event) => {
    const point = pointOf(event);
    const last = pointers.get(event.pointerId);
    const viewport = viewports[side].value;
    const plan = plans[side].value;
    if (!last || !viewport || (!isDragging && distance([last, point]) < DRAG_THRESHOLD)) return;
    isDragging = true;
    if (isMarkingRegion) return view.markRegion(plan && clipToPicture(plan, viewport.pixelsBetween(last, point)));
    element.classList.add('dragging');
    const before = [...pointers.values()];
    const after = [...pointers.set(event.pointerId, point).values()];
    const from = centroid(before);
    const to = centroid(after);
    const zoomed = viewport.zoomed(
      viewport.view.zoom * (distance(before) ? distance(after) / distance(before) : 1),
      from,
    );
    view.zoomTo(viewport.withView(zoomed).panned(to.x - from.x, to.y - from.y));
  });

  const release = (event: PointerEvent) => {
    const probe = view.probe.value;
    const viewport = viewports[side].value;
    const plan = plans[side].value ?? plans.left.value;
    if (!pointers.delete(event.pointerId)) return;
    element.classList.remove('dragging');
    if (isMarkingRegion && isDragging) {
      // The region tool turns itself off after one drag, so that the next drag pans.
      view.selectTool(undefined);
      reveal(byId('region'));
    }
    if (isDragging || event.type !== 'pointerup' || !viewport || !plan) return;
    const pixel = viewport.pixelAt(pointOf(event));
    if (view.tool.value === 'grey' && plan.format.model === 'bayer') return actions.pickGrey(pixel);
    const isAlreadyPinned = pixel.x === probe?.x && pixel.y === probe.y;
    view.pinProbe(contains(plan, pixel) && !isAlreadyPinned ? pixel : undefined);
  };
  element.addEventListener('pointerup', release);
  element.addEventListener('pointercancel', release);
}
