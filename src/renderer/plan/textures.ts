// Chooses the format and size of the texture that holds each plane. A plane's bytes are uploaded unchanged, and the
// shader unpacks them.

import { FrameError } from '../../errors.js';
import type { Format, Plane } from '../../formats/format.js';
import { describeFrame, type PlacedPlane, planeExtent } from '../../formats/layout.js';
import { BYTE } from '../../formats/packings.js';
import type { PlaneExtent } from '../../formats/tilings.js';
import type { Size } from '../../geometry.js';

/** A texel format, which says how the GPU interprets a texture's bytes. */
export interface Texel {
  /** The format's name in WebGPU. */
  format: `${'r' | 'rg' | 'rgba'}${'8unorm' | '8uint' | '16uint' | '32uint' | '32float'}`;
  channels: 1 | 2 | 4;
  wordBytes: 1 | 2 | 4;
  bytes: number;
  /**
   * Planes of plain 8-bit samples are normalised (`unorm`), so that a sampler can filter them. All other planes are
   * integers (`uint`), which are exact on any GPU.
   */
  type: 'unorm' | 'uint' | 'float';
}

export interface TexturePlan {
  texel: Texel;
  width: number;
  height: number;
}

function describeTexel(channels: Texel['channels'], wordBytes: Texel['wordBytes'], type: Texel['type']): Texel {
  const format = `${'rgba'.slice(0, channels)}${8 * wordBytes}${type}` as Texel['format'];
  return { format, channels, wordBytes, bytes: channels * wordBytes, type };
}

/** The texel formats of intermediates and lookup tables. Every GPU can render to the first three. */
export const TEXELS = {
  rgba8unorm: describeTexel(4, 1, 'unorm'),
  rgba16uint: describeTexel(4, 2, 'uint'),
  rgba32uint: describeTexel(4, 4, 'uint'),
  rgba32float: describeTexel(4, 4, 'float'),
};

/**
 * Chooses a plane's texel format. A `wide` texel has four channels whatever the plane's layout, which makes the texture
 * narrower but costs the shader a little time to select a channel.
 */
function texelOf({ group, packing }: Plane, { components }: Format, wide = false): Texel {
  // Three-channel formats are not available in every API and at every depth, so a texel has 1, 2 or 4 channels.
  const words = packing.samples === 1 ? group.columns * packing.words : 1;
  const channels = wide || words % 4 === 0 ? 4 : words > 1 ? 2 : 1;
  const { wordBytes } = packing;
  return describeTexel(channels, wordBytes, packing === BYTE && components[0].bits === 8 ? 'unorm' : 'uint');
}

/**
 * Returns whether the linear sampler can filter a plane. Each texel must be exactly one group of 8-bit samples, and the
 * texels must be in raster order.
 */
export function isFilterable(plane: Plane, format: Format): boolean {
  const { type, channels } = texelOf(plane, format);
  const { tiling, group } = plane;
  return type === 'unorm' && format.views === 1 && !tiling && group.rows === 1 && group.columns === channels;
}

/** Returns whether Cb and Cr are in filterable planes that are separate from luma. */
export const hasFilterableChromaPlanes = (format: Format) =>
  format.components.slice(1, 3).every(({ plane }) => plane.index > 0 && isFilterable(plane, format));

function sizeTexture(texel: Texel, { tiling }: Plane, { rowBytes, rows }: PlaneExtent): TexturePlan {
  if (!tiling) return { texel, width: Math.ceil(rowBytes / texel.bytes), height: rows };
  // A tiled plane is addressed as one long row. Wrapping that row at a power of two saves the shader a division.
  const texels = (rowBytes * rows) / texel.bytes;
  const width = 2 ** Math.ceil(Math.log2(texels) / 2);
  return { texel, width, height: Math.ceil(texels / width) };
}

export const isWithin = ({ width, height }: Size, limit: number) => width <= limit && height <= limit;

/** Plans a plane's texture, with wide texels only if the natural ones would exceed the device's size limit. */
function planTexture(plane: Plane, format: Format, extent: PlaneExtent, limit: number): TexturePlan {
  const natural = sizeTexture(texelOf(plane, format), plane, extent);
  return isWithin(natural, limit) ? natural : sizeTexture(texelOf(plane, format, true), plane, extent);
}

/** Plans a texture for each plane. It holds the plane's rows without their padding, or all of a tiled plane. */
export const planTextures = (format: Format, layout: readonly PlacedPlane[], limit: number) =>
  layout.map(({ plane, rowBytes, bytesPerLine, rows }) =>
    planTexture(plane, format, { rowBytes: plane.tiling ? bytesPerLine : rowBytes, rows }, limit),
  );

/** Plans the smallest textures that a frame of this size can need, whatever its strides. */
export const smallestTextures = (format: Format, { width, height }: Size, limit: number) =>
  format.planes.map((plane) => planTexture(plane, format, planeExtent(plane, width, height), limit));

/** Throws a `FrameError` if the picture or one of the textures exceeds the device's size limit. */
export function checkTextureLimit(
  { format, picture, textures }: { format: Format; picture: Size; textures: Size[] },
  limit: number,
) {
  const oversized = [picture, ...textures].find((size) => !isWithin(size, limit));
  if (!oversized) return;
  throw new FrameError(
    'too-large',
    `${describeFrame(format, picture)} needs a texture of ${oversized.width}×${oversized.height}, but width and ` +
      `height are limited to ${limit} on this device. Use a smaller frame, or the 'cpu' back end.`,
  );
}
