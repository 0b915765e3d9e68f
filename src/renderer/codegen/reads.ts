import { decoding, sampleAddress } from '../../formats/address.js';
import type { Component, Format } from '../../formats/format.js';
import { Int } from '../../formats/int.js';
import type { BitField, Place } from '../../formats/packings.js';
import { findOperation, type Operation } from '../plan/operations.js';
import type { Pass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import { planeName } from '../plan/resources.js';
import type { Texel, TexturePlan } from '../plan/textures.js';
import { Body } from './body.js';
import { type Dialect, float, operand } from './dialect.js';
import type { Template } from './template.js';

const NAMES = {
  yuv: ['y', 'cb', 'cr', 'a'],
  rgb: ['r', 'g', 'b', 'a'],
  hsv: ['h', 's', 'v'],
  luma: ['y'],
  bayer: ['code'],
};

/** One channel of a texel. A choice of two is a select, since some compilers make a branch of a variable index. */
function channelOf(body: Body, texel: string, channel: Int, variables: Record<string, string>): string {
  const swizzle = (index: number) => `${texel}.${'rgba'[index]}`;
  if (channel.isConstant) return swizzle(channel.constant);
  const [step, atom] = channel.terms[0] ?? [];
  if (channel.terms.length > 1 || !step || atom?.op !== 'mod' || atom.by !== 2)
    return `${texel}[${body.print(channel, variables)}]`;
  const even = `${operand(body.print(atom.a.mod(2), variables))} == 0`;
  return body.dialect.select(even, swizzle(channel.constant), swizzle(channel.constant + step));
}

/** The name of the function that reads one texel of an input: `fetchPlane0` for `plane0`. */
export const fetchName = (input: string) => `fetch${input.replace(/^./, (letter) => letter.toUpperCase())}`;

export function fetchTexel(dialect: Dialect, input: string, type: Texel['type']): string {
  const centre = `(${dialect.make('vec2', 'at')} + 0.5) * ${dialect.uniform(`${input}TexelSize`)}.xy`;
  const body = [`return ${dialect.fetch(input, 'at', centre, type)};`];
  return dialect.fn(type === 'uint' ? 'ivec4' : 'vec4', fetchName(input), { at: 'ivec2' }, body);
}

type Upsampling = Pick<Operation<'upsampleChroma'>, 'filter' | 'gpuMethod'>;

/** Whether this filter starts from the chroma sample that `readPixel` gives. In packed formats that costs no extra fetch. */
export const readsOwnChroma = (format: Format, { filter, gpuMethod }: Upsampling) =>
  format.divisors[1] === 1 && gpuMethod === 'shader' && (filter === 'nearest' || filter === 'bilinear');

/** Writes what reads a component's code at `p`, or at `x`, `y`, and gives the name of the float that holds it. */
function readComponent(body: Body, { format, textures }: Plan, component: Component, x?: Int, y?: Int): string {
  const { dialect } = body;
  const { index, tiling } = component.plane;
  const { texel } = textures[index] as TexturePlan;
  const grid = `${dialect.uniform('spans')}[${index}]`;
  const variables = { x: 'p.x', y: 'p.y', across: `${grid}.x`, down: `${grid}.y` };

  const readWord = ({ column, row }: Place): string => {
    const left = body.print(column.div(texel.channels), variables);
    let at = dialect.make('ivec2', left, body.print(row, variables)).replace(/^\w+\(p\.x, p\.y\)$/, 'p');
    if (tiling) {
      const folded = body.local('int', 'at', left);
      at = dialect.make('ivec2', `${folded} & ${grid}.z`, `${folded} >> ${dialect.shiftCount(`${grid}.w`)}`);
    }
    const name = body.local(
      texel.type === 'unorm' ? 'vec4' : 'ivec4',
      'texel',
      `${fetchName(planeName(index))}(${at})`,
    );
    return channelOf(body, name, column.mod(texel.channels), variables);
  };
  const join = (high: string, low: string, lowBits: number) =>
    `(${operand(high)} << ${dialect.shiftCount(lowBits)}) | ${operand(low)}`;
  const readField = ({ words, shift, bits }: BitField): string => {
    const wordBits = 8 * texel.wordBytes;
    let value = words.map(readWord).reduce((high, low) => join(high, low, wordBits));
    if (words.length > 1) value = body.local('int', 'word', value);
    if (!shift.isConstant || shift.constant > 0) {
      value = `${value} >> ${dialect.shiftCount(shift.isConstant ? shift.constant : body.print(shift, variables))}`;
    }
    // The top field of a word needs no mask, unless the word is wide enough to have a sign.
    const size = words.length * wordBits;
    const isTop = shift.isConstant && shift.constant + bits === size && (size < 32 || bits === 32);
    return isTop ? value : `${operand(value)} & ${2 ** bits - 1}`;
  };

  const fields = sampleAddress(component, x, y);
  const decoded = decoding(component, x);
  const pieces = () => fields.map((field, i) => [`piece${i}`, body.local('int', 'piece', readField(field))]);
  const code = decoded
    ? body.print(decoded, { ...variables, ...Object.fromEntries(pieces()) })
    : fields.reduce((high, field) => (high ? join(high, readField(field), field.bits) : readField(field)), '');
  const name = NAMES[format.model][component.channel] ?? 'code';
  if (component.plane.packing.float) return body.local('float', name, `positiveFloat(${code})`);
  return body.local('float', name, texel.type === 'unorm' ? `255.0 * ${code}` : dialect.make('float', code));
}

/** `readPixel(p)`: a pixel's own codes, and alpha in 0..1. */
function readPixel(dialect: Dialect, { plan, operations }: Pass): string {
  const { format } = plan;
  const upsampling = findOperation(operations, 'upsampleChroma');
  const withChroma = upsampling ? readsOwnChroma(format, upsampling) : format.divisors[0] === 1;
  const body = new Body(dialect);
  const values = [0, 1, 2, 3].map((channel) => {
    const component = format.components[channel];
    if (channel === 0) return readComponent(body, plan, format.components[0]);
    if (channel < 3) {
      const x = Int.variable('x').div(format.divisors[0]);
      return component && withChroma ? readComponent(body, plan, component, x) : '0.0';
    }
    if (!component || !plan.hasAlpha) return '1.0';
    return `${readComponent(body, plan, component)} / ${float(2 ** component.bits - 1)}`;
  });
  return dialect.fn('vec4', 'readPixel', { p: 'ivec2' }, [...body.lines, `return ${dialect.make('vec4', ...values)};`]);
}

/** A function that gives several codes at once, so that those in one texel share its fetch. */
export function readMany(dialect: Dialect, plan: Plan, name: string, samples: [Component, x?: Int, y?: Int][]): string {
  const body = new Body(dialect);
  const type = samples.length === 4 ? 'vec4' : 'vec2';
  const values = samples.map((sample) => readComponent(body, plan, ...sample));
  return dialect.fn(type, name, { p: 'ivec2' }, [...body.lines, `return ${dialect.make(type, ...values)};`]);
}

/** `chromaOf(at, field)`: a chroma sample, where a woven field counts only its own rows. */
function chromaOf(dialect: Dialect, { fieldLayout }: Plan): string {
  const at =
    fieldLayout.rowStep > 1
      ? dialect.make('ivec2', 'at.x', `2 * at.y + ${dialect.uniform('fieldStart')}[field]`)
      : 'at';
  return dialect.fn('vec2', 'chromaOf', { at: 'ivec2', field: 'int' }, [`return readChroma(${at});`]);
}

/** `sampleChroma(at)`: chroma codes through the linear sampler, for planes with one chroma sample in each texel. */
function sampleChroma(dialect: Dialect, format: Format): string {
  const body = new Body(dialect);
  const values = format.components.slice(1, 3).map(({ plane, columns }) => {
    const texel = body.local('vec4', 'texel', dialect.sample(planeName(plane.index), 'at'));
    return `${texel}.${'rgba'[columns[0] ?? 0]}`;
  });
  const result = `return 255.0 * ${dialect.make('vec2', ...values)};`;
  return dialect.fn('vec2', 'sampleChroma', { at: 'vec2' }, [...body.lines, result]);
}

/** `positiveFloat(bits)`. It tests the bits and not the float, because compilers assume that there is no NaN. */
function positiveFloat(dialect: Dialect): string {
  const finite = dialect.select('bits > 0 && bits < 0x7f800000', 'bits', '0');
  // The limit keeps a transfer curve's power of the value finite.
  return dialect.fn('float', 'positiveFloat', { bits: 'int' }, [`return min(${dialect.floatFromBits(finite)}, 1e9);`]);
}

/** The constants and the functions through which the hand-written filters read a frame. */
function frameReads(dialect: Dialect, pass: Pass): string[] {
  const { plan } = pass;
  const { format, samplingBounds, fieldLayout } = plan;
  const chroma = format.components.slice(1, 3).map((component): [Component] => [component]);
  return [
    dialect.constant('ivec2', 'TAPS', dialect.make('ivec2', ...samplingBounds[0].kernels.map((kernel) => kernel.taps))),
    dialect.constant('vec2', 'DIVISORS', dialect.make('vec2', ...format.divisors.map(float))),
    dialect.constant('ivec2', 'PITCH', dialect.make('ivec2', 1, fieldLayout.rowStep)),
    dialect.constant('ivec2', 'RED', dialect.make('ivec2', ...format.red)),
    positiveFloat(dialect),
    readPixel(dialect, pass),
    sampleChroma(dialect, format),
    chromaOf(dialect, plan),
    readMany(dialect, plan, 'readChroma', chroma),
  ];
}

/** The template of a pass that reads the frame's planes. `purpose` ends its title. */
export function frameTemplate(pass: Pass, purpose: string, definitions: Template['definitions']): Template {
  const { format, hasAlpha, fieldLayout, samplingBounds } = pass.plan;
  const { family, depth, subsampling } = format.info;
  const name = format.override ? `${format.info.name} (${format.override})` : format.info.name;
  const usesSampler = findOperation(pass.operations, 'upsampleChroma')?.gpuMethod === 'sampler';
  return {
    key: [name, hasAlpha, fieldLayout.rowStep, samplingBounds.length].join(' '),
    title: `${name}: ${family}, ${depth} bits${subsampling === '4:4:4' ? '' : `, ${subsampling}`}${purpose}`,
    filtered: usesSampler ? [planeName(1), planeName(2)] : [],
    definitions: (dialect) => [...frameReads(dialect, pass), ...definitions(dialect)],
  };
}
