// The WebGPU implementation of `TextureApi`, and helpers for the textures that passes draw into.

import type { ShaderKind } from '../../codegen/wgsl.js';
import type { TextureApi } from '../texture-store.js';

export interface TextureWithView {
  texture: GPUTexture;
  view: GPUTextureView;
}

/** Pairs a texture with a view of its first mip level and first layer, which is the part that passes draw into. */
export const withView = (texture: GPUTexture): TextureWithView => ({
  texture,
  view: texture.createView({ dimension: '2d', mipLevelCount: 1, arrayLayerCount: 1 }),
});

/**
 * Returns the usage flags that a texture needs for a kind of shader to draw into it. A compute target must be a render
 * attachment too, because it is cleared by a render pass.
 */
export const targetUsage = (kind: ShaderKind) =>
  GPUTextureUsage.RENDER_ATTACHMENT | (kind === 'compute' ? GPUTextureUsage.STORAGE_BINDING : 0);

export const gpuTextures = (device: GPUDevice): TextureApi<TextureWithView> => ({
  needsAlignedRows: false,
  create({ texel, width, height }, purpose) {
    const writeUsage = purpose === 'upload' ? GPUTextureUsage.COPY_DST : targetUsage('fragment');
    const usage = writeUsage | GPUTextureUsage.TEXTURE_BINDING;
    return withView(device.createTexture({ size: [width, height], format: texel.format, usage }));
  },
  write({ texture }, { bytes, bytesPerRow, y, width, height }) {
    device.queue.writeTexture({ texture, origin: [0, y] }, bytes, { bytesPerRow }, [width, height]);
  },
  destroy: ({ texture }) => texture.destroy(),
});
