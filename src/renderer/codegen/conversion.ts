// The shaders of the passes that read a frame's planes sample by sample.

import { bayerCellPositions } from '../../formats/format.js';
import { Int } from '../../formats/int.js';
import type { Pass } from '../plan/passes.js';
import { codeUnit } from '../plan/plan.js';
import { float } from './dialect.js';
import { guideDefinitions, siteFromTexture } from './guided-chroma.js';
import { runChain, writeOperations } from './operations.js';
import { frameTemplate, readMany } from './reads.js';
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

/** Writes the codes of a pair of pixels and of a chroma sample. It rounds to 8 bits itself, since GPUs differ on a tie. */
export const repackTemplate = (pass: Pass<'repack'>): Template =>
  frameTemplate(pass, '; repacked', (dialect) => {
    const { plan } = pass;
    const [luma] = plan.format.components;
    const bytes = `floor(codes / ${float(codeUnit(plan))} + 0.5) / 255.0`;
    return [
      readMany(dialect, plan, 'readPair', [
        [luma, twice('x', 0)],
        [luma, twice('x', 1)],
      ]),
      shade(dialect, pass, [
        dialect.local('vec4', 'codes', 'vec4(readPair(p), chromaFromCorner(p))'),
        `return ${writesIntegers(pass) ? dialect.make('ivec4', 'round(codes)') : bytes};`,
      ]),
    ];
  });

/** Writes the finished values of a Bayer cell's photosites: red, green, blue and the other green. */
export const binTemplate = (pass: Pass<'bin'>): Template =>
  frameTemplate(pass, '; binned', (dialect) => {
    const { plan } = pass;
    const sites = bayerCellPositions(plan.format.red);
    const { functions, chain } = writeOperations(dialect, plan, pass.operations, 'readPixel(p)');
    const photosites = sites.map(([x, y], site) => {
      const position = `2 * p + ${dialect.make('ivec2', x, y)}`;
      return `correctPhotosite(codes.${'xyzw'[site]}, ${position}, ${site === 3 ? 1 : site})`;
    });
    // The cell's photosites replace the demosaiced pixel. Each green is finished with the cell's red and blue.
    const finish = runChain(dialect, { ...chain, source: 'vec4(rgb, 1.0)' });
    return [
      ...functions,
      readMany(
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
