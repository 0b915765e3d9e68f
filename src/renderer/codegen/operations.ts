// The shader code of every operation, for both GLSL and WGSL. `plan/operations.ts` says what each operation does.

import type { Affine, Matrix } from '../../color/matrix.js';
import { findOperation, type Operation, type OperationKind } from '../plan/operations.js';
import type { Plan } from '../plan/plan.js';
import type { Dialect } from './dialect.js';
import { readsChromaWithPixel } from './reads.js';
import { type Uniform, uniform } from './uniforms.js';

/**
 * The parameters that select an operation's shader code. The type hides the numeric parameters, so that they cannot be
 * written into a shader that is then cached.
 */
type Variant<Kind extends OperationKind> = {
  [Key in keyof Operation<Kind> as Operation<Kind>[Key] extends string | boolean ? Key : never]: Operation<Kind>[Key];
};

interface Context {
  dialect: Dialect;
  plan: Plan;
  /** An expression for the index of the field that the pixel belongs to. */
  field: string;
}

interface ShaderOperation<Kind extends OperationKind> {
  /**
   * Returns an expression for the operation's result. The expression may use the position `p`, the current `color`, and
   * the `pixel` that `color` started from. Before demosaicing, `color` is a single float, and `channel` is the index of
   * the photosite's colour.
   */
  expression(operation: Variant<Kind>, context: Context): string;
  /** The operation's uniforms, by name. Each is an array of `vec4`, with up to four numbers per element. */
  uniforms?: Record<string, { note: string; values(operation: Operation<Kind>): readonly (readonly number[])[] }>;
  /**
   * An operation that reads neighbouring pixels implements this method. It wraps the earlier operations in a function,
   * which the operation's hand-written filter in `shaders/` calls for each neighbour. The operation's `expression` is
   * then a `vec4`, and becomes the new `pixel`.
   */
  wrapInput?(dialect: Dialect, before: Chain): string;
}

/** A run of per-pixel operations within one shader function. */
interface Chain {
  /** The `vec4` expression that the run starts from. */
  source: string;
  /** The statements that each replace `color`. */
  steps: string[];
}

/** Returns the statements that run a chain and leave its result in `color`. */
export const runChain = (dialect: Dialect, { source, steps }: Chain) => [
  dialect.local('vec4', 'pixel', source),
  dialect.variable('vec3', 'color', 'pixel.rgb'),
  ...steps,
];

const DEMOSAICS = { malvar: 'demosaicMalvar', bilinear: 'demosaicBilinear', none: 'demosaicNone' };

const CHROMA_FILTERS = {
  nearest: 'chromaNearest',
  bilinear: 'chromaBilinear',
  bicubic: 'chromaPolyphase',
  lanczos: 'chromaPolyphase',
};

const TO_LINEAR = {
  709: 'fromBt709',
  srgb: 'fromSrgb',
  oprgb: 'fromOprgb',
  smpte240m: 'fromSmpte240m',
  dci_p3: 'fromDciP3',
  smpte2084: 'fromPq',
};

function upsampledChroma(operation: Variant<'upsampleChroma'>, { plan, field }: Context): string {
  const { filter, gpuMethod } = operation;
  if (filter === 'guided') return `chromaGuided(p, ${field}, color.x)`;
  if (gpuMethod === 'sampler') return `chromaSampled(p, ${field})`;
  if (!readsChromaWithPixel(plan.format, operation)) return `${CHROMA_FILTERS[filter]}(p, ${field})`;
  return filter === 'nearest' ? 'color.yz' : `chromaLinear(p, ${field}, color.yz)`;
}

/** Returns the shader code of an operation that applies its `matrix`, which is passed in the uniform called `name`. */
const matrixOperation = (name: string) => ({
  expression: (_: unknown, { dialect }: Context) =>
    `transform(color, ${[0, 1, 2].map((row) => `${dialect.uniform(name)}[${row}]`).join(', ')})`,
  uniforms: {
    [name]: {
      note: 'the rows of the matrix, with the offsets in w',
      values: ({ matrix }: { matrix: Affine | Matrix }) => matrix,
    },
  },
});

