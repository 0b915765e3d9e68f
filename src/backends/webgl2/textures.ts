import type { Texel, TexturePlan } from '../../plan/textures.js';
import type { Size } from '../../types.js';
import type { Upload } from '../uploads.js';

const CHANNELS = { 1: ['R', 'RED'], 2: ['RG', 'RG'], 4: ['RGBA', 'RGBA'] } as const;

function findFormat(gl: WebGL2RenderingContext, { channels, wordBytes, normalized }: Texel) {
  const [short, long] = CHANNELS[channels];
  if (normalized) return { internalFormat: gl[`${short}8`], format: gl[long], type: gl.UNSIGNED_BYTE };
  const [bits, type] = ({ 1: [8, gl.UNSIGNED_BYTE], 2: [16, gl.UNSIGNED_SHORT], 4: [32, gl.UNSIGNED_INT] } as const)[
    wordBytes
  ];
  return { internalFormat: gl[`${short}${bits}UI`], format: gl[`${long}_INTEGER`], type };
}

const formats: Partial<Record<Texel['format'], ReturnType<typeof findFormat>>> = {};
const glFormat = (gl: WebGL2RenderingContext, texel: Texel) => (formats[texel.format] ??= findFormat(gl, texel));

const sampling = (gl: WebGL2RenderingContext, filter: GLenum) =>
  [
    [gl.TEXTURE_MIN_FILTER, filter],
    [gl.TEXTURE_MAG_FILTER, filter],
    [gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE],
    [gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE],
  ] as const;

/** A texture's own filter is nearest, the only one that integer and float textures allow. */
export function emptyTexture(
  gl: WebGL2RenderingContext,
  internalFormat: GLenum,
  { width, height }: Size,
): WebGLTexture {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texStorage2D(gl.TEXTURE_2D, 1, internalFormat, width, height);
  for (const [name, value] of sampling(gl, gl.NEAREST)) gl.texParameteri(gl.TEXTURE_2D, name, value);
  return texture;
}

export const makeTexture = (gl: WebGL2RenderingContext, plan: TexturePlan) =>
  emptyTexture(gl, glFormat(gl, plan.texel).internalFormat, plan);

export function linearSampler(gl: WebGL2RenderingContext): WebGLSampler {
  const sampler = gl.createSampler();
  for (const [name, value] of sampling(gl, gl.LINEAR)) gl.samplerParameteri(sampler, name, value);
  return sampler;
}

/** WebGL wants the view's element to be the texture's word. */
function wordsOf({ bytes, texel }: Upload): ArrayBufferView {
  if (texel.wordBytes === 1) return bytes;
  const buffer = bytes.buffer as ArrayBuffer;
  return new (texel.wordBytes === 2 ? Uint16Array : Uint32Array)(
    buffer,
    bytes.byteOffset,
    Math.floor(bytes.length / texel.wordBytes),
  );
}

/** Writes to the bound texture. */
export function writeTexture(gl: WebGL2RenderingContext, upload: Upload): void {
  const { format, type } = glFormat(gl, upload.texel);
  gl.pixelStorei(gl.UNPACK_ROW_LENGTH, upload.bytesPerRow / upload.texel.bytes);
  gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, upload.y, upload.width, upload.height, format, type, wordsOf(upload));
}
