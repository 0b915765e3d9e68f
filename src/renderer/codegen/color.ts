// The shader functions for per-pixel colour maths, written once for GLSL and WGSL. The two languages spell expressions
// alike, including `vec3(…)`, so only declarations and conditionals go through the dialect.

import { COLOR_MAPS, type ColorMap } from '../../color/maps.js';
import {
  BT709_CURVE,
  BT2020_CONSTANT_LUMINANCE,
  DCI_P3_GAMMA,
  type GammaCurve,
  OPRGB_GAMMA,
  SMPTE_240M_CURVE,
  SRGB_CURVE,
  ST2084,
} from '../../color/standards.js';
import { PQ_PEAK, TONE_BEND, TONE_KNEE } from '../../color/transfer.js';
import { type Dialect, float } from './dialect.js';

const commented = (comment: string, definition: string) => `${comment.replace(/^/gm, '// ')}\n${definition}`;

function constants(dialect: Dialect, prefix: string, values: Record<string, number>): string[] {
  return Object.entries(values).map(([name, value]) => dialect.constant('float', prefix + name, float(value)));
}

/**
 * Defines the shader functions `from<Name>(signal)` and `to<Name>(light)`, which have odd symmetry below 0. The names
 * of the curve's constants start with `prefix`.
 */
function gammaCurve(dialect: Dialect, name: string, prefix: string, curve: GammaCurve): string[] {
  const { gamma, offset, slope, linearKnee, signalKnee } = curve;
  const values = { GAMMA: gamma, OFFSET: offset, SLOPE: slope, LINEAR_KNEE: linearKnee, SIGNAL_KNEE: signalKnee };
  const [GAMMA, OFFSET, SLOPE, LINEAR_KNEE, SIGNAL_KNEE] = Object.keys(values).map((key) => prefix + key);
  return [
    ...constants(dialect, prefix, values),
    dialect.fn('vec3', `from${name}`, { signal: 'vec3' }, [
      dialect.local('vec3', 'curve', `sign(signal) * power((abs(signal) + ${OFFSET}) / (1.0 + ${OFFSET}), ${GAMMA})`),
      `return ${dialect.selectLess('abs(signal)', `vec3(${SIGNAL_KNEE})`, `signal / ${SLOPE}`, 'curve')};`,
    ]),
    dialect.fn('vec3', `to${name}`, { light: 'vec3' }, [
      dialect.local('vec3', 'curve', `sign(light) * ((1.0 + ${OFFSET}) * power(light, 1.0 / ${GAMMA}) - ${OFFSET})`),
      `return ${dialect.selectLess('abs(light)', `vec3(${LINEAR_KNEE})`, `light * ${SLOPE}`, 'curve')};`,
    ]),
  ];
}

const transferFunctions = (dialect: Dialect) => [
  commented(
    'Raises |v| to a power. pow() is undefined below 0, and drivers disagree at 0.',
    dialect.fn('vec3', 'power', { v: 'vec3', exponent: 'float' }, [
      'return pow(max(abs(v), vec3(1e-20)), vec3(exponent));',
    ]),
  ),
  ...gammaCurve(dialect, 'Bt709', 'BT709_', BT709_CURVE),
  ...gammaCurve(dialect, 'Srgb', 'SRGB_', SRGB_CURVE),
  ...gammaCurve(dialect, 'Smpte240m', 'SMPTE_240M_', SMPTE_240M_CURVE),
  ...constants(dialect, '', { OPRGB_GAMMA, DCI_P3_GAMMA, PQ_PEAK }),
  dialect.fn('vec3', 'fromOprgb', { signal: 'vec3' }, ['return sign(signal) * power(signal, OPRGB_GAMMA);']),
  dialect.fn('vec3', 'fromDciP3', { signal: 'vec3' }, ['return sign(signal) * power(signal, DCI_P3_GAMMA);']),
  ...constants(dialect, 'ST2084_', ST2084),
  commented(
    'The formula of SMPTE ST 2084 subtracts nearly equal numbers, which loses three digits in float32.\n' +
      'This form computes e = 1 - signal^(1/M2) from its series instead.',
    dialect.fn('vec3', 'fromPq', { signal: 'vec3' }, [
      dialect.local('vec3', 't', 'log(clamp(signal, vec3(1e-7), vec3(1.0))) * (1.0 / ST2084_M2)'),
      dialect.local('vec3', 'e', '-t * (1.0 + t / 2.0 * (1.0 + t / 3.0 * (1.0 + t / 4.0 * (1.0 + t / 5.0))))'),
      dialect.local(
        'vec3',
        'ratio',
        'max((1.0 - ST2084_C1) - e, vec3(0.0)) / ((ST2084_C2 - ST2084_C3) + ST2084_C3 * e)',
      ),
      'return PQ_PEAK * power(ratio, 1.0 / ST2084_M1);',
    ]),
  ),
];

