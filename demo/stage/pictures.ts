// Draws each side's frame in its `<v4l2-canvas>` element, and positions the elements on the stage, which is the area of
// the page that shows the picture.

import type { Plan, PreparedFrame } from '../../src/analysis/inspect/index.js';
import { channelFrame } from '../../src/analysis/inspect/index.js';
import { V4l2CanvasElement } from '../../src/element/index.js';
import { messageOf, type Side, type Viewer } from '../session/session.js';
import { ensureFullFrame } from '../session/view-request.js';
import { byId } from '../ui/dom.js';
import { viewportOf } from './hit-test.js';
import { Viewport } from './viewport.js';

/**
 * The scale, in device pixels per frame pixel, from which pixels are always drawn as sharp blocks. At a smaller
 * fractional scale, their unequal widths would show as patterns that are not in the frame.
 */
const MIN_CRISP_SCALE = 3;

function draw(element: V4l2CanvasElement, prepared: PreparedFrame, channel: string | undefined): void {
  const frame = (channel && channelFrame(prepared, channel)) || prepared.frame;
  element.backend = prepared.frame.backend;
  element.draw(frame, frame);
}

/** Positions and sizes an element so that it covers `area` of the picture. */
export function placeOnStage(
  element: HTMLElement,
  { picture, hasAlpha }: Plan,
  viewport: Viewport,
  area = picture,
): void {
  const { x: left, y: top, ...size } = viewport.boxOf(area);
  for (const [name, length] of Object.entries({ left, top, ...size })) element.style.setProperty(name, `${length}px`);
  const { pixelSize, view } = viewport;
  const scale = view.zoom * devicePixelRatio;
  element.classList.toggle(
    'crisp',
    scale >= MIN_CRISP_SCALE || (pixelSize.width === pixelSize.height && Number.isInteger(scale)),
  );
  element.classList.toggle('see-through', hasAlpha);
}

export function showPictures(viewer: Viewer): void {
  const stage = byId('stage');
  const elements = { left: byId('picture', V4l2CanvasElement), right: byId('right-picture', V4l2CanvasElement) };
  const problems = new Map<Side, string>();

  for (const side of ['left', 'right'] as const) {
    const element = elements[side];
    const report = (problem?: string) => {
      if (problem) problems.set(side, problem);
      else problems.delete(side);
      viewer.set({ drawProblem: [...problems.values()][0], backend: elements.left.activeBackend });
    };
    element.addEventListener('error', (event) => report(event.message));
    element.addEventListener('frame', () => report());

    viewer.watch(['preparedFrames', 'channel'], ({ preparedFrames, channel }) => {
      const prepared = preparedFrames?.[side];
      try {
        if (prepared) draw(element, prepared, channel);
        else report();
      } catch (error) {
        report(messageOf(error));
      }
    });
    viewer.watch(
      ['preparedFrames', 'plans', 'sourceProblem', 'drawProblem'],
      ({ preparedFrames, plans, sourceProblem }) => {
        element.classList.toggle('blank', !plans?.[side]);
        element.classList.toggle('stale', !preparedFrames?.[side] || Boolean(sourceProblem) || problems.has(side));
      },
    );
    viewer.watch(['plans', 'viewport', 'reduction'], (session) => {
      const plan = session.plans?.[side];
      const viewport = viewportOf(session, side);
      if (plan && viewport) placeOnStage(element, plan, viewport, session.reduction?.area);
      if (session.reduction?.isDownscaled) element.classList.remove('crisp');
    });
  }

  // Scripts call `readPixels` on the main picture. They must get the full frame, as they would from an element that has
  // its own stream.
  const readDrawnPixels = elements.left.readPixels.bind(elements.left);
  elements.left.readPixels = (options) =>
    viewer.state.reduction ? ensureFullFrame(viewer).then(() => readDrawnPixels(options)) : readDrawnPixels(options);

  const updateViewport = () => {
    const { plans, view } = viewer.state;
    const size = { width: stage.clientWidth, height: stage.clientHeight };
    const plan = plans?.left;
    viewer.set({
      viewport:
        plan && new Viewport(size, plan.picture, plan.settings.pixelAspect, view, devicePixelRatio, plan.orientation),
    });
  };
  viewer.watch(['plans', 'view'], updateViewport);
  new ResizeObserver(updateViewport).observe(stage);
}
