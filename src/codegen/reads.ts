import { address, decoding } from '../formats/address.js';
import type { Component, Format } from '../formats/format.js';
import { Int } from '../formats/int.js';
import type { BitField, Place } from '../formats/packings.js';
import type { Plan } from '../plan/plan.js';
import type { TexturePlan } from '../plan/textures.js';
import { Body } from './body.js';
import { type Dialect, float, operand } from './dialect.js';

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

/** `fetchN(at)`: one texel of plane N. */
export function fetchTexel(dialect: Dialect, index: number, normalized: boolean): string {
  const centre = `(${dialect.make('vec2', 'at')} + 0.5) * ${dialect.uniform('texelSize')}[${index}].xy`;
  const body = [`return ${dialect.fetch(`plane${index}`, 'at', centre, normalized)};`];
  return dialect.fn(normalized ? 'vec4' : 'ivec4', `fetch${index}`, { at: 'ivec2' }, body);
}

/** Whether `readPixel` also gives the chroma sample that a pixel is nearest to. In packed formats that costs no fetch. */
export const readsOwnChroma = ({ format, steps }: Plan) =>
  format.divisors[1] === 1 && !steps.sampler && [undefined, 'nearest', 'bilinear'].includes(steps.chromaFilter);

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
    const name = body.local(texel.normalized ? 'vec4' : 'ivec4', 'texel', `fetch${index}(${at})`);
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

  const fields = address(component, x, y);
  const decoded = decoding(component, x);
  const pieces = () => fields.map((field, i) => [`piece${i}`, body.local('int', 'piece', readField(field))]);
  const code = decoded
    ? body.print(decoded, { ...variables, ...Object.fromEntries(pieces()) })
    : fields.reduce((high, field) => (high ? join(high, readField(field), field.bits) : readField(field)), '');
  const name = NAMES[format.model][component.channel] ?? 'code';
  if (component.plane.packing.float) return body.local('float', name, `positiveFloat(${code})`);
  return body.local('float', name, texel.normalized ? `255.0 * ${code}` : dialect.make('float', code));
}

/** `readPixel(p)`: a pixel's own codes, and alpha in 0..1. */
function readPixel(dialect: Dialect, plan: Plan): string {
  const { format, steps } = plan;
  const body = new Body(dialect);
  const values = [0, 1, 2, 3].map((channel) => {
    const component = format.components[channel];
    if (channel === 0) return readComponent(body, plan, format.components[0]);
    if (channel < 3) {
      const x = Int.variable('x').div(format.divisors[0]);
      return component && (!steps.chromaFilter || readsOwnChroma(plan))
        ? readComponent(body, plan, component, x)
        : '0.0';
    }
    if (!component || steps.alpha === 'opaque') return '1.0';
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
function chromaOf(dialect: Dialect, { steps }: Plan): string {
  const at =
    steps.pitch > 1 ? dialect.make('ivec2', 'at.x', `2 * at.y + ${dialect.uniform('fieldStart')}[field]`) : 'at';
  return dialect.fn('vec2', 'chromaOf', { at: 'ivec2', field: 'int' }, [`return readChroma(${at});`]);
}

/** `sampleChroma(at)`: chroma codes through the linear sampler, for planes with one chroma sample in each texel. */
function sampleChroma(dialect: Dialect, format: Format): string {
  const body = new Body(dialect);
  const values = format.components.slice(1, 3).map(({ plane, columns }) => {
    const texel = body.local('vec4', 'texel', dialect.sample(`plane${plane.index}`, 'at'));
    return `${texel}.${'rgba'[columns[0] ?? 0]}`;
  });
  const result = `return 255.0 * ${dialect.make('vec2', ...values)};`;
  return dialect.fn('vec2', 'sampleChroma', { at: 'vec2' }, [...body.lines, result]);
}

/** The ways to read a plan's planes: those above, and `readChroma(p)` for one chroma sample. */
export function reads(dialect: Dialect, plan: Plan): string[] {
  const { format, textures } = plan;
  const chroma = format.components.slice(1, 3).map((component): [Component] => [component]);
  return [
    ...textures.map(({ texel }, index) => fetchTexel(dialect, index, texel.normalized)),
    readPixel(dialect, plan),
    sampleChroma(dialect, format),
    chromaOf(dialect, plan),
    readMany(dialect, plan, 'readChroma', chroma),
  ];
}
