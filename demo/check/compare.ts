// Draws every test case on one GPU back end, and compares the pictures with the CPU's.

import { type Backend, convert } from '../../src/index.js';
import { messageOf } from '../session/signals.js';
import { CASES, type CheckCase } from './cases.js';
import { noiseFrame, withPadding } from './noise.js';
import { largestDifference } from './pixels.js';
import { type TestRenderer, withTestRenderer } from './test-renderer.js';
import { GpuLostError } from './waiting.js';

export interface CaseResult {
  name: string;
  maxDifference: number;
  /** Whether only the canvas was wrong, while `readPixels` returned the correct picture. */
  canvasOnly: boolean;
}

/** How one back end's pictures compare with the CPU's. */
export interface BackendResult {
  backend: Backend;
  /** Set if the browser does not offer this back end. */
  missingReason?: string;
  /** Set if the check of this back end ended early. */
  stopReason?: string;
  passed: CaseResult[];
  failed: CaseResult[];
  errors: { name: string; message: string }[];
}

export const hasPassed = ({ passed, stopReason }: BackendResult) =>
  passed.length === CASES.length && stopReason === undefined;

/** `createRenderer` starts its error message with this text if a back end is unavailable rather than broken. */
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
    // `readPixels` ignores the canvas size, so a scaled case can be checked only on the canvas.
    if (canvasSize) return { name, maxDifference: canvasDifference, canvasOnly: false };
    const readbackDifference = largestDifference(await target.readPixels(), expected);
    return {
      name,
      maxDifference: Math.max(canvasDifference, readbackDifference),
      canvasOnly: canvasDifference > tolerance && readbackDifference <= tolerance,
    };
  } finally {
    // A GPU error is the root cause of any other failure here, so it deliberately replaces the result or exception.
    await target.checkHealth();
  }
}

/** Runs all the cases on a back end. Failures go into the result, and the promise rejects only if `signal` aborts. */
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
