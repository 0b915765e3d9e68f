import { FrameError } from '../errors.js';
import type { Format, Plane } from '../formats/format.js';
import { describeFrame, type Extent, type PlacedPlane, planeExtent } from '../formats/layout.js';
import { BYTE } from '../formats/packings.js';
import type { Size } from '../types.js';

/** How the GPU sees a plane's bytes. */
export interface Texel {
  /** As WebGPU names it. */
  format: `${'r' | 'rg' | 'rgba'}${'8unorm' | '8uint' | '16uint' | '32uint'}`;
  channels: 1 | 2 | 4;
  wordBytes: 1 | 2 | 4;
  bytes: number;
  /** Plain bytes are normalised, so that they can be filtered. All else is integer, which is exact on any GPU. */
  normalized: boolean;
}

export interface TexturePlan {
  texel: Texel;
  width: number;
  height: number;
}

export function texelOf({ group, packing }: Plane, { components }: Format): Texel {
  // No API has three channels throughout, and single ones would make a row of 4K RGB too long for a texture.
  const words = packing.samples === 1 ? group.columns * packing.words : 1;
  const channels = words % 4 === 0 ? 4 : words > 1 ? 2 : 1;
  const { wordBytes } = packing;
  const normalized = packing === BYTE && components[0].bits === 8;
  const type = normalized ? '8unorm' : ({ 1: '8uint', 2: '16uint', 4: '32uint' } as const)[wordBytes];
  const names = ({ 1: 'r', 2: 'rg', 4: 'rgba' } as const)[channels];
  return { format: `${names}${type}`, channels, wordBytes, bytes: channels * wordBytes, normalized };
}

/** Whether chroma has planes to itself, each texel of which is one 8-bit sample, in the picture's own order. */
export function hasChromaGrid(format: Format): boolean {
  return format.components.slice(1, 3).every(({ plane }) => {
    const { normalized } = texelOf(plane, format);
    return normalized && plane.index > 0 && !plane.tiling;
  });
}

function textureFor(plane: Plane, format: Format, { rowBytes, rows }: Extent): TexturePlan {
  const texel = texelOf(plane, format);
  if (!plane.tiling) return { texel, width: Math.ceil(rowBytes / texel.bytes), height: rows };
  // A tiled plane is one long row. Folding it at a power of two spares the shader a division.
  const texels = (rowBytes * rows) / texel.bytes;
  const width = 2 ** Math.ceil(Math.log2(texels) / 2);
  return { texel, width, height: Math.ceil(texels / width) };
}

/** A texture holds a plane's rows without their padding, or all of a tiled plane. */
export const planTexture = (format: Format, { plane, rowBytes, bytesPerLine, rows }: PlacedPlane) =>
  textureFor(plane, format, { rowBytes: plane.tiling ? bytesPerLine : rowBytes, rows });

/** The least that a frame of this size needs, whatever its strides. */
export const smallestTextures = (format: Format, { width, height }: Size) =>
  format.planes.map((plane) => textureFor(plane, format, planeExtent(plane, width, height)));

/** Refuses a picture or a texture that a device cannot hold. */
export function checkFits(
  { format, picture, textures }: { format: Format; picture: Size; textures: Size[] },
  limit: number,
) {
  const over = [picture, ...textures].find(({ width, height }) => width > limit || height > limit);
  if (!over) return;
  throw new FrameError(
    'too-large',
    `${describeFrame(format, picture)} needs a texture of ${over.width}×${over.height}, but width and height stop at ` +
      `${limit} on this device. Use a smaller frame, or the 'cpu' back end.`,
  );
}

const RGBA8: Texel = { format: 'rgba8unorm', channels: 4, wordBytes: 1, bytes: 4, normalized: true };

/** What each pass but the last draws into. */
export const scratchTextures = (passes: readonly Size[]): TexturePlan[] =>
  passes.slice(0, -1).map(({ width, height }) => ({ texel: RGBA8, width, height }));
