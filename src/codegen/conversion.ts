// The programs that read a frame's planes sample by sample.

import { COLOR_MAPS, type ColorMap } from '../color/maps.js';
import { TONE_BEND, TONE_KNEE } from '../color/transfer.js';
import type { Pass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import type { TransferFunction } from '../types.js';
import { type Dialect, float } from './dialect.js';
import { finish, type Output, shade } from './finish.js';
import { fromTexture, guideDefinitions, shadeSites } from './guiding.js';
import type { Recipe } from './program.js';
import { reads, readsOwnChroma } from './reads.js';

const CURVES: Record<TransferFunction, string | undefined> = {
  709: 'from709',
  srgb: 'fromSrgb',
  oprgb: 'fromOprgb',
  smpte240m: 'from240m',
  dci_p3: 'fromDciP3',
  smpte2084: 'fromPq',
  none: undefined,
};

const FILTERS = {
  nearest: 'chromaNearest',
  bilinear: 'chromaBilinear',
  bicubic: 'chromaPolyphase',
  lanczos: 'chromaPolyphase',
};
const DEMOSAICS = { malvar: 'demosaicMalvar', bilinear: 'demosaicBilinear', none: 'demosaicNone' };
const SIGNALS = { rgb: undefined, hsv: 'hsvToRgb', 'constant-luminance': 'constantLuminanceToRgb' };

/** The call that gives upsampled chroma, or `undefined` if the pixel's own will do. */
function chromaCall(plan: Plan, { gathered }: Output): string | undefined {
  const { chromaFilter, sampler } = plan.steps;
  if (!chromaFilter) return undefined;
  if (chromaFilter === 'guided') return 'chromaGuided(p, field, pixel.x)';
  if (readsOwnChroma(plan)) return chromaFilter === 'nearest' ? undefined : 'chromaLinear(p, field, pixel.yz)';
  if (sampler) return gathered ? 'chromaInCell(p, field)' : 'chromaSampled(p, field)';
  return `${FILTERS[chromaFilter]}(p, field)`;
}

/** `functions` called in turn on `value`; the undefined ones are left out. */
const chain = (value: string, ...functions: (string | undefined)[]) =>
  functions.reduce<string>((inner, name) => (name ? `${name}(${inner})` : inner), value);

/** `decode(p, field)`: R'G'B' and alpha at a position in the buffer. */
function decode(dialect: Dialect, plan: Plan, output: Output): string {
  const { demosaic, signal, colorMap, holes } = plan.steps;
  const chroma = chromaCall(plan, output);
  const codes = chroma ? dialect.make('vec3', 'pixel.x', chroma) : 'pixel.xyz';
  return dialect.fn('vec4', 'decode', { p: 'ivec2', field: 'int' }, [
    dialect.local('vec4', 'pixel', demosaic ? `${DEMOSAICS[demosaic]}(p, field)` : 'readPixel(p)'),
    dialect.local('vec3', 'rgb', chain(codes, 'applyMatrix', SIGNALS[signal], colorMap)),
    `return ${dialect.make('vec4', holes ? 'rgb * sign(pixel.x)' : 'rgb', 'pixel.a')};`,
  ]);
}

/** `turbo(grey)` or the like, by Horner's rule. */
function colorMapping(dialect: Dialect, name: ColorMap): string {
  const terms = COLOR_MAPS[name].map((term) => dialect.make('vec3', ...term.map(float)));
  return dialect.fn('vec3', name, { grey: 'vec3' }, [
    dialect.local('float', 't', `2.0 * ${dialect.saturate('grey.r')} - 1.0`),
    `return ${'('.repeat(terms.length - 1)}\n    ${terms.reduce((sum, term) => `${sum} * t +\n    ${term})`)} / 255.0;`,
  ]);
}

/** `manage(rgb)`: from the frame's curve and primaries to sRGB's. */
function manage(dialect: Dialect, transfer: TransferFunction): string {
  const toneMap = transfer === 'smpte2084' ? 'toneMap' : undefined;
  return dialect.fn('vec3', 'manage', { rgb: 'vec3' }, [
    dialect.local('vec3', 'light', chain('rgb', CURVES[transfer], 'convertGamut', toneMap)),
    'return toSrgb(light);',
  ]);
}

export const managed = ({ steps }: Plan, rgb: string) => (steps.transfer ? `manage(${rgb})` : rgb);

/** What all these programs have, before what each `defines`. */
export function recipe(plan: Plan, purpose: string, defines: Recipe['body']): Recipe {
  const { format, steps, windows } = plan;
  const { name, family, depth, subsampling } = format.info;
  return {
    key: `${name} ${format.override} ${Object.values(steps)}`,
    title: `${name}${format.override ? ` (${format.override})` : ''}: ${family}, ${depth} bits${subsampling === '4:4:4' ? '' : `, ${subsampling}`}${purpose}`,
    isLinear: (input) => steps.sampler && (input === 1 || input === 2),
    body: (dialect, output) => [
      dialect.constant('ivec2', 'TAPS', dialect.make('ivec2', ...windows[0].kernels.map((kernel) => kernel.taps))),
      dialect.constant('vec2', 'DIVISORS', dialect.make('vec2', ...format.divisors.map(float))),
      dialect.constant('ivec2', 'PITCH', dialect.make('ivec2', 1, steps.pitch)),
      dialect.constant('ivec2', 'RED', dialect.make('ivec2', ...format.red)),
      dialect.constant('float', 'TONE_KNEE', float(TONE_KNEE)),
      dialect.constant('float', 'TONE_BEND', float(TONE_BEND)),
      ...guideDefinitions(dialect, plan),
      ...reads(dialect, plan),
      ...(steps.colorMap ? [colorMapping(dialect, steps.colorMap)] : []),
      decode(dialect, plan, output),
      ...(steps.transfer ? [manage(dialect, steps.transfer)] : []),
      ...defines(dialect, output),
    ],
  };
}

/** Gives a pixel's finished colour. */
const conversion = (plan: Plan) =>
  recipe(plan, '', (dialect, output) => {
    const { scan, alpha } = plan.steps;
    const rgb = managed(plan, alpha === 'premultiplied' ? 'unpremultiply(pixel)' : 'pixel.rgb');
    return [
      ...fromTexture(dialect, 'fitAt', plan.textures.length),
      shade(dialect, [
        dialect.local('vec4', 'pixel', scan === 'frame' ? 'decode(p, 0)' : `${scan}(p)`),
        ...finish(dialect, rgb, alpha === 'opaque' ? undefined : 'pixel.a', output),
      ]),
    ];
  });

/** Gives luma at each chroma site, with the site's chroma. */
const measuring = (plan: Plan) =>
  recipe(plan, '; luma at the chroma sites', (dialect) => [shadeSites(dialect, plan, 'measureSite')]);

/** Gives each site's fit. It reads no plane, so formats that are sampled alike share it. */
const fitting = (plan: Plan): Recipe => ({
  ...recipe(plan, '', (dialect) => [...fromTexture(dialect, 'measuredAt', 0), shadeSites(dialect, plan, 'fitSite')]),
  key: `${plan.format.divisors} ${plan.windows.length}`,
  title: 'Fits chroma to luma',
});

/** The recipe for a pass of a draw that does not scale. */
export const unscaledRecipe = ({ task, plan }: Pass) =>
  (task === 'measure' ? measuring : task === 'fit' ? fitting : conversion)(plan);
