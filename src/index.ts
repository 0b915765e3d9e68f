export { convert } from './backends/cpu/convert.js';
export { FrameError, type FrameErrorCode } from './errors.js';
export type { FormatInfo } from './formats/format.js';
export { type FrameLayout, frameLayout, type PlaneLayout } from './formats/layout.js';
export { findFormat, formats } from './formats/lookup.js';
export { createRenderer, type Renderer, type RendererOptions } from './renderer.js';
export { createTextureConverter, type TextureConverter, type TextureConverterOptions } from './texture-converter.js';
export type { Backend, DrawOptions, Frame, FrameFormat, PictureOptions, Pixels } from './types.js';
