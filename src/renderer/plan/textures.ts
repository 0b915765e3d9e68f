import { FrameError } from '../../errors.js';
import type { Format, Plane } from '../../formats/format.js';
import { describeFrame, type PlacedPlane, planeExtent } from '../../formats/layout.js';
import { BYTE } from '../../formats/packings.js';
import type { Extent } from '../../formats/tilings.js';
import type { Size } from '../../geometry.js';

/** How the GPU sees a texture's bytes. */
export interface Texel {
  /** As WebGPU names it. */
  format: `${'r' | 'rg' | 'rgba'}${'8unorm' | '8uint' | '16uint' | '32uint' | '32float'}`;
  channels: 1 | 2 | 4;
  wordBytes: 1 | 2 | 4;
  bytes: number;
  /** Plain bytes are normalised, so that a sampler can filter them. Other codes are integers, which are exact on any GPU. */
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

/** The texels of textures that are not planes. Every GPU can draw to the first three. */
export const TEXELS = {
  rgba8unorm: describeTexel(4, 1, 'unorm'),
  rgba16uint: describeTexel(4, 2, 'uint'),
  rgba32uint: describeTexel(4, 4, 'uint'),
  rgba32float: describeTexel(4, 4, 'float'),
};

/** A `wide` texel has four channels, whatever the format's own groups are. Picking one of them costs a little. */
function texelOf({ group, packing }: Plane, { components }: Format, wide = false): Texel {
  // No API has three channels throughout.
  const words = packing.samples === 1 ? group.columns * packing.words : 1;
  const channels = wide || words % 4 === 0 ? 4 : words > 1 ? 2 : 1;
  const { wordBytes } = packing;
  return describeTexel(channels, wordBytes, packing === BYTE && components[0].bits === 8 ? 'unorm' : 'uint');
}

/** Whether the linear sampler can filter a plane: its texels are its groups of 8-bit samples, in the picture's own order. */
export function isFilterable(plane: Plane, format: Format): boolean {
  const { type, channels } = texelOf(plane, format);
  const { tiling, group } = plane;
  return type === 'unorm' && format.views === 1 && !tiling && group.rows === 1 && group.columns === channels;
}

/** Whether chroma has filterable planes to itself. */
export const hasChromaGrid = (format: Format) =>
  format.components.slice(1, 3).every(({ plane }) => plane.index > 0 && isFilterable(plane, format));

function textureOf(texel: Texel, { tiling }: Plane, { rowBytes, rows }: Extent): TexturePlan {
  if (!tiling) return { texel, width: Math.ceil(rowBytes / texel.bytes), height: rows };
  // A tiled plane is one long row. Folding it at a power of two spares the shader a division.
  const texels = (rowBytes * rows) / texel.bytes;
  const width = 2 ** Math.ceil(Math.log2(texels) / 2);
  return { texel, width, height: Math.ceil(texels / width) };
}

export const isWithin = ({ width, height }: Size, limit: number) => width <= limit && height <= limit;

/** Texels are wide only where the device has no room for the plane's own. */
function textureFor(plane: Plane, format: Format, extent: Extent, limit: number): TexturePlan {
  const natural = textureOf(texelOf(plane, format), plane, extent);
  return isWithin(natural, limit) ? natural : textureOf(texelOf(plane, format, true), plane, extent);
}

/** A texture holds a plane's rows without their padding, or all of a tiled plane. */
export const planTextures = (format: Format, layout: readonly PlacedPlane[], limit: number) =>
  layout.map(({ plane, rowBytes, bytesPerLine, rows }) =>
    textureFor(plane, format, { rowBytes: plane.tiling ? bytesPerLine : rowBytes, rows }, limit),
  );

/** The least that a frame of this size needs, whatever its strides. */
export const smallestTextures = (format: Format, { width, height }: Size, limit: number) =>
  format.planes.map((plane) => textureFor(plane, format, planeExtent(plane, width, height), limit));

/** Refuses a picture or a texture that a device cannot hold. */
export function checkFits(
  { format, picture, textures }: { format: Format; picture: Size; textures: Size[] },
  limit: number,
) {
  const over = [picture, ...textures].find((size) => !isWithin(size, limit));
  if (!over) return;
  throw new FrameError(
    'too-large',
    `${describeFrame(format, picture)} needs a texture of ${over.width}×${over.height}, but width and height stop at ` +
      `${limit} on this device. Use a smaller frame, or the 'cpu' back end.`,
  );
}
