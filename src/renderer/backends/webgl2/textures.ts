// The WebGL2 implementation of `TextureApi`.

import { createFramebufferInfo, createTexture, type FramebufferInfo, getFormatAndTypeForInternalFormat } from 'twgl.js';
import type { Texel, TexturePlan } from '../../plan/textures.js';
import type { TextureApi } from '../texture-store.js';
import type { Upload } from '../uploads.js';

export interface GlTexture {
  texture: WebGLTexture;
  internalFormat: GLenum;
  /** The framebuffer through which passes draw into the texture. Textures for uploads have none. */
  framebuffer?: FramebufferInfo;
}

function internalFormatOf(gl: WebGL2RenderingContext, { channels, wordBytes, type }: Texel): GLenum {
  const name = ({ 1: 'R', 2: 'RG', 4: 'RGBA' } as const)[channels];
  if (type === 'unorm') return gl[`${name}8`];
  if (type === 'float') return gl[`${name}32F`];
  return gl[`${name}${({ 1: 8, 2: 16, 4: 32 } as const)[wordBytes]}UI`];
}

function create(gl: WebGL2RenderingContext, { texel, width, height }: TexturePlan, usage: string): GlTexture {
  const internalFormat = internalFormatOf(gl, texel);
  // Integer and float textures allow only nearest filtering. An input that needs linear filtering is bound with a
  // separate sampler.
  const sampling = { minMag: gl.NEAREST, wrap: gl.CLAMP_TO_EDGE, auto: false };
  const texture = createTexture(gl, { internalFormat, width, height, ...sampling });
  const framebuffer =
    usage === 'render' ? createFramebufferInfo(gl, [{ attachment: texture }], width, height) : undefined;
  return { texture, internalFormat, framebuffer };
}

/** WebGL requires the element type of the array to match the texture's data type. */
function typedViewOf({ bytes, texel }: Upload): ArrayBufferView {
  if (texel.wordBytes === 1) return bytes;
  const WordArray = texel.type === 'float' ? Float32Array : texel.wordBytes === 2 ? Uint16Array : Uint32Array;
  return new WordArray(bytes.buffer as ArrayBuffer, bytes.byteOffset, Math.floor(bytes.length / texel.wordBytes));
}

/** Calls WebGL directly, because twgl can only reallocate a whole texture from rows that have no padding. */
function write(gl: WebGL2RenderingContext, { texture, internalFormat }: GlTexture, upload: Upload): void {
  const { format, type } = getFormatAndTypeForInternalFormat(internalFormat);
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.pixelStorei(gl.UNPACK_ROW_LENGTH, upload.bytesPerRow / upload.texel.bytes);
  gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, upload.y, upload.width, upload.height, format, type, typedViewOf(upload));
}

export const glTextures = (gl: WebGL2RenderingContext): TextureApi<GlTexture> => ({
  needsAlignedRows: true,
  create: (texture, usage) => create(gl, texture, usage),
  write: (texture, upload) => write(gl, texture, upload),
  destroy({ texture, framebuffer }) {
    gl.deleteFramebuffer(framebuffer?.framebuffer ?? null);
    gl.deleteTexture(texture);
  },
});
