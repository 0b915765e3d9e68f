// The operations that turn a frame's code values into sRGB, and their order. No other file states the order.
// `codegen/operations.ts` has each operation's shader code, and `backends/cpu/operations.ts` has its CPU code.

import { codeMatrix } from '../../color/codes.js';
import { needsColorManagement } from '../../color/colorimetry.js';
import { gamutMatrix } from '../../color/gamut.js';
import type { ColorMap } from '../../color/maps.js';
import { type Affine, IDENTITY, type Matrix, type Vec3 } from '../../color/matrix.js';
import type { Format } from '../../formats/format.js';
import type { TransferFunction } from '../../types.js';
import type { FieldLayout } from './fields.js';
import type { ResolvedSettings } from './resolve-settings.js';
import type { Inputs } from './resources.js';
import { hasFilterableChromaPlanes } from './textures.js';

/**
 * The parameters of each kind of operation. Strings and booleans select shader code, so changing one compiles another
 * shader. Numbers reach the shader as uniforms, and may change with every frame.
 */
export interface OperationParameters {
  /** Subtracts the black level from each photosite, and multiplies it by the white balance gain of its colour. */
  blackLevelAndGains: { black: number; gains: Vec3 };
  /** Interpolates the two colours that each photosite lacks. Earlier operations see only one value per position. */
  demosaic: { method: ResolvedSettings['demosaic'] };
  /**
   * Interpolates subsampled Cb and Cr. `gpuMethod` says how a GPU does the work: in shader code, with the linear
   * sampler, or in workgroup memory, which is only for the guided filter in a compute shader.
   */
  upsampleChroma: { filter: ResolvedSettings['chromaFilter']; gpuMethod: 'shader' | 'sampler' | 'workgroup' };
  /** Scales code values so that black is 0 and white is 1, and converts Y′CbCr to R′G′B′, in one matrix. */
  codeMatrix: { matrix: Affine };
  hsvToRgb: object;
  constantLuminanceToRgb: object;
  /** Replaces grey by a false colour. */
  colorMap: { name: ColorMap };
  /** Makes a depth frame's pixels black where their code value is 0, which marks invalid depth. */
  maskInvalidDepth: object;
  /** Builds the picture's rows from fields. Operations before this one work within a single field. */
  deinterlace: { method: 'weave' | 'bob' };
  /** Divides the colour by alpha. */
  unpremultiply: object;
  /** Undoes the frame's transfer function. */
  toLinear: { transfer: Exclude<TransferFunction, 'none'> };
  /** Converts linear light from the frame's primaries to sRGB's. */
  convertGamut: { matrix: Matrix };
  /** Compresses PQ's highlights into the standard dynamic range. */
  toneMap: object;
  /** Applies the sRGB transfer function. */
  toSrgb: object;
}

export type OperationKind = keyof OperationParameters;

/** One operation. `inputs` names the textures that it reads besides the frame's planes, such as a lookup table. */
export type Operation<Kind extends OperationKind = OperationKind> = {
  [K in Kind]: { kind: K; inputs?: Inputs } & OperationParameters[K];
}[Kind];

export function findOperation<Kind extends OperationKind>(
  operations: readonly Operation[],
  kind: Kind,
): Operation<Kind> | undefined {
  return operations.find((operation) => operation.kind === kind) as Operation<Kind> | undefined;
}

/**
 * Returns whether every operation is of an allowed kind. Each fast path passes the kinds that it can carry out, so it
 * declines a newly added kind by default.
 */
export const usesOnly = (operations: readonly Operation[], allowed: readonly OperationKind[]) =>
  operations.every(({ kind }) => allowed.includes(kind));

/** Returns whether the picture takes its alpha from the frame. Otherwise the picture is opaque. */
export const keepsAlpha = (format: Format, settings: ResolvedSettings) =>
  settings.alpha === 'keep' && format.components.length === 4;

/** Lists the operations that convert code values to R′G′B′ in the frame's own colour space. */
function decodingOperations(format: Format, settings: ResolvedSettings): Operation[] {
  const { model } = format;
  const operations: Operation[] = [];
  if (model === 'bayer') {
    operations.push({ kind: 'blackLevelAndGains', black: settings.levels.zero, gains: settings.whiteBalance });
    operations.push({ kind: 'demosaic', method: settings.demosaic });
  }
  operations.push({ kind: 'codeMatrix', matrix: codeMatrix(format, settings, settings.levels) });
  if (model === 'hsv') operations.push({ kind: 'hsvToRgb' });
  if (settings.ycbcrEncoding === 'bt2020_const_lum') operations.push({ kind: 'constantLuminanceToRgb' });
  if (model === 'luma' && settings.colorMap !== 'gray') operations.push({ kind: 'colorMap', name: settings.colorMap });
  if (format.info.family === 'depth') operations.push({ kind: 'maskInvalidDepth' });
  return operations;
}

/** Lists the operations that convert from the frame's colour space to sRGB. */
function colorManagementOperations(settings: ResolvedSettings): Operation[] {
  const transfer = settings.transferFunction;
  const matrix = gamutMatrix(settings.colorspace);
  const isOn =
    settings.colorManagement === 'auto' ? needsColorManagement(settings) : settings.colorManagement === 'full';
  if (!isOn || (transfer === 'srgb' && matrix === IDENTITY)) return [];

  const operations: Operation[] = [];
  if (transfer !== 'none') operations.push({ kind: 'toLinear', transfer });
  if (matrix !== IDENTITY) operations.push({ kind: 'convertGamut', matrix });
  if (transfer === 'smpte2084') operations.push({ kind: 'toneMap' });
  operations.push({ kind: 'toSrgb' });
  return operations;
}

/** A sampler may round its result to 8 bits. Only these operations are known not to magnify that error. */
const SAFE_AFTER_SAMPLER: OperationKind[] = ['codeMatrix', 'deinterlace'];

function chromaUpsampling(
  format: Format,
  settings: ResolvedSettings,
  fieldLayout: FieldLayout,
  laterOperations: Operation[],
): Operation {
  const filter = settings.chromaFilter;
  const canSample =
    filter === 'bilinear' &&
    hasFilterableChromaPlanes(format) &&
    fieldLayout.rowStep === 1 &&
    usesOnly(laterOperations, SAFE_AFTER_SAMPLER);
  return { kind: 'upsampleChroma', filter, gpuMethod: canSample ? 'sampler' : 'shader' };
}

/** Lists the operations that a frame needs, in order. An operation that would change nothing is left out. */
export function planOperations(format: Format, settings: ResolvedSettings, fieldLayout: FieldLayout): Operation[] {
  const operations = decodingOperations(format, settings);
  if (fieldLayout.mode !== 'frame') operations.push({ kind: 'deinterlace', method: fieldLayout.mode });
  if (keepsAlpha(format, settings) && settings.premultipliedAlpha) operations.push({ kind: 'unpremultiply' });
  // The colours of a colour map are sRGB already.
  if (!findOperation(operations, 'colorMap')) operations.push(...colorManagementOperations(settings));
  // Chroma is upsampled first, but how it is done depends on the operations that follow.
  if (format.divisors[0] > 1) operations.unshift(chromaUpsampling(format, settings, fieldLayout, operations));
  return operations;
}
