// The entry point of the shader generator. It describes a pass's shader as a `Program`, which `glsl.ts` and `wgsl.ts`
// then print.

import type { Pass, PassKind } from '../plan/passes.js';
import type { Texel } from '../plan/textures.js';
import { colorFunctions } from './color.js';
import { binTemplate, convertTemplate, repackTemplate } from './conversion.js';
import type { Dialect } from './dialect.js';
import { filterTemplate } from './filtering.js';
import { fitChromaTemplate, measureGuidesTemplate } from './guided-chroma.js';
import { operationUniforms, variantKey } from './operations.js';
import { fetchTexel } from './reads.js';
import { type Template, writesIntegers, writesLinearLight } from './template.js';
import { texelSizeUniform, UNIFORMS, type Uniform } from './uniforms.js';

/**
 * A description of a shader that is independent of the language. A back end prints it as GLSL or WGSL, and decides how
 * the uniforms reach it.
 */
export interface Program {
  /** Programs with the same key print the same text. */
  key: string;
  title: string;
  /** The pass's inputs, and whether each is read through the linear sampler. */
  textures: { name: string; type: Texel['type']; linear: boolean }[];
  /** Lists the uniforms that the shader may read. The printed shader declares only those that it does read. */
  uniforms(): Uniform[];
  /**
   * Returns the generated definitions, including `shade(p)`. The linker adds the hand-written ones, and drops those
   * that are unused.
   */
  definitions(dialect: Dialect): string[];
  /** One of the passes that the program carries out. */
  pass: Pass;
}

const TEMPLATES: { [Kind in PassKind]: (pass: Pass<Kind>) => Template } = {
  convert: convertTemplate,
  filter: filterTemplate,
  repack: repackTemplate,
  bin: binTemplate,
  measureGuides: measureGuidesTemplate,
  fitChroma: fitChromaTemplate,
};

const templateOf = <Kind extends PassKind>(pass: Pass<Kind>) => TEMPLATES[pass.kind](pass);

function describeProgram(pass: Pass): Program {
  const template = templateOf(pass);
  const inputs = Object.entries(pass.inputs);
  const key = [
    pass.kind,
    template.key,
    ...inputs.map(([name, { texel }]) => `${name} ${texel.format}`),
    ...pass.operations.map(variantKey),
    writesIntegers(pass),
    writesLinearLight(pass),
  ];
  return {
    key: key.join('; '),
    title: template.title,
    textures: inputs.map(([name, { texel }]) => ({
      name,
      type: texel.type,
      linear: template.linearInputs.includes(name),
    })),
    uniforms: () => [
      ...UNIFORMS,
      ...inputs.map(([name]) => texelSizeUniform(name)),
      ...operationUniforms(pass.operations),
    ],
    definitions: (dialect) => [
      ...colorFunctions(dialect),
      ...inputs.map(([name, { texel }]) => fetchTexel(dialect, name, texel.type)),
      ...template.definitions(dialect),
    ],
    pass,
  };
}

const programs = new WeakMap<Pass, Program>();

/** Returns the program that carries out a pass. */
export function programOf(pass: Pass): Program {
  const program = programs.get(pass) ?? describeProgram(pass);
  programs.set(pass, program);
  return program;
}
