// Positions and sizes the pictures on the stage.

import { effect } from '@preact/signals-core';
import type { Plan } from '../../src/analysis/inspect/index.js';
import { SIDES } from '../session/comparison.js';
import type { Picture } from '../session/picture.js';
import { computedByValue } from '../session/signals.js';
import { byId } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';
import type { Viewport } from './viewport.js';

/**
 * The scale, in device pixels per frame pixel, from which pixels are always drawn as sharp blocks. At a smaller
 * fractional scale, their unequal widths would show as patterns that are not in the frame.
 */
const MIN_CRISP_SCALE = 3;

function place(element: HTMLElement, plan?: Plan, viewport?: Viewport, reduction?: Picture['reduction']): void {
  if (!plan || !viewport) return;
  const { x: left, y: top, ...size } = viewport.boxOf(reduction?.area ?? plan.picture);
  for (const [name, length] of Object.entries({ left, top, ...size })) element.style.setProperty(name, `${length}px`);
  const { pixelSize, view } = viewport;
  const scale = view.zoom * devicePixelRatio;
  const isCrisp = scale >= MIN_CRISP_SCALE || (pixelSize.width === pixelSize.height && Number.isInteger(scale));
  element.classList.toggle('crisp', isCrisp && !reduction?.isDownscaled);
  element.classList.toggle('see-through', plan.hasAlpha);
}

export function placePictures({ pictures, comparison, drawing, difference, stage }: Viewer): void {
  const reduction = computedByValue(() => pictures.left.value?.reduction);
  for (const side of SIDES)
    effect(() =>
      place(drawing.elements[side], pictures.plans[side].value, stage.viewports[side].value, reduction.value),
    );
  effect(() => {
    byId('right-pane').hidden = !comparison.isOn.value;
    byId('difference-pane').hidden = !difference.isShown.value;
    if (difference.isShown.value) place(difference.canvas, pictures.plans.left.value, stage.viewport.value);
  });
}
