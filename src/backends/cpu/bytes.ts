import { rowAddresses } from '../../formats/address.js';
import type { Job } from '../../plan/plan.js';
import { tapsAt } from './chroma.js';

/** Colours are fixed point, with this many bits after the point. */
const POINT = 16;
/** Chroma is blended in whole numbers: each axis's weights are exact in eighths. */
const EIGHTHS = 8;

/** A channel whose samples along a row are bytes, `step` apart. */
interface Lane {
  data: Uint8Array;
  step: number;
  start(y: number): number;
}

function laneOf({ plan, planes }: Job, channel: number, left: number): Lane {
  const component = plan.format.components[channel] ?? plan.format.components[0];
  const { index, group } = component.plane;
  const addresses = rowAddresses(component, plan.layout[index]!, left, 1);
  return {
    data: planes[index]!,
    step: group.columns / component.columns.length,
    start(y) {
      const { base, offsets } = addresses(y)[0]!.bytes[0]!;
      return base + offsets[0]!;
    },
  };
}

/** Whether a plan is plain enough for {@link convertBytes}: what cameras give, with default options. */
export function isPlainBytes({ plan: { format, steps, textures, matrix } }: Job): boolean {
  const evenlySpaced = format.components.every(({ columns, plane }) =>
    columns.every((column, i) => column === columns[0]! + (i * plane.group.columns) / columns.length),
  );
  return (
    evenlySpaced &&
    textures[0]!.texel.normalized &&
    !format.planes[0]!.tiling &&
    (steps.chromaFilter === undefined || steps.chromaFilter === 'nearest' || steps.chromaFilter === 'bilinear') &&
    !steps.demosaic &&
    !steps.transfer &&
    steps.signal === 'rgb' &&
    steps.scan === 'frame' &&
    steps.alpha === 'opaque' &&
    // Narrow levels can make a gain that fixed point cannot hold.
    matrix.every((row) => row.every((value, i) => Math.abs(value) < (i < 3 ? 0.1 : 25)))
  );
}

const clamp = (value: number) => Math.min(Math.max(value, 0), 255);

/** Opaque RGBA, as a little-endian word, from fixed point. */
function pack(r: number, g: number, b: number): number {
  if ((r | g | b) >>> (POINT + 8) === 0) return (r >> POINT) | ((g >> POINT) << 8) | (b & 0xff0000) | 0xff000000;
  return clamp(r >> POINT) | (clamp(g >> POINT) << 8) | (clamp(b >> POINT) << 16) | 0xff000000;
}

/** The general path's result for 8-bit formats, in whole numbers and one sweep a row. */
export function convertBytes(job: Job, target: Uint8ClampedArray): void {
  const { picture, matrix, windows, kernels } = job.plan;
  const { width } = picture;
  const [across, down] = windows[0].chroma;
  const out = new Int32Array(target.buffer, target.byteOffset, width * picture.height);
  const fixed = matrix.flatMap((row) =>
    row.map((value, i) => Math.round((value * 255 + (i === 3 ? 0.5 : 0)) * 2 ** POINT)),
  );
  const [ry, ru, rv, r0, gy, gu, gv, g0, by, bu, bv, b0] = fixed as number[] &
    Record<0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11, number>;
  const [luma, cb, cr] = [laneOf(job, 0, picture.x), laneOf(job, 1, across.first), laneOf(job, 2, across.first)];
  const count = across.last - across.first + 1;
  const blended = new Int32Array(count + 1);
  const left = new Int32Array(width);
  const share = new Int32Array(width);
  for (let x = 0; x < width; x++) {
    const { samples, weights } = tapsAt(picture.x + x, across, kernels[0]);
    left[x] = samples[0]! - across.first;
    share[x] = samples[1] === samples[0] ? 0 : EIGHTHS * (weights[1] ?? 0);
  }

  for (let y = 0; y < picture.height; y++) {
    const { samples, weights } = tapsAt(picture.y + y, down, kernels[1]);
    const lower = EIGHTHS * (weights[1] ?? 0);
    const [u0, u1, v0, v1] = [
      cb.start(samples[0]!),
      cb.start(samples.at(-1)!),
      cr.start(samples[0]!),
      cr.start(samples.at(-1)!),
    ];
    for (let i = 0, at = 0; i < count; i++, at += cb.step) {
      blended[i] =
        (EIGHTHS - lower) * (cb.data[u0 + at]! | (cr.data[v0 + at]! << 16)) +
        lower * (cb.data[u1 + at]! | (cr.data[v1 + at]! << 16));
    }
    for (let x = 0, at = luma.start(picture.y + y), o = y * width; x < width; x++, at += luma.step) {
      const pair = (EIGHTHS - share[x]!) * blended[left[x]!]! + share[x]! * blended[left[x]! + 1]!;
      const u = pair & 0xffff;
      const v = pair >> 16;
      const l = luma.data[at]!;
      out[o++] = pack(
        ry * l + r0 + (((ru * u + rv * v) / 64) | 0),
        gy * l + g0 + (((gu * u + gv * v) / 64) | 0),
        by * l + b0 + (((bu * u + bv * v) / 64) | 0),
      );
    }
  }
}
