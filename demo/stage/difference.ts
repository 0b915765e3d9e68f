import { compare, differencePicture } from '../../src/analysis/inspect/index.js';
import { V4l2CanvasElement } from '../../src/element/index.js';
import { isPlaying, messageOf, type Session, showsDifference, type Viewer } from '../session/session.js';
import { byId } from '../ui/dom.js';
import { PLAYING_INTERVAL_MS } from '../ui/paced.js';
import { place } from './pictures.js';

const hasBothSides = ({ readings, sourceProblem, drawProblem }: Session) =>
  Boolean(readings?.right && !sourceProblem && !drawProblem);

/** Measures how the split's two sides differ as they are drawn, and draws the difference over them. */
export function showDifference(viewer: Viewer): void {
  const canvas = byId('difference-picture', HTMLCanvasElement);
  const left = byId('picture', V4l2CanvasElement);
  const right = byId('right-picture', V4l2CanvasElement);
  let busy = false;
  let again = false;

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

  viewer.watch(['readings', 'channel', 'gain', 'sourceProblem', 'drawProblem'], async (now) => {
    if (!hasBothSides(now)) viewer.set({ comparison: undefined });
    again = true;
    if (busy) return;
    for (busy = true; again && hasBothSides(viewer.now); ) {
      again = false;
      const comparison = await measure(viewer.now);
      if (hasBothSides(viewer.now)) viewer.set({ comparison });
      const rest = isPlaying(viewer.now) && viewer.now.gain === undefined ? PLAYING_INTERVAL_MS : 0;
      await new Promise((done) => setTimeout(done, rest));
    }
    busy = false;
  });

  viewer.watch(['comparison', 'gain', 'plans', 'viewport'], (now) => {
    const shown = showsDifference(now);
    byId('difference-pane').hidden = !shown;
    if (shown && now.plans?.left && now.viewport) place(canvas, now.plans.left, now.viewport);
  });
}
