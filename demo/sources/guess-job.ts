import type { Known } from '../../src/sources/index.js';
import { bytesSource, guessFormats } from '../../src/sources/index.js';

/** All that the guesser needs, as plain data for a worker. */
export interface GuessJob {
  /** As much of the dump's start as the guesser reads. */
  head: Uint8Array;
  size: number;
  known: Known;
}

export const runGuessJob = ({ head, size, known }: GuessJob) => guessFormats({ ...bytesSource(head), size }, known);
