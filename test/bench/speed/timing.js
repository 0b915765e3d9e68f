import { caseNamed } from './cases';
import { canvasPixels, expectedAt, framesAt, psnr } from './pictures';

const WARM_UP = 3;
/** The test scene through 4-bit YUV or 4:1:0 is above this; a blank canvas or the frame before is under 10. */
const LEAST_PSNR = 18;

export const quantile = (values, q) => values.toSorted((a, b) => a - b)[Math.round(q * (values.length - 1))];
export const nextTask = () => new Promise((resolve) => setTimeout(resolve));

function lumaOf(rgba) {
  return rgba.map((_, i) => {
    const at = i & ~3;
    return 16 + (219 / 255) * (0.299 * rgba[at] + 0.587 * rgba[at + 1] + 0.114 * rgba[at + 2]);
  });
}

/** So that nothing wins by drawing nothing. It comes after the timing, in which a context could have been lost. */
function checkPicture({ name, size, view, contender, frames, lumaOnly }) {
  contender.draw(frames[0]);
  contender.draw(frames[1]);
  const { data } = expectedAt(size, view);
  const quality = psnr(canvasPixels(contender.canvas), lumaOnly ? lumaOf(data) : data);
  if (!(quality >= LEAST_PSNR)) throw new Error(`${name} at ${size} drew a wrong picture: ${quality.toFixed(1)} dB.`);
}

/**
 * Times `[name, size, view?]` cases from bytes in memory to finished on the GPU. They take turns, a frame each, so that a busy
 * moment falls on all alike. Gives each one's median, its spread (interquartile range over median) and its time in `draw`.
 */
export async function timeInTurn(wanted, rounds) {
  const runs = [];
  for (const [name, size, view] of wanted) {
    const each = caseNamed(name);
    const frames = framesAt(size, each.format);
    runs.push({ ...each, size, view, frames, contender: await each.open(frames[0], view), total: [], blocking: [] });
  }
  for (let round = 0; round < WARM_UP + rounds; round++) {
    for (const { contender, frames, total, blocking } of runs) {
      await nextTask();
      const start = performance.now();
      contender.draw(frames[round % 2]);
      const returned = performance.now();
      await contender.finish();
      if (round < WARM_UP) continue;
      total.push(performance.now() - start);
      blocking.push(returned - start);
    }
  }
  for (const run of runs) if (!run.blank) checkPicture(run);
  return runs.map(({ name, size, contender, total, blocking }) => {
    contender.close?.();
    const median = quantile(total, 0.5);
    return {
      name,
      size,
      median,
      spread: (quantile(total, 0.75) - quantile(total, 0.25)) / median,
      blocking: quantile(blocking, 0.5),
    };
  });
}
