// The format guesser's entry point, for the viewer.

export { MAX_GUESS_BYTES } from './dump.js';
export { guessFormats } from './guess.js';
export type { KnownLayout } from './layouts.js';
