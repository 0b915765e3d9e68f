import type { Plan, PreparedFrame } from '../../src/analysis/inspect/index.js';
import { channelFrame } from '../../src/analysis/inspect/index.js';
import { V4l2CanvasElement } from '../../src/element/index.js';
import { showWhole } from '../session/adapt.js';
import { messageOf, type Side, type Viewer } from '../session/session.js';
import { byId } from '../ui/dom.js';
import { viewportOf } from './target.js';
import { Viewport } from './viewport.js';

/** Below this, unequal pixel widths would show as patterns that are not in the frame. */
const CRISP_FROM = 3;

function draw(element: V4l2CanvasElement, reading: PreparedFrame, channel: string | undefined): void {
  const frame = (channel && channelFrame(reading, channel)) || reading.frame;
  element.backend = reading.frame.backend;
  element.draw(frame, frame);
}

export function place(element: HTMLElement, { picture, hasAlpha }: Plan, viewport: Viewport, area = picture): void {
  const { x: left, y: top, ...size } = viewport.boxOf(area);
  for (const [name, length] of Object.entries({ left, top, ...size })) element.style.setProperty(name, `${length}px`);
  const { cell, view } = viewport;
  const scale = view.zoom * devicePixelRatio;
  element.classList.toggle('crisp', scale >= CRISP_FROM || (cell.width === cell.height && Number.isInteger(scale)));
  element.classList.toggle('see-through', hasAlpha);
}

/** Draws each side's frame, and places it on the stage. */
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

    viewer.watch(['readings', 'channel'], ({ readings, channel }) => {
      const reading = readings?.[side];
      try {
        if (reading) draw(element, reading, channel);
        else report();
      } catch (error) {
        report(messageOf(error));
      }
    });
    viewer.watch(['readings', 'plans', 'sourceProblem', 'drawProblem'], ({ readings, plans, sourceProblem }) => {
      element.classList.toggle('blank', !plans?.[side]);
      element.classList.toggle('stale', !readings?.[side] || Boolean(sourceProblem) || problems.has(side));
    });
    viewer.watch(['plans', 'viewport', 'excerpt'], (now) => {
      const plan = now.plans?.[side];
      const viewport = viewportOf(now, side);
      if (plan && viewport) place(element, plan, viewport, now.excerpt?.area);
      if (now.excerpt?.isReduced) element.classList.remove('crisp');
    });
  }

  // Scripts read the main picture too, and are owed the whole frame as with an element that has a stream of its own.
  const readShown = elements.left.readPixels.bind(elements.left);
  elements.left.readPixels = (options) =>
    viewer.now.excerpt ? showWhole(viewer).then(() => readShown(options)) : readShown(options);

  const measure = () => {
    const { plans, view } = viewer.now;
    const size = { width: stage.clientWidth, height: stage.clientHeight };
    const plan = plans?.left;
    viewer.set({
      viewport:
        plan && new Viewport(size, plan.picture, plan.settings.pixelAspect, view, devicePixelRatio, plan.orientation),
    });
  };
  viewer.watch(['plans', 'view'], measure);
  new ResizeObserver(measure).observe(stage);
}
