// The format guesser's entry point, for the viewer. guess.ts explains how the guesser works.

export { rawFramesOf } from './dump.js';
export { guessFormats } from './guess.js';
export type { KnownLayout } from './layouts.js';
