// Plans the pass that converts every pixel of a frame, and the passes that must run before it.

import type { PixelType } from '../../types.js';
import { siteTextureLayout } from './guided-chroma.js';
import type { Operation } from './operations.js';
import { uprightRect } from './orientation.js';
import { type ExecutionMode, fullOutputGeometry, type Geometry, type Pass } from './passes.js';
import type { Plan } from './plan.js';
import { describeTarget, type Inputs, intermediate, planeInputs } from './resources.js';
import { TEXELS } from './textures.js';

/** An operation in the form in which a back end will run it, with the pre-passes that compute its inputs. */
interface ScheduledOperation {
  operation: Operation;
  prepasses: Pass[];
}

function scheduleGuidedChroma(
  operation: Operation<'upsampleChroma'>,
  plan: Plan,
  execution: ExecutionMode,
): ScheduledOperation {
  // The CPU computes the fits a few rows at a time, and a compute shader computes them a tile at a time, so neither
  // needs intermediate textures.
  if (execution === 'cpu') return { operation, prepasses: [] };
  if (execution === 'compute' && plan.fieldLayout.mode === 'frame') {
    return { operation: { ...operation, gpuMethod: 'workgroup' }, prepasses: [] };
  }
  const { width, height } = siteTextureLayout(plan.samplingBounds);
  const area = { x: 0, y: 0, width, height };
  const guides = intermediate('guides', area, TEXELS.rgba32uint);
  const fits = intermediate('fits', area, TEXELS.rgba32uint);
  const common = { plan, operations: [], ...fullOutputGeometry(area) };
  return {
    operation: { ...operation, inputs: { fits } },
    prepasses: [
      { kind: 'measureGuides', inputs: planeInputs(plan.textures), output: guides, ...common },
      { kind: 'fitChroma', inputs: { guides }, output: fits, ...common },
    ],
  };
}

/** Adds the pre-passes that an operation needs. Only guided chroma upsampling has any. */
function schedule(operation: Operation, plan: Plan, execution: ExecutionMode): ScheduledOperation {
  if (operation.kind === 'upsampleChroma' && operation.filter === 'guided') {
    return scheduleGuidedChroma(operation, plan, execution);
  }
  return { operation, prepasses: [] };
}

/** Returns the inputs of a pass that reads the frame: the frame's planes, and any inputs that the operations name. */
export const frameInputs = (plan: Plan, operations: readonly Operation[]): Inputs =>
  Object.assign(planeInputs(plan.textures), ...operations.map(({ inputs }) => inputs));

interface Conversion {
  prepasses: Pass[];
  /** Returns a pass that converts part or all of the picture. The `prepasses` must run before it. */
  pass(output: Pass['output'], geometry: Geometry): Pass;
}

export function planConversion(plan: Plan, execution: ExecutionMode): Conversion {
  const scheduled = plan.operations.map((operation) => schedule(operation, plan, execution));
  const operations = scheduled.map(({ operation }) => operation);
  const inputs = frameInputs(plan, operations);
  return {
    prepasses: scheduled.flatMap(({ prepasses }) => prepasses),
    pass: (output, geometry) => ({ kind: 'convert', plan, inputs, operations, output, ...geometry }),
  };
}

/** Pixels are read back in bands of at most this many bytes, which any device can map. */
const BAND_BYTES = 2 ** 26;

/** Plans the passes that read back the picture at its own size and with straight alpha, in bands from top to bottom. */
export function planReadback(
  plan: Plan,
  type: PixelType,
  execution: ExecutionMode,
): { prepasses: Pass[]; bands: Pass[] } {
  const { prepasses, pass } = planConversion(plan, execution);
  const { width, height } = plan.size;
  const depth = type === 'float32' ? 32 : 8;
  const rowBytes = (width * 4 * depth) / 8;
  const rows = Math.floor(BAND_BYTES / rowBytes);
  const bands = Array.from({ length: Math.ceil(height / rows) }, (_, index) => {
    const band = { x: 0, y: index * rows, width, height: Math.min(rows, height - index * rows) };
    return pass(
      describeTarget(band, { depth }),
      fullOutputGeometry(uprightRect(plan.orientation, band, plan.picture), plan.orientation),
    );
  });
  return { prepasses, bands };
}
