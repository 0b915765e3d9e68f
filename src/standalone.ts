export * from './element/index.js';
export * from './index.js';
