export { encode } from '../encode/index.js';
export { compare } from '../inspect/compare.js';