const toneMapping = (dialect: Dialect) => [
  ...constants(dialect, '', { TONE_KNEE, TONE_BEND }),
  commented(
    'Applies the Moebius tone curve to the largest channel, and scales all three equally to keep the hue.',
    dialect.fn('vec3', 'toneMap', { light: 'vec3' }, [
      dialect.local('float', 'peak', 'max(max(light.r, light.g), max(light.b, TONE_KNEE))'),
      dialect.local('float', 'excess', 'peak - TONE_KNEE'),
      'return light * (TONE_KNEE + excess / (1.0 + TONE_BEND * excess)) / peak;',
    ]),
  ),
];

const colorModels = (dialect: Dialect) => [
  commented(
    'Applies a matrix that is given as three rows. The fourth column holds offsets.',
    dialect.fn('vec3', 'transform', { color: 'vec3', red: 'vec4', green: 'vec4', blue: 'vec4' }, [
      dialect.local('vec4', 'c', 'vec4(color, 1.0)'),
      'return vec3(dot(red, c), dot(green, c), dot(blue, c));',
    ]),
  ),
  dialect.fn('vec3', 'hsvToRgb', { hsv: 'vec3' }, [
    dialect.local('vec3', 'hue', dialect.saturate('abs(fract(hsv.x + vec3(3.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0')),
    'return hsv.z * mix(vec3(1.0), hue, hsv.y);',
  ]),
  ...constants(dialect, 'BT2020_', BT2020_CONSTANT_LUMINANCE),
  commented(
    'Decodes BT.2020 constant luminance, in which green follows from the other two colours in linear light.',
    dialect.fn('vec3', 'constantLuminanceToRgb', { ycc: 'vec3' }, [
      dialect.local('float', 'r', `ycc.x + 2.0 * ycc.z * ${dialect.select('ycc.z <= 0.0', '-BT2020_NR', 'BT2020_PR')}`),
      dialect.local('float', 'b', `ycc.x + 2.0 * ycc.y * ${dialect.select('ycc.y <= 0.0', '-BT2020_NB', 'BT2020_PB')}`),
      dialect.local('float', 'g', 'dot(fromBt709(vec3(r, ycc.x, b)), vec3(-BT2020_KR, 1.0, -BT2020_KB)) / BT2020_KG'),
      'return vec3(r, toBt709(vec3(g)).g, b);',
    ]),
  ),
];

/** Defines `turbo(gray)` or `inferno(gray)`, which evaluates the colour map's polynomial by Horner's rule. */
function colorMap(dialect: Dialect, name: ColorMap): string {
  const terms = COLOR_MAPS[name].map((term) => `vec3(${term.map(float).join(', ')})`);
  const polynomial = terms.reduce((sum, term) => `${sum} * t +\n    ${term})`);
  return dialect.fn('vec3', name, { gray: 'vec3' }, [
    dialect.local('float', 't', `2.0 * ${dialect.saturate('gray.r')} - 1.0`),
    `return ${'('.repeat(terms.length - 1)}\n    ${polynomial} / 255.0;`,
  ]);
}

const alpha = (dialect: Dialect) => [
  commented(
    'A canvas needs premultiplied alpha and readPixels needs straight alpha, so a uniform chooses between them.',
    dialect.fn('vec4', 'withAlpha', { rgb: 'vec3', alpha: 'float' }, [
      `return vec4(${dialect.select(`${dialect.uniform('premultiply')}.x == 1`, 'rgb * alpha', 'rgb')}, alpha);`,
    ]),
  ),
  dialect.fn('vec3', 'unpremultiply', { rgb: 'vec3', alpha: 'float' }, [
    `return ${dialect.select('alpha > 0.0', 'rgb / max(alpha, 1e-20)', 'vec3(0.0)')};`,
  ]),
];

/** Defines all the colour functions. The linker keeps only those that a shader calls. */
export const colorFunctions = (dialect: Dialect): string[] => [
  ...transferFunctions(dialect),
  ...toneMapping(dialect),
  ...colorModels(dialect),
  ...Object.keys(COLOR_MAPS).map((name) => colorMap(dialect, name as ColorMap)),
  ...alpha(dialect),
];
