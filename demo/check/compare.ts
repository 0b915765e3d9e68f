import { type Backend, convert } from '../../src/index.js';
import { messageOf } from '../session/session.js';
import { CASES, type Case } from './cases.js';
import { noiseFrame, withPadding } from './noise.js';
import { difference } from './pixels.js';
import { type Rig, withRig } from './rig.js';
import { GpuGone } from './waiting.js';

export interface Difference {
  name: string;
  codes: number;
  /** `readPixels` was right, and only what the canvas shows was not. */
  canvasOnly: boolean;
}

/** How one back end's pictures compare with the CPU's. */
export interface Outcome {
  backend: Backend;
  /** Why the browser does not offer it. */
  missing?: string;
  /** Why it was given up. */
  stopped?: string;
  right: Difference[];
  wrong: Difference[];
  errors: { name: string; message: string }[];
}

export const hasPassed = ({ right, stopped }: Outcome) => right.length === CASES.length && stopped === undefined;

/** How `createRenderer` tells a back end that is not there from one that broke. */
const MISSING = /^Cannot draw with backend '[^']*'\. /;

async function compareCase({ name, format, options, view, allowed }: Case, rig: Rig, cpu: Rig): Promise<Difference> {
  const frame = noiseFrame(withPadding(format));
  if (view) cpu.draw(frame, options, view);
  const expected = view ? cpu.shown() : convert(frame, options);
  try {
    rig.draw(frame, options, view);
    const shown = difference(rig.shown(), expected);
    // readPixels knows nothing of a view.
    if (view) return { name, codes: shown, canvasOnly: false };
    const read = difference(await rig.readPixels(), expected);
    return { name, codes: Math.max(shown, read), canvasOnly: shown > allowed && read <= allowed };
  } finally {
    // What this throws is the cause of whatever else went wrong, and takes its place.
    await rig.checkHealth();
  }
}

/** Draws every case on a back end. It rejects only when `signal` aborts. */
export async function compareBackend(
  backend: Backend,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Outcome> {
  const outcome: Outcome = { backend, right: [], wrong: [], errors: [] };
  let current: Case | undefined;

  async function compareAll(cases: Case[], rig: Rig, cpu: Rig): Promise<void> {
    for (current of cases) {
      onProgress(CASES.indexOf(current) / CASES.length);
      try {
        const result = await compareCase(current, rig, cpu);
        (result.codes <= current.allowed ? outcome.right : outcome.wrong).push(result);
      } catch (error) {
        if (signal.aborted || error instanceof GpuGone) throw error;
        outcome.errors.push({ name: current.name, message: messageOf(error) });
      }
    }
  }

  try {
    await withRig('cpu', 'fill', signal, async (cpu) => {
      for (const fit of ['resize', 'fill'] as const) {
        const cases = CASES.filter(({ view }) => (view ? 'fill' : 'resize') === fit);
        await withRig(backend, fit, signal, (rig) => compareAll(cases, rig, cpu));
      }
    });
  } catch (error) {
    signal.throwIfAborted();
    const message = messageOf(error);
    if (!current && MISSING.test(message)) outcome.missing = message.replace(MISSING, '');
    else outcome.stopped = `Stopped at ${current?.name ?? 'the start'}: ${message}`;
  }
  return outcome;
}
