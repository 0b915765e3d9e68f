// The geometry of the stage, which is the area of the page that shows the picture: each side's viewport, and which side
// and frame pixel lie under a point.

import { computed, type ReadonlySignal, signal } from '@preact/signals-core';
import type { FramePoint } from '../../src/analysis/inspect/index.js';
import type { Size } from '../../src/geometry.js';
import { SIDES, type Side } from '../session/comparison.js';
import type { Session } from '../session/session.js';
import { withReadonlySignals } from '../session/signals.js';
import { byId } from '../ui/dom.js';
import { Viewport } from './viewport.js';

/** The zoom at which sample positions appear, in CSS pixels per frame pixel. Below it, they would hide the picture. */
const MIN_SITES_ZOOM = 20;

export function createStage(
  { pictures: { plans }, view, comparison }: Session,
  showsDifference: ReadonlySignal<boolean>,
) {
  const element = byId('stage');
  const measure = (): Size => ({ width: element.clientWidth, height: element.clientHeight });
  const size = signal(measure());
  new ResizeObserver(() => {
    size.value = measure();
  }).observe(element);

  const pointOf = ({ clientX, clientY }: MouseEvent): FramePoint => {
    const { left, top } = element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const pointer = signal<FramePoint>();
  element.addEventListener('pointermove', (event) => {
    if (event.pointerType !== 'touch') pointer.value = pointOf(event);
  });
  element.addEventListener('pointerleave', () => {
    pointer.value = undefined;
  });

  const viewport = computed(() => {
    if (!plans.left.value) return undefined;
    const { picture, settings, orientation } = plans.left.value;
    return new Viewport(size.value, picture, settings.pixelAspect, view.zoom.value, devicePixelRatio, orientation);
  });
  /** Both sides share the pan and zoom, but each has its own rotation and flip. */
  const viewports = {
    left: viewport,
    right: computed(() => viewport.value?.withView(viewport.value.view, plans.right.value?.orientation)),
  };

  /** The x position where the right side begins, in CSS pixels, or infinity if no right side is shown. */
  const divider = computed(() =>
    comparison.isOn.value && !showsDifference.value ? comparison.split.value * size.value.width : Infinity,
  );
  const sideAt = ({ x }: FramePoint): Side => (x > divider.value ? 'right' : 'left');

  return withReadonlySignals({
    element,
    size,
    viewport,
    viewports,
    divider,
    /** Returns an event's position in CSS pixels from the stage's top-left corner. */
    pointOf,
    sideAt,

    /** Whether the zoom is high enough to mark the sample positions. */
    fitsSites: computed(() => {
      const { width = 0, height = 0 } = viewport.value?.pixelSize ?? {};
      return Math.min(width, height) >= MIN_SITES_ZOOM;
    }),

    /**
     * The pixel that the probe is pinned to, or else the one under the mouse. The result also has the position of the
     * pixel's centre on the stage, and the side that shows it.
     */
    probeTarget: computed(() => {
      const pointerSide = pointer.value && sideAt(pointer.value);
      const pixel =
        view.probe.value ?? (pointer.value && viewports[pointerSide ?? 'left'].value?.pixelAt(pointer.value));
      if (!pixel) return undefined;
      const targets = SIDES.flatMap((side) => {
        const stagePoint = viewports[side].value?.toStage({ x: pixel.x + 0.5, y: pixel.y + 0.5 });
        return stagePoint ? [{ pixel, stagePoint, side }] : [];
      });
      // If the sides have different orientations, a pixel may be visible on both or on neither.
      const visible = targets.filter(({ stagePoint, side }) => sideAt(stagePoint) === side);
      return visible.find(({ side }) => side === pointerSide) ?? visible[0] ?? targets[0];
    }),
  });
}
