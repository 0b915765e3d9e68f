import { blockSize, columnRows, fitsTile, gathersChroma } from '../plan/blocks.js';
import type { Pass } from '../plan/passes.js';
import { binning, conversion, fitting, measuring, repacking } from './conversion.js';
import type { Dialect } from './dialect.js';
import { filtering } from './filtering.js';
import type { Output } from './finish.js';
import { namesIn } from './link.js';
import { type Declared, UNIFORMS } from './uniforms.js';

/** A shader as data, in no language yet. A back end prints it, and decides how its uniforms travel. */
export interface Program {
  /** Programs with the same key print the same. */
  key: string;
  title: string;
  /** `plane0`, `plane1`…, and whether each is read through the linear sampler. */
  textures: { normalized: boolean; linear: boolean }[];
  /** The generated definitions, `shade(p)` among them. The linker adds hand-written ones, and drops what is not used. */
  body(dialect: Dialect, output: Output): string[];
  /** The uniforms that linked code reads. */
  uniformsIn(code: string, dialect: Dialect): Declared[];
  /** What a compute invocation shades: blocks of `size` pixels, down so many `rows`. */
  blocks: { size: readonly [number, number]; rows: number; gathered: boolean; tiled: boolean };
  /** What `shade` gives. */
  writes: 'colours' | 'numbers';
}

/** What differs from one kind of pass to another. */
export type Recipe = Pick<Program, 'key' | 'title' | 'body'> & { isLinear(input: number): boolean };

const FROM_PLANES = { convert: conversion, repack: repacking, bin: binning, measure: measuring, fit: fitting };

function describe(pass: Pass): Program {
  const { key, title, body, isLinear } = pass.task === 'filter' ? filtering(pass) : FROM_PLANES[pass.task](pass.plan);
  return {
    key: `${pass.task} ${key} ${pass.inputs.map(({ texel }) => texel.format)}`,
    title,
    textures: pass.inputs.map(({ texel }, input) => ({ normalized: texel.normalized, linear: isLinear(input) })),
    body,
    uniformsIn(code, dialect) {
      const names = namesIn(code);
      const read = UNIFORMS.filter(({ name }) => names.has(dialect.uniform(name)));
      return read.map((uniform) => ({ ...uniform, count: uniform.values(pass, false).length }));
    },
    blocks: { size: blockSize(pass), rows: columnRows(pass), gathered: gathersChroma(pass), tiled: fitsTile(pass) },
    writes: pass.task === 'measure' || pass.task === 'fit' ? 'numbers' : 'colours',
  };
}

const programs = new WeakMap<Pass, Program>();

/** The program that carries out a pass. */
export function programOf(pass: Pass): Program {
  const program = programs.get(pass) ?? describe(pass);
  programs.set(pass, program);
  return program;
}
