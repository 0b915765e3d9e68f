import type { Pass } from '../plan/passes.js';
import type { Dialect } from './dialect.js';
import type { Output } from './finish.js';

/** A shader as data, in no language yet. A back end prints it, and decides how its uniforms travel. */
export interface Program {
  /** Programs with the same key print the same. */
  key: string;
  title: string;
  /** `plane0`, `plane1`…, and whether each is read through the linear sampler. */
  textures: { normalized: boolean; linear: boolean }[];
  /** The generated definitions, `shade(p)` among them. The linker adds hand-written ones, and drops what is not used. */
  body(dialect: Dialect, output: Output): string[];
  /** One of the passes that it carries out. */
  pass: Pass;
  /** What `shade` gives. */
  writes: 'colours' | 'numbers';
}

/** What differs from one kind of pass to another. */
export type Recipe = Pick<Program, 'key' | 'title' | 'body'> & { isLinear(input: number): boolean };

function describe(pass: Pass, { key, title, body, isLinear }: Recipe): Program {
  return {
    key: `${pass.task} ${key} ${pass.inputs.map(({ texel }) => texel.format)}`,
    title,
    textures: pass.inputs.map(({ texel }, input) => ({ normalized: texel.normalized, linear: isLinear(input) })),
    body,
    pass,
    writes: pass.task === 'measure' || pass.task === 'fit' ? 'numbers' : 'colours',
  };
}

const programs = new WeakMap<Pass, Program>();

/** The program that carries out a pass. */
export function programOf(pass: Pass, recipeOf: (pass: Pass) => Recipe): Program {
  const program = programs.get(pass) ?? describe(pass, recipeOf(pass));
  programs.set(pass, program);
  return program;
}
