import { type GuessJob, runGuessJob } from './guess-job.js';

addEventListener('message', ({ data }: MessageEvent<GuessJob>) => runGuessJob(data).then(postMessage, reportError));
