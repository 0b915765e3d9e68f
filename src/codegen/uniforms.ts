import { tileGrid } from '../formats/address.js';
import { blockGrid } from '../plan/blocks.js';
import type { Pass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';

type Vector = readonly number[];

interface Uniform {
  name: string;
  type: 'vec4' | 'ivec4';
  count: number;
  /** What the four numbers are, for the reader of a shader. */
  note: string;
  values(plan: Plan, pass: Pass, flipped: boolean): readonly Vector[];
}

const uniform = (
  type: Uniform['type'],
  name: string,
  count: number,
  note: string,
  values: Uniform['values'],
): Uniform => ({
  type,
  name,
  count,
  note,
  values,
});

const weights = (axis: 0 | 1) => (plan: Plan) => {
  const kernel = plan.kernels[axis];
  return Array.from({ length: kernel.taps }, (_, tap) => kernel.weights.map((phase) => phase[tap] ?? 0));
};

/** One block serves every shader in both languages. It is all 4-vectors, which both lay out alike. */
export const UNIFORMS: readonly Uniform[] = [
  uniform(
    'vec4',
    'span',
    1,
    "the viewport's corner and size, in the picture",
    (_, { origin, viewport: v }, flipped) => {
      const [x, y] = [origin[0] + v.x, origin[1] + v.y];
      return [flipped ? [x, y + v.height, v.width, -v.height] : [x, y, v.width, v.height]];
    },
  ),
  uniform('ivec4', 'place', 1, 'origin x, y; 1 to premultiply', (_, pass) => [
    [...pass.origin, Number(pass.premultiply)],
  ]),
  uniform('ivec4', 'viewport', 1, 'first x, y; last x, y', (_, { viewport: v }) => [
    [v.x, v.y, v.x + v.width - 1, v.y + v.height - 1],
  ]),
  uniform('ivec4', 'blocks', 1, "the first block's corner", (plan, pass) => [blockGrid(plan, pass).corner]),
  uniform('vec4', 'texelSize', 4, 'by plane', ({ textures }, { resample }) =>
    (resample ? [resample.input] : textures).map(({ width, height }) => [1 / width, 1 / height]),
  ),
  uniform('vec4', 'scaling', 1, 'ratio, radius, axis, last pixel', (_, { resample: r }) =>
    r ? [[r.from / r.to, Math.max(r.from / r.to, 1), r.axis, r.from - 1]] : [],
  ),
  uniform('vec4', 'matrix', 3, 'rows, with offsets', (plan) => plan.matrix),
  uniform('vec4', 'gamut', 3, 'rows', (plan) => plan.gamut),
  uniform('vec4', 'chromaMap', 2, 'by field: scale x, y; offset x, y', (plan) =>
    plan.windows.map(({ chroma: [x, y] }) => [x.scale, y.scale, x.offset, y.offset]),
  ),
  uniform('vec4', 'chromaBounds', 2, 'by field: first x, y; last x, y', (plan) =>
    plan.windows.map(({ chroma: [x, y] }) => [x.first, y.first, x.last, y.last]),
  ),
  uniform('vec4', 'weightsX', 6, 'by tap, then phase', weights(0)),
  uniform('vec4', 'weightsY', 6, 'by tap, then phase', weights(1)),
  uniform('ivec4', 'mosaic', 2, 'by field: first x, y; last x, y', (plan) =>
    plan.windows.map(({ mosaic: [x, y] }) => [x[0], y[0], x[1], y[1]]),
  ),
  uniform('vec4', 'sensor', 1, 'red, green and blue gain; black level', ({ settings }) => [
    [...settings.whiteBalance, settings.levels.zero],
  ]),
  uniform('ivec4', 'fieldStart', 1, "each field's first row", ({ scan }) => [scan.regions.map(({ start }) => start)]),
  uniform('ivec4', 'bobRows', 1, 'first, last; shift to buffer rows', ({ scan: { bob } }) => [
    [bob.first, bob.last, bob.shift],
  ]),
  uniform(
    'ivec4',
    'tiles',
    2,
    "by plane: across, down; mask and shift of the texture's width",
    ({ layout, textures }) =>
      layout.slice(0, 2).map((plane, index) => {
        const { across, down } = tileGrid(plane);
        const width = textures[index]?.width ?? 1;
        return [across, down, width - 1, Math.log2(width)];
      }),
  ),
];

export const UNIFORM_BYTES = 16 * UNIFORMS.reduce((sum, { count }) => sum + count, 0);

/** The block's bytes for a pass. `flipped` is for a target whose last row is at -1 in clip space. */
export function packUniforms(plan: Plan, pass: Pass, flipped = false): ArrayBuffer {
  const buffer = new ArrayBuffer(UNIFORM_BYTES);
  const views = { vec4: new Float32Array(buffer), ivec4: new Int32Array(buffer) };
  let slot = 0;
  for (const { type, count, values } of UNIFORMS) {
    for (const [i, vector] of values(plan, pass, flipped).entries()) views[type].set(vector, 4 * (slot + i));
    slot += count;
  }
  return buffer;
}

/** The block's members, one a line, with their notes aligned. */
export function declareUniforms(member: (uniform: Uniform) => string): string {
  const width = Math.max(...UNIFORMS.map((each) => member(each).length));
  return UNIFORMS.map((each) => `  ${member(each).padEnd(width)} // ${each.note}`).join('\n');
}