export const SHADER_OPERATIONS: { [Kind in OperationKind]: ShaderOperation<Kind> } = {
  blackLevelAndGains: {
    expression(_, { dialect }) {
      const sensor = `${dialect.uniform('sensor')}[0]`;
      return `(color - ${sensor}.w) * ${sensor}[channel]`;
    },
    uniforms: {
      sensor: { note: 'rgb: white balance gains; w: black level', values: ({ gains, black }) => [[...gains, black]] },
    },
  },
  demosaic: {
    expression: ({ method }, { field }) => `${DEMOSAICS[method]}(p, ${field})`,
    wrapInput: (dialect, { steps }) =>
      dialect.fn('float', 'correctPhotosite', { code: 'float', p: 'ivec2', channel: 'int' }, [
        dialect.variable('float', 'color', 'code'),
        ...steps,
        'return color;',
      ]),
  },
  upsampleChroma: { expression: (operation, context) => `vec3(color.x, ${upsampledChroma(operation, context)})` },
  codeMatrix: matrixOperation('codeMatrix'),
  hsvToRgb: { expression: () => 'hsvToRgb(color)' },
  constantLuminanceToRgb: { expression: () => 'constantLuminanceToRgb(color)' },
  colorMap: { expression: ({ name }) => `${name}(color)` },
  maskInvalidDepth: { expression: () => 'color * sign(pixel.x)' },
  deinterlace: {
    expression: ({ method }) => `${method}(p)`,
    wrapInput: (dialect, before) =>
      dialect.fn('vec4', 'decode', { p: 'ivec2', field: 'int' }, [
        ...runChain(dialect, before),
        'return vec4(color, pixel.a);',
      ]),
  },
  unpremultiply: { expression: () => 'unpremultiply(color, pixel.a)' },
  toLinear: { expression: ({ transfer }) => `${TO_LINEAR[transfer]}(color)` },
  convertGamut: matrixOperation('gamutMatrix'),
  toneMap: { expression: () => 'toneMap(color)' },
  toSrgb: { expression: () => 'toSrgb(color)' },
};

const entryFor = <Kind extends OperationKind>(kind: Kind): ShaderOperation<Kind> => SHADER_OPERATIONS[kind];

/** Writes the operations in order, starting from `source`. Returns the last chain and the functions that it needs. */
export function writeOperations(dialect: Dialect, plan: Plan, operations: readonly Operation[], source: string) {
  const functions: string[] = [];
  let chain: Chain = { source, steps: [] };
  operations.forEach((operation, index) => {
    const { expression, wrapInput } = entryFor(operation.kind);
    const field = findOperation(operations.slice(index), 'deinterlace') ? 'field' : '0';
    const result = expression(operation, { dialect, plan, field });
    if (wrapInput) {
      functions.push(wrapInput(dialect, chain));
      chain = { source: result, steps: [] };
    } else {
      chain.steps.push(`color = ${result};`);
    }
  });
  return { functions, chain };
}

/**
 * Lists the uniforms of a pass's operations. Each uniform finds its operation by index, which is safe because passes
 * that share a shader have the same kinds of operation in the same order.
 */
export const operationUniforms = (operations: readonly Operation[]): Uniform[] =>
  operations.flatMap(({ kind }, index) =>
    Object.entries(entryFor(kind).uniforms ?? {}).map(([name, { note, values }]) =>
      uniform('vec4', `${name}[]`, note, (pass) => values(pass.operations[index] as Operation)),
    ),
  );

/** Returns the parameters that select an operation's code as text, for use in a shader's cache key. */
export const variantKey = (operation: Operation) =>
  Object.values(operation)
    .filter((value) => typeof value === 'string' || typeof value === 'boolean')
    .join(' ');
