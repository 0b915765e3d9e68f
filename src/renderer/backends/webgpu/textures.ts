import type { ShaderKind } from '../../codegen/wgsl.js';
import type { TextureApi } from '../texture-store.js';

export interface Texture {
  texture: GPUTexture;
  view: GPUTextureView;
}

/** Adds a view of the texture's first level and layer, which is what gets drawn. */
export const withView = (texture: GPUTexture): Texture => ({
  texture,
  view: texture.createView({ dimension: '2d', mipLevelCount: 1, arrayLayerCount: 1 }),
});

/** The usage that a texture needs for a kind of shader to draw into it. Clearing always takes a render pass. */
export const targetUsage = (kind: ShaderKind) =>
  GPUTextureUsage.RENDER_ATTACHMENT | (kind === 'compute' ? GPUTextureUsage.STORAGE_BINDING : 0);

export const gpuTextures = (device: GPUDevice): TextureApi<Texture> => ({
  needsAlignedRows: false,
  create({ texel, width, height }, purpose) {
    const writing = purpose === 'upload' ? GPUTextureUsage.COPY_DST : targetUsage('fragment');
    const usage = writing | GPUTextureUsage.TEXTURE_BINDING;
    return withView(device.createTexture({ size: [width, height], format: texel.format, usage }));
  },
  write({ texture }, { bytes, bytesPerRow, y, width, height }) {
    device.queue.writeTexture({ texture, origin: [0, y] }, bytes, { bytesPerRow }, [width, height]);
  },
  destroy: ({ texture }) => texture.destroy(),
});
