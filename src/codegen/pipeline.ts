import { TONE_BEND, TONE_KNEE } from '../color/transfer.js';
import { memoLast } from '../memo.js';
import type { Plan } from '../plan/plan.js';
import type { TransferFunction } from '../types.js';
import { type Dialect, float } from './dialect.js';
import { fetchTexel, readChroma, readPixel, readsOwnChroma, sampleChroma } from './reads.js';

/** What a pass runs as and writes to, as far as its shader cares. */
export interface Output {
  /** The target encodes what it is given, so it must be given linear light to end up with the picture's bytes. */
  srgb?: boolean;
  /** Chroma comes from samples that a compute invocation has gathered for its block. */
  gathered?: boolean;
}

const CURVES: Record<TransferFunction, string | undefined> = {
  709: 'from709',
  srgb: 'fromSrgb',
  oprgb: 'fromOprgb',
  smpte240m: 'from240m',
  dci_p3: 'fromDciP3',
  smpte2084: 'fromPq',
  none: undefined,
};

const FILTERS = {
  nearest: 'chromaNearest',
  bilinear: 'chromaBilinear',
  bicubic: 'chromaPolyphase',
  lanczos: 'chromaPolyphase',
};
const DEMOSAICS = { malvar: 'demosaicMalvar', bilinear: 'demosaicBilinear', none: 'demosaicNone' };
const SIGNALS = { rgb: undefined, hsv: 'hsvToRgb', 'constant-luminance': 'constantLuminanceToRgb' };

/** The call that gives upsampled chroma, or `undefined` if the pixel's own will do. */
function chromaCall(plan: Plan, { gathered }: Output): string | undefined {
  const { chromaFilter, sampler } = plan.steps;
  if (!chromaFilter) return undefined;
  if (readsOwnChroma(plan)) return chromaFilter === 'nearest' ? undefined : 'chromaLinear(p, field, pixel.yz)';
  if (sampler) return gathered ? 'chromaInCell(p, field)' : 'chromaSampled(p, field)';
  return `${FILTERS[chromaFilter]}(p, field)`;
}

/** `functions` called in turn on `value`; the undefined ones are left out. */
const chain = (value: string, ...functions: (string | undefined)[]) =>
  functions.reduce<string>((inner, name) => (name ? `${name}(${inner})` : inner), value);

/** `decode(p, field)`: R'G'B' and alpha at a position in the buffer. */
function decode(dialect: Dialect, plan: Plan, output: Output): string {
  const { demosaic, signal } = plan.steps;
  const chroma = chromaCall(plan, output);
  const codes = chroma ? dialect.make('vec3', 'pixel.x', chroma) : 'pixel.xyz';
  return dialect.fn('vec4', 'decode', { p: 'ivec2', field: 'int' }, [
    dialect.local('vec4', 'pixel', demosaic ? `${DEMOSAICS[demosaic]}(p, field)` : 'readPixel(p)'),
    dialect.local('vec3', 'rgb', chain(codes, 'applyMatrix', SIGNALS[signal])),
    `return ${dialect.make('vec4', 'rgb', 'pixel.a')};`,
  ]);
}

/** The last lines of `shade`, from straight `rgb` and `alpha`. */
function finish(dialect: Dialect, rgb: string, alpha: string | undefined, { srgb }: Output): string[] {
  const clamped = dialect.saturate(rgb);
  const result = alpha ? `withAlpha(${clamped}, ${alpha})` : dialect.make('vec4', clamped, '1.0');
  if (!srgb) return [`return ${result};`];
  return [
    dialect.local('vec4', 'result', result),
    `return ${dialect.make('vec4', 'fromSrgb(result.rgb)', 'result.a')};`,
  ];
}

/** `shade(p)`: the finished colour at a position in the picture. */
function shade(dialect: Dialect, { steps }: Plan, output: Output): string {
  const { scan, alpha, transfer } = steps;
  const lines = [dialect.local('vec4', 'pixel', scan === 'frame' ? 'decode(p, 0)' : `${scan}(p)`)];
  let rgb = alpha === 'premultiplied' ? 'unpremultiply(pixel)' : 'pixel.rgb';
  if (transfer) {
    const toneMap = transfer === 'smpte2084' ? 'toneMap' : undefined;
    lines.push(dialect.local('vec3', 'light', chain(rgb, CURVES[transfer], 'convertGamut', toneMap)));
    rgb = 'toSrgb(light)';
  }
  lines.push(...finish(dialect, rgb, alpha === 'opaque' ? undefined : 'pixel.a', output));
  return dialect.fn('vec4', 'shade', { p: 'ivec2' }, lines);
}

/** The generated definitions of the shader that converts. The linker drops those that its steps do not use. */
export function conversion(dialect: Dialect, plan: Plan, output: Output): string[] {
  const { format, kernels } = plan;
  return [
    dialect.constant('ivec2', 'TAPS', dialect.make('ivec2', ...kernels.map((kernel) => kernel.taps))),
    dialect.constant('vec2', 'DIVISORS', dialect.make('vec2', ...format.divisors.map(float))),
    dialect.constant('ivec2', 'RED', dialect.make('ivec2', ...format.red)),
    dialect.constant('float', 'TONE_KNEE', float(TONE_KNEE)),
    dialect.constant('float', 'TONE_BEND', float(TONE_BEND)),
    ...plan.textures.map(({ texel }, index) => fetchTexel(dialect, index, texel.normalized)),
    readPixel(dialect, plan),
    readChroma(dialect, format),
    sampleChroma(dialect, format),
    decode(dialect, plan, output),
    shade(dialect, plan, output),
  ];
}

/** The generated definitions of the shader that scales. */
export function scaling(dialect: Dialect, output: Output): string[] {
  const lines = [
    dialect.local('vec4', 'pixel', 'resample(p)'),
    ...finish(dialect, 'unpremultiply(pixel)', 'pixel.a', output),
  ];
  return [fetchTexel(dialect, 0, true), dialect.fn('vec4', 'shade', { p: 'ivec2' }, lines)];
}

/** Two plans with the same key have the same shader. */
export const shaderKey = memoLast(({ format, steps }: Plan) => `${format.info.name} ${Object.values(steps).join()}`);

/** A comment that says what a conversion shader is for. */
export function title({ format: { info } }: Plan): string {
  return `// ${info.name}: ${info.family}, ${info.depth} bits${info.subsampling === '4:4:4' ? '' : `, ${info.subsampling}`}`;
}

/** Only woven fields have a second window. Elsewhere the index can be a constant, which lets the uniform be hoisted. */
export const withKnownField = (code: string, plan: Plan | undefined) =>
  plan?.steps.scan === 'weave' ? code : code.replaceAll('[field]', '[0]');
