// Generates the shader functions that read a format's samples from its plane textures. The address of each sample comes
// from `formats/address.ts`, and is printed here as integer arithmetic.

import { decodeExpression, sampleAddress } from '../../formats/address.js';
import type { Component, Format } from '../../formats/format.js';
import { Int } from '../../formats/int.js';
import type { BitField, WordPosition } from '../../formats/packings.js';
import { findOperation, type Operation } from '../plan/operations.js';
import type { Pass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import { planeName } from '../plan/resources.js';
import type { Texel, TexturePlan } from '../plan/textures.js';
import { FunctionBody } from './body.js';
import { type Dialect, float, operand } from './dialect.js';
import type { Template } from './template.js';

const CHANNEL_NAMES = {
  yuv: ['y', 'cb', 'cr', 'a'],
  rgb: ['r', 'g', 'b', 'a'],
  hsv: ['h', 's', 'v'],
  luma: ['y'],
  bayer: ['code'],
};

/**
 * Returns an expression for one channel of a texel. A choice between two channels is written as a select, because some
 * compilers turn a variable index into a branch.
 */
function channelOf(body: FunctionBody, texel: string, channel: Int, variables: Record<string, string>): string {
  const swizzle = (index: number) => `${texel}.${'rgba'[index]}`;
  if (channel.isConstant) return swizzle(channel.constant);
  const [step, atom] = channel.terms[0] ?? [];
  if (channel.terms.length > 1 || !step || atom?.op !== 'mod' || atom.by !== 2)
    return `${texel}[${body.print(channel, variables)}]`;
  const even = `${operand(body.print(atom.a.mod(2), variables))} == 0`;
  return body.dialect.select(even, swizzle(channel.constant), swizzle(channel.constant + step));
}

/** Returns the name of the function that reads one texel of an input, such as `fetchPlane0` for `plane0`. */
export const fetchName = (input: string) => `fetch${input.replace(/^./, (letter) => letter.toUpperCase())}`;

export function fetchTexel(dialect: Dialect, input: string, type: Texel['type']): string {
  const uv = `(${dialect.make('vec2', 'coord')} + 0.5) * ${dialect.uniform(`${input}TexelSize`)}.xy`;
  const body = [`return ${dialect.fetch(input, 'coord', uv, type)};`];
  return dialect.fn(type === 'uint' ? 'ivec4' : 'vec4', fetchName(input), { coord: 'ivec2' }, body);
}

type Upsampling = Pick<Operation<'upsampleChroma'>, 'filter' | 'gpuMethod'>;

/**
 * Returns whether the chroma filter starts from the chroma sample that `readPixel` returns. In packed formats that
 * sample shares a texel with luma, so it costs no extra fetch.
 */
export const readsChromaWithPixel = (format: Format, { filter, gpuMethod }: Upsampling) =>
  format.divisors[1] === 1 && gpuMethod === 'shader' && (filter === 'nearest' || filter === 'bilinear');

/**
 * Writes the statements that read a component's code value at `p`, or at `x`, `y` if those are given. Returns the name
 * of the float that holds the value.
 */
function readComponent(body: FunctionBody, { format, textures }: Plan, component: Component, x?: Int, y?: Int): string {
  const { dialect } = body;
  const { index, tiling } = component.plane;
  const { texel } = textures[index] as TexturePlan;
  const addressing = `${dialect.uniform('addressing')}[${index}]`;
  const variables = { x: 'p.x', y: 'p.y', across: `${addressing}.x`, down: `${addressing}.y` };

  const readWord = ({ column, row }: WordPosition): string => {
    const texelX = body.print(column.div(texel.channels), variables);
    let coord = dialect.make('ivec2', texelX, body.print(row, variables)).replace(/^\w+\(p\.x, p\.y\)$/, 'p');
    if (tiling) {
      const texelOffset = body.local('int', 'texelOffset', texelX);
      coord = dialect.make(
        'ivec2',
        `${texelOffset} & ${addressing}.z`,
        `${texelOffset} >> ${dialect.shiftCount(`${addressing}.w`)}`,
      );
    }
    const name = body.local(
      texel.type === 'unorm' ? 'vec4' : 'ivec4',
      'texel',
      `${fetchName(planeName(index))}(${coord})`,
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
    // The topmost bit field of a word needs no mask, unless a 32-bit word is shifted, which extends its sign bit.
    const size = words.length * wordBits;
    const isTopField = shift.isConstant && shift.constant + bits === size && (size < 32 || bits === 32);
    return isTopField ? value : `${operand(value)} & ${2 ** bits - 1}`;
  };

  const fields = sampleAddress(component, x, y);
  const decoded = decodeExpression(component, x);
  const pieces = () => fields.map((field, i) => [`piece${i}`, body.local('int', 'piece', readField(field))]);
  const code = decoded
    ? body.print(decoded, { ...variables, ...Object.fromEntries(pieces()) })
    : fields.reduce((high, field) => (high ? join(high, readField(field), field.bits) : readField(field)), '');
  const name = CHANNEL_NAMES[format.model][component.channel] ?? 'code';
  if (component.plane.packing.float) return body.local('float', name, `positiveFloat(${code})`);
  return body.local('float', name, texel.type === 'unorm' ? `255.0 * ${code}` : dialect.make('float', code));
}

/** Defines `readPixel(p)`, which returns the code values that are stored for a pixel, and its alpha from 0 to 1. */
function readPixel(dialect: Dialect, { plan, operations }: Pass): string {
  const { format } = plan;
  const upsampling = findOperation(operations, 'upsampleChroma');
  const withChroma = upsampling ? readsChromaWithPixel(format, upsampling) : format.divisors[0] === 1;
  const body = new FunctionBody(dialect);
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

/** Defines a function that returns several code values at once, so that samples in the same texel share one fetch. */
export function readSamples(
  dialect: Dialect,
  plan: Plan,
  name: string,
  samples: [Component, x?: Int, y?: Int][],
): string {
  const body = new FunctionBody(dialect);
  const type = samples.length === 4 ? 'vec4' : 'vec2';
  const values = samples.map((sample) => readComponent(body, plan, ...sample));
  return dialect.fn(type, name, { p: 'ivec2' }, [...body.lines, `return ${dialect.make(type, ...values)};`]);
}

/**
 * Defines `readFieldChroma(coord, field)`, which reads a chroma sample. In an interleaved field that has its own
 * chroma, `coord.y` counts only that field's chroma rows.
 */
function readFieldChroma(dialect: Dialect, { fieldLayout }: Plan): string {
  const bufferCoord =
    fieldLayout.rowStep > 1
      ? dialect.make('ivec2', 'coord.x', `2 * coord.y + ${dialect.uniform('fieldStart')}[field]`)
      : 'coord';
  return dialect.fn('vec2', 'readFieldChroma', { coord: 'ivec2', field: 'int' }, [
    `return readChroma(${bufferCoord});`,
  ]);
}

/**
 * Defines `sampleChroma(uv)`, which reads Cb and Cr through the linear sampler. It works only for planes that have one
 * chroma sample per texel.
 */
function sampleChroma(dialect: Dialect, format: Format): string {
  const body = new FunctionBody(dialect);
  const values = format.components.slice(1, 3).map(({ plane, columns }) => {
    const texel = body.local('vec4', 'texel', dialect.sample(planeName(plane.index), 'uv'));
    return `${texel}.${'rgba'[columns[0] ?? 0]}`;
  });
  const result = `return 255.0 * ${dialect.make('vec2', ...values)};`;
  return dialect.fn('vec2', 'sampleChroma', { uv: 'vec2' }, [...body.lines, result]);
}

/**
 * Defines `positiveFloat(bits)`, which returns the float with those bits, or 0 unless it is finite and positive. The
 * function tests the bits and not the float, because shader compilers assume that there are no NaNs.
 */
function positiveFloat(dialect: Dialect): string {
  const finite = dialect.select('bits > 0 && bits < 0x7f800000', 'bits', '0');
  // The upper limit keeps the value finite when a transfer function raises it to a power.
  return dialect.fn('float', 'positiveFloat', { bits: 'int' }, [`return min(${dialect.floatFromBits(finite)}, 1e9);`]);
}

/** Defines the constants and functions through which the hand-written filters read a frame. */
function frameReads(dialect: Dialect, pass: Pass): string[] {
  const { plan } = pass;
  const { format, samplingBounds, fieldLayout } = plan;
  const chroma = format.components.slice(1, 3).map((component): [Component] => [component]);
  return [
    dialect.constant('ivec2', 'TAPS', dialect.make('ivec2', ...samplingBounds[0].kernels.map((kernel) => kernel.taps))),
    dialect.constant('vec2', 'DIVISORS', dialect.make('vec2', ...format.divisors.map(float))),
    dialect.constant('ivec2', 'FIELD_STEP', dialect.make('ivec2', 1, fieldLayout.rowStep)),
    dialect.constant('ivec2', 'RED_POSITION', dialect.make('ivec2', ...format.red)),
    positiveFloat(dialect),
    readPixel(dialect, pass),
    sampleChroma(dialect, format),
    readFieldChroma(dialect, plan),
    readSamples(dialect, plan, 'readChroma', chroma),
  ];
}

/** Returns the template of a pass that reads the frame's planes. `purpose` is appended to the shader's title. */
export function frameTemplate(pass: Pass, purpose: string, definitions: Template['definitions']): Template {
  const { format, hasAlpha, fieldLayout, samplingBounds } = pass.plan;
  const { family, depth, subsampling } = format.info;
  const name = format.override ? `${format.info.name} (${format.override})` : format.info.name;
  const usesSampler = findOperation(pass.operations, 'upsampleChroma')?.gpuMethod === 'sampler';
  return {
    key: [name, hasAlpha, fieldLayout.rowStep, samplingBounds.length].join(' '),
    title: `${name}: ${family}, ${depth} bits${subsampling === '4:4:4' ? '' : `, ${subsampling}`}${purpose}`,
    linearInputs: usesSampler ? [planeName(1), planeName(2)] : [],
    definitions: (dialect) => [...frameReads(dialect, pass), ...definitions(dialect)],
  };
}
