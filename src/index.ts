// The main entry point, `v4l2-canvas`: renderers, CPU conversion, format look-up, and adapters for other frame types.

export { fromRosImage, type RosImage } from './adapters/ros-image.js';
export { fromVideoFrame } from './adapters/video-frame.js';
export { FrameError, type FrameErrorCode } from './errors.js';
export type { FormatInfo } from './formats/format.js';
export { type FrameLayout, frameLayout, type PlaneLayout } from './formats/layout.js';
export { findFormat, formats } from './formats/lookup.js';
export { convert } from './renderer/backends/cpu/convert.js';
export { createRenderer } from './renderer/create-renderer.js';
export type { Renderer, RendererOptions } from './renderer/renderer.js';
export {
  createTextureConverter,
  type TextureConverter,
  type TextureConverterOptions,
} from './renderer/texture-converter.js';
export type { Backend, DrawOptions, Frame, FrameFormat, PictureOptions, Pixels } from './types.js';
