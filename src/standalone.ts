// The entry point `v4l2-canvas/standalone`. It is built into one file that holds both the library and the custom
// element, for pages that have no bundler.

export * from './element/index.js';
export * from './index.js';
