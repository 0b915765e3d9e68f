import { codeRange, type Range } from '../color/codes.js';
import { type Colorimetry, resolveColorimetry } from '../color/colorimetry.js';
import type { Vec3 } from '../color/matrix.js';
import { FrameError, mustBe, oneOf, v4l2Enum } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { ChromaSiting, Field, FrameFormat, PictureOptions } from '../types.js';

/** Each option's values, the default first. */
export const CHOICES = {
  backend: ['auto', 'webgpu', 'webgpu-compute', 'webgl2', 'cpu'],
  fit: ['resize', 'contain', 'cover', 'fill'],
  type: ['uint8', 'float32'],
  alpha: ['ignore', 'keep'],
  chromaFilter: ['bilinear', 'nearest', 'bicubic', 'lanczos'],
  colorManagement: ['auto', 'off', 'full'],
  deinterlace: ['weave', 'bob'],
  demosaic: ['malvar', 'bilinear', 'none'],
  chromaSiting: ['center', 'left', 'top-left', 'top', 'bottom-left', 'bottom'],
} as const;

// biome-ignore format: V4L2's numbers, in order
export const FIELDS = {
  none: 1, top: 2, bottom: 3, interlaced: 4, seq_tb: 5, seq_bt: 6, alternate: 7, interlaced_tb: 8, interlaced_bt: 9,
} as const;

export type CheckedOptions = Required<Omit<PictureOptions, 'levels'>> & Pick<PictureOptions, 'levels'>;

/** Every field and option that says how to read the codes, checked, with defaults filled in. */
export interface Settings extends Omit<CheckedOptions, 'levels'>, Colorimetry {
  chromaSiting: ChromaSiting;
  field: Field;
  premultipliedAlpha: boolean;
  pixelAspect: number;
  levels: Range;
}

/** `overrides` laid over `defaults`, where `undefined` overrides nothing. */
export function withOverrides<T extends object>(defaults: T, overrides: Partial<T> | undefined): T {
  if (!overrides) return defaults;
  return { ...defaults, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}

function checkLevels(levels: PictureOptions['levels']): PictureOptions['levels'] {
  if (levels === undefined || levels === null) return undefined;
  if (typeof levels !== 'object' || Array.isArray(levels))
    throw mustBe('bad-option', 'levels', '{ black, white }', levels);
  const { black, white } = levels;
  for (const [name, code] of Object.entries({ black, white })) {
    if (code !== undefined && !Number.isFinite(code)) throw mustBe('bad-option', `levels.${name}`, 'a number', code);
  }
  if (black !== undefined && white !== undefined) levelRange(black, white);
  return { black, white };
}

function levelRange(black: number, white: number): Range {
  if (white > black) return { zero: black, span: white - black };
  throw new FrameError('bad-option', `levels.white must be above levels.black; got black ${black} and white ${white}.`);
}

function checkGains(gains: PictureOptions['whiteBalance']): Vec3 {
  if (gains === undefined || gains === null) return [1, 1, 1];
  if (gains.length !== 3 || !Array.from(gains).every((gain) => Number.isFinite(gain) && gain >= 0)) {
    throw mustBe('bad-option', 'whiteBalance', 'three gains, [red, green, blue], none below 0', gains);
  }
  return [gains[0], gains[1], gains[2]];
}

/** Checks the options that need no frame. */
export function checkOptions(options: PictureOptions): CheckedOptions {
  return {
    alpha: oneOf('alpha', options.alpha, CHOICES.alpha),
    chromaFilter: oneOf('chromaFilter', options.chromaFilter, CHOICES.chromaFilter),
    colorManagement: oneOf('colorManagement', options.colorManagement, CHOICES.colorManagement),
    deinterlace: oneOf('deinterlace', options.deinterlace, CHOICES.deinterlace),
    demosaic: oneOf('demosaic', options.demosaic, CHOICES.demosaic),
    levels: checkLevels(options.levels),
    whiteBalance: checkGains(options.whiteBalance),
  };
}

export function resolveSettings(format: Format, frame: FrameFormat, options: PictureOptions): Settings {
  const checked = checkOptions(options);
  const color = resolveColorimetry(format, frame);
  const pixelAspect = frame.pixelAspect ?? 1;
  if (!Number.isFinite(pixelAspect) || pixelAspect <= 0) {
    throw mustBe('bad-option', 'pixelAspect', "a number above 0: a pixel's width over its height", pixelAspect);
  }
  const { zero, span } = codeRange(format.info.depth, color.quantization);
  const levels = format.components.length === 1 ? checked.levels : undefined;
  return {
    ...checked,
    ...color,
    chromaSiting: oneOf('chromaSiting', format.model === 'yuv' ? frame.chromaSiting : undefined, CHOICES.chromaSiting),
    field: v4l2Enum('field', frame.field === 'any' ? 0 : frame.field, FIELDS) ?? 'none',
    premultipliedAlpha: oneOf('premultipliedAlpha', frame.premultipliedAlpha, [false, true]),
    pixelAspect,
    levels: levelRange(levels?.black ?? zero, levels?.white ?? zero + span),
  };
}
