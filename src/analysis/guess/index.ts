// The format guesser's entry point, for the viewer.

export { MAX_READ } from './dump.js';
export { guessFormats } from './guess.js';
export type { Known } from './shapes.js';
