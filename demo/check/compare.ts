import { type Backend, convert } from '../../src/index.js';
import { messageOf } from '../session/session.js';
import { CASES, type CheckCase } from './cases.js';
import { noiseFrame, withPadding } from './noise.js';
import { largestDifference } from './pixels.js';
import { type TestRenderer, withTestRenderer } from './test-renderer.js';
import { GpuLostError } from './waiting.js';

export interface CaseResult {
  name: string;
  maxDifference: number;
  /** `readPixels` was right, and only what the canvas shows was not. */
  canvasOnly: boolean;
}

/** How one back end's pictures compare with the CPU's. */
export interface BackendResult {
  backend: Backend;
  /** Why the browser does not offer it. */
  missingReason?: string;
  /** Why it was given up. */
  stopReason?: string;
  passed: CaseResult[];
  failed: CaseResult[];
  errors: { name: string; message: string }[];
}

export const hasPassed = ({ passed, stopReason }: BackendResult) =>
  passed.length === CASES.length && stopReason === undefined;

/** How `createRenderer` tells a back end that is not there from one that broke. */
const UNAVAILABLE_PREFIX = /^Cannot draw with backend '[^']*'\. /;

async function compareCase(
  { name, format, options, canvasSize, tolerance }: CheckCase,
  target: TestRenderer,
  cpu: TestRenderer,
): Promise<CaseResult> {
  const frame = noiseFrame(withPadding(format));
  if (canvasSize) cpu.draw(frame, options, canvasSize);
  const expected = canvasSize ? cpu.canvasPixels() : convert(frame, options);
  try {
    target.draw(frame, options, canvasSize);
    const canvasDifference = largestDifference(target.canvasPixels(), expected);
    // readPixels knows nothing of a view.
    if (canvasSize) return { name, maxDifference: canvasDifference, canvasOnly: false };
    const readbackDifference = largestDifference(await target.readPixels(), expected);
    return {
      name,
      maxDifference: Math.max(canvasDifference, readbackDifference),
      canvasOnly: canvasDifference > tolerance && readbackDifference <= tolerance,
    };
  } finally {
    // What this throws is the cause of whatever else went wrong, and takes its place.
    await target.checkHealth();
  }
}

/** Draws every case on a back end. It rejects only when `signal` aborts. */
export async function compareBackend(
  backend: Backend,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<BackendResult> {
  const backendResult: BackendResult = { backend, passed: [], failed: [], errors: [] };
  let current: CheckCase | undefined;

  async function compareAll(cases: CheckCase[], target: TestRenderer, cpu: TestRenderer): Promise<void> {
    for (current of cases) {
      onProgress(CASES.indexOf(current) / CASES.length);
      try {
        const result = await compareCase(current, target, cpu);
        (result.maxDifference <= current.tolerance ? backendResult.passed : backendResult.failed).push(result);
      } catch (error) {
        if (signal.aborted || error instanceof GpuLostError) throw error;
        backendResult.errors.push({ name: current.name, message: messageOf(error) });
      }
    }
  }

  try {
    await withTestRenderer('cpu', 'fill', signal, async (cpu) => {
      for (const fit of ['resize', 'fill'] as const) {
        const cases = CASES.filter(({ canvasSize }) => (canvasSize ? 'fill' : 'resize') === fit);
        await withTestRenderer(backend, fit, signal, (target) => compareAll(cases, target, cpu));
      }
    });
  } catch (error) {
    signal.throwIfAborted();
    const message = messageOf(error);
    if (!current && UNAVAILABLE_PREFIX.test(message))
      backendResult.missingReason = message.replace(UNAVAILABLE_PREFIX, '');
    else backendResult.stopReason = `Stopped at ${current?.name ?? 'the start'}: ${message}`;
  }
  return backendResult;
}
