// The shader templates of the convert, repack and bin passes, which read a frame's planes sample by sample.

import { bayerCellPositions } from '../../formats/format.js';
import { Int } from '../../formats/int.js';
import type { Pass } from '../plan/passes.js';
import { codeUnit } from '../plan/plan.js';
import { float } from './dialect.js';
import { guideDefinitions, siteFromTexture } from './guided-chroma.js';
import { runChain, writeOperations } from './operations.js';
import { frameTemplate, readSamples } from './reads.js';
import { returnColor, returnUnorm, shade, type Template, writesIntegers } from './template.js';

export const convertTemplate = (pass: Pass<'convert'>): Template =>
  frameTemplate(pass, '', (dialect) => {
    const { functions, chain } = writeOperations(dialect, pass.plan, pass.operations, 'readPixel(p)');
    return [
      ...guideDefinitions(dialect, pass.plan),
      siteFromTexture(dialect, 'fitAt', 'fits'),
      ...functions,
      shade(dialect, pass, [...runChain(dialect, chain), returnColor(dialect, pass)]),
    ];
  });

const twice = (variable: string, plus: number) => Int.variable(variable).times(2).plus(plus);

/**
 * The repack shader writes the code values of two luma samples and one chroma sample to each texel. For an 8-bit output
 * it rounds the values itself, because GPUs differ in how they round a tie.
 */
export const repackTemplate = (pass: Pass<'repack'>): Template =>
  frameTemplate(pass, '; repacked', (dialect) => {
    const { plan } = pass;
    const [luma] = plan.format.components;
    const bytes = `floor(codes / ${float(codeUnit(plan))} + 0.5) / 255.0`;
    return [
      readSamples(dialect, plan, 'readPair', [
        [luma, twice('x', 0)],
        [luma, twice('x', 1)],
      ]),
      shade(dialect, pass, [
        dialect.local('vec4', 'codes', 'vec4(readPair(p), chromaToRepack(p))'),
        `return ${writesIntegers(pass) ? dialect.make('ivec4', 'round(codes)') : bytes};`,
      ]),
    ];
  });

/** The bin shader writes the converted values of a Bayer cell's photosites: red, green, blue and the other green. */
export const binTemplate = (pass: Pass<'bin'>): Template =>
  frameTemplate(pass, '; binned', (dialect) => {
    const { plan } = pass;
    const sites = bayerCellPositions(plan.format.red);
    const { functions, chain } = writeOperations(dialect, plan, pass.operations, 'readPixel(p)');
    const photosites = sites.map(([x, y], site) => {
      const position = `2 * p + ${dialect.make('ivec2', x, y)}`;
      return `correctPhotosite(codes.${'xyzw'[site]}, ${position}, ${site === 3 ? 1 : site})`;
    });
    // The cell's photosites replace the demosaiced pixel. Each green is converted together with the cell's red and
    // blue.
    const finish = runChain(dialect, { ...chain, source: 'vec4(rgb, 1.0)' });
    return [
      ...functions,
      readSamples(
        dialect,
        plan,
        'readCell',
        sites.map(([x, y]) => [plan.format.components[0], twice('x', x), twice('y', y)]),
      ),
      dialect.fn('vec3', 'finishColor', { rgb: 'vec3' }, [...finish, 'return color;']),
      shade(dialect, pass, [
        dialect.local('vec4', 'codes', 'readCell(p)'),
        dialect.local('vec4', 'cell', `vec4(\n    ${photosites.join(',\n    ')})`),
        returnUnorm(dialect, pass, dialect.saturate('vec4(finishColor(cell.rgb), finishColor(cell.rab).g)')),
      ]),
    ];
  });
