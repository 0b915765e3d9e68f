// Draws each side's picture in its `<v4l2-canvas>` element, and reports how that went.

import { computed, effect, signal } from '@preact/signals-core';
import { channelFrame } from '../../src/analysis/inspect/index.js';
import { V4l2CanvasElement } from '../../src/element/index.js';
import type { Actions } from '../session/actions.js';
import type { Side } from '../session/comparison.js';
import type { Session } from '../session/session.js';
import { messageOf, withReadonlySignals } from '../session/signals.js';
import { byId } from '../ui/dom.js';

export type Drawing = ReturnType<typeof drawPictures>;

export function drawPictures({ pictures, frames }: Session, { ensureFullFrame }: Actions) {
  function drawSide(side: Side, id: string) {
    const element = byId(id, V4l2CanvasElement);
    const problem = signal<string>();
    const backend = signal<string>();
    function report(message: string | undefined): void {
      problem.value = message;
      backend.value = element.activeBackend;
    }
    element.addEventListener('error', (event) => report(event.message));
    element.addEventListener('frame', () => report(undefined));

    effect(() => {
      const prepared = pictures[side].value?.prepared;
      const channel = pictures.channel.value;
      if (!prepared) return report(undefined);
      try {
        const frame = (channel && channelFrame(prepared, channel)) || prepared.frame;
        element.backend = prepared.frame.backend;
        element.draw(frame, frame);
      } catch (error) {
        report(messageOf(error));
      }
    });
    effect(() => {
      const isStale = !pictures[side].value || frames.leftProblem.value || problem.value;
      element.classList.toggle('blank', !pictures.plans[side].value);
      element.classList.toggle('stale', Boolean(isStale));
    });
    return withReadonlySignals({ element, problem, backend });
  }
  const left = drawSide('left', 'picture');
  const right = drawSide('right', 'right-picture');

  // Scripts call `readPixels` on the main picture. They must get the full frame, as they would from an element that has
  // its own stream.
  const readDrawnPixels = left.element.readPixels.bind(left.element);
  left.element.readPixels = (options) =>
    pictures.left.peek()?.reduction ? ensureFullFrame().then(() => readDrawnPixels(options)) : readDrawnPixels(options);

  return {
    elements: { left: left.element, right: right.element },
    backend: left.backend,
    /** Why a side cannot be read or drawn. */
    problem: computed(() => pictures.problem.value?.message ?? left.problem.value ?? right.problem.value),
  };
}
