import { compare, differencePicture } from '../../src/analysis/inspect/index.js';
import { V4l2CanvasElement } from '../../src/element/index.js';
import { isPlaying, messageOf, type Session, showsDifference, type Viewer } from '../session/session.js';
import { byId } from '../ui/dom.js';
import { PLAYING_INTERVAL_MS } from '../ui/throttle.js';
import { placeOnStage } from './pictures.js';

const hasBothSides = ({ preparedFrames, sourceProblem, drawProblem }: Session) =>
  Boolean(preparedFrames?.right && !sourceProblem && !drawProblem);

/**
 * Measures the difference between the two sides of the split view as they are drawn, and draws the difference picture
 * over them if the user has turned it on.
 */
export function showDifference(viewer: Viewer): void {
  const canvas = byId('difference-picture', HTMLCanvasElement);
  const left = byId('picture', V4l2CanvasElement);
  const right = byId('right-picture', V4l2CanvasElement);
  let isBusy = false;
  let needsRerun = false;

  async function measure({ gain }: Session): Promise<Session['comparison']> {
    try {
      const [a, b] = await Promise.all([left.readPixels(), right.readPixels()]);
      const comparison = compare(a, b);
      if (gain === undefined) return comparison;
      const { width, height, data } = differencePicture(a, b, gain);
      Object.assign(canvas, { width, height })
        .getContext('2d')
        ?.putImageData(new ImageData(data, width, height), 0, 0);
      return { ...comparison, gain };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }

  viewer.watch(['preparedFrames', 'channel', 'gain', 'sourceProblem', 'drawProblem'], async (session) => {
    if (!hasBothSides(session)) viewer.set({ comparison: undefined });
    needsRerun = true;
    if (isBusy) return;
    for (isBusy = true; needsRerun && hasBothSides(viewer.state); ) {
      needsRerun = false;
      const comparison = await measure(viewer.state);
      if (hasBothSides(viewer.state)) viewer.set({ comparison });
      const delayMs = isPlaying(viewer.state) && viewer.state.gain === undefined ? PLAYING_INTERVAL_MS : 0;
      await new Promise((resolve) => setTimeout(resolve, delayMs));
    }
    isBusy = false;
  });

  viewer.watch(['comparison', 'gain', 'plans', 'viewport'], (session) => {
    const isShown = showsDifference(session);
    byId('difference-pane').hidden = !isShown;
    if (isShown && session.plans?.left && session.viewport) placeOnStage(canvas, session.plans.left, session.viewport);
  });
}
