import { createTexture } from 'twgl.js';
import type { Texel, TexturePlan } from '../../plan/textures.js';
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

export function makeTexture(gl: WebGL2RenderingContext, { texel, width, height }: TexturePlan): WebGLTexture {
  return createTexture(gl, {
    ...glFormat(gl, texel),
    width,
    height,
    minMag: gl.NEAREST,
    wrap: gl.CLAMP_TO_EDGE,
    auto: false,
  });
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
