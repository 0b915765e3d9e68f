// Plans the pass that converts every pixel of a frame, and the passes that must run before it.

import type { PixelType } from '../../types.js';
import { siteTexture } from './guided-chroma.js';
import type { Operation } from './operations.js';
import { uprightRect } from './orientation.js';
import { covering, type Execution, type Geometry, type Pass } from './passes.js';
import type { Plan } from './plan.js';
import { describeTarget, type Inputs, intermediate, planeInputs } from './resources.js';
import { TEXELS } from './textures.js';

/** An operation as a back end will run it, and the passes that compute its inputs. */
interface Scheduled {
  operation: Operation;
  prepasses: Pass[];
}

function scheduleGuidedChroma(operation: Operation<'upsampleChroma'>, plan: Plan, execution: Execution): Scheduled {
  // The CPU computes the fits a few rows at a time, and a compute shader a tile at a time, so they need no textures.
  if (execution === 'cpu') return { operation, prepasses: [] };
  if (execution === 'compute' && plan.fieldLayout.mode === 'frame') {
    return { operation: { ...operation, gpuMethod: 'workgroup' }, prepasses: [] };
  }
  const { width, height } = siteTexture(plan.samplingBounds);
  const area = { x: 0, y: 0, width, height };
  const guides = intermediate('guides', area, TEXELS.rgba32uint);
  const fits = intermediate('fits', area, TEXELS.rgba32uint);
  const common = { plan, operations: [], ...covering(area) };
  return {
    operation: { ...operation, inputs: { fits } },
    prepasses: [
      { kind: 'measureGuides', inputs: planeInputs(plan.textures), output: guides, ...common },
      { kind: 'fitChroma', inputs: { guides }, output: fits, ...common },
    ],
  };
}

/** An operation that needs passes of its own gets them here. */
function schedule(operation: Operation, plan: Plan, execution: Execution): Scheduled {
  if (operation.kind === 'upsampleChroma' && operation.filter === 'guided') {
    return scheduleGuidedChroma(operation, plan, execution);
  }
  return { operation, prepasses: [] };
}

/** The inputs of a pass that reads the frame: its planes, and whatever these operations name. */
export const frameInputs = (plan: Plan, operations: readonly Operation[]): Inputs =>
  Object.assign(planeInputs(plan.textures), ...operations.map(({ inputs }) => inputs));

interface Conversion {
  prepasses: Pass[];
  /** Makes a pass that converts some part of the picture, once the `prepasses` have run. */
  pass(output: Pass['output'], geometry: Geometry): Pass;
}

export function planConversion(plan: Plan, execution: Execution): Conversion {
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

/** Plans the passes that give the picture at its own size and with straight alpha, in bands from the top down. */
export function planReadback(plan: Plan, type: PixelType, execution: Execution): { prepasses: Pass[]; bands: Pass[] } {
  const { prepasses, pass } = planConversion(plan, execution);
  const { width, height } = plan.size;
  const depth = type === 'float32' ? 32 : 8;
  const rowBytes = (width * 4 * depth) / 8;
  const rows = Math.floor(BAND_BYTES / rowBytes);
  const bands = Array.from({ length: Math.ceil(height / rows) }, (_, index) => {
    const band = { x: 0, y: index * rows, width, height: Math.min(rows, height - index * rows) };
    return pass(
      describeTarget(band, { depth }),
      covering(uprightRect(plan.orientation, band, plan.picture), plan.orientation),
    );
  });
  return { prepasses, bands };
}
