import { CHANNEL_IDS, planFrame } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import { checkBackend, describeValue, mustBe, oneOf, SETTINGS } from '../../src/settings/index.js';
import { MAX_ZOOM, MIN_ZOOM } from '../stage/viewport.js';
import type { Fix } from './fixes.js';
import { FILE_NAMES, NAMES, parseTexts, type SettingStrings } from './setting-strings.js';
import { GAINS, INITIAL, SOURCE_KINDS, type State } from './state.js';

// People keep links. A key's meaning never changes within a version, and every version stays readable.
const VERSION = '1';
const RIGHT = 'b.';
/** A finding's code, then a setting's name. */
const MEND = /^fix\.([a-z\d-]+)\.(.+)$/;

function numbers(key: string, text: string, count: number, rule: string, valid: (values: number[]) => boolean) {
  const values = text.split(',').map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  if (values.length === count && values.every(Number.isFinite) && valid(values)) return values;
  throw mustBe('bad-option', key, rule, text);
}

const whole = (values: number[]) => values.every((value) => Number.isSafeInteger(value) && value >= 0);

export function parseRegion(text: string): Rect {
  const rule = 'x,y,width,height in whole pixels, with a size from 1';
  const [x = 0, y = 0, width = 1, height = 1] = numbers(
    'region',
    text,
    4,
    rule,
    (all) => whole(all) && !all.includes(0, 2),
  );
  return { x, y, width, height };
}

export const printRegion = ({ x, y, width, height }: Rect) => [x, y, width, height].join();

/** Checks all that can be checked without the frame. */
function checkSetting(name: string, text: string): void {
  const { crop, bytesPerLine, offsets, ...settings } = parseTexts({ [name]: text });
  checkBackend(settings.backend);
  planFrame(
    {
      pixelFormat: settings.hsvEncoding ? 'HSV24' : settings.packing ? 'Y10' : 'NV12',
      width: 2,
      height: 2,
      ...settings,
    },
    settings,
  );
}

function withMend({ mends = [] }: State, code: string, name: string, text: string): Fix[] {
  const texts = { ...mends.find((mend) => mend.code === code)?.texts, [name]: text };
  return [...mends.filter((mend) => mend.code !== code), { code, texts }];
}

function readKey(state: State, key: string, text: string): Partial<State> {
  switch (key) {
    case 'source':
      return { source: oneOf(key, text, SOURCE_KINDS) };
    case 'file':
      return { file: text || undefined };
    case `${RIGHT}file`:
      return text ? { compareFile: text, compare: state.compare ?? {} } : {};
    case 'difference':
      return { gain: Number(oneOf(key, text, GAINS)), compare: state.compare ?? {} };
    case 'examined':
      return { examined: text || undefined };
    case 'undone':
      return { undone: text.split(',').filter(Boolean) };
    case 'true-siting':
      return { trueSiting: SETTINGS.chromaSiting.check(text, key) };
    case 'channel':
      return { channel: oneOf(key, text, CHANNEL_IDS) };
    case 'sites':
      return { sites: oneOf(key, text, ['on', 'off']) === 'on' };
    case 'adaptive':
      return { wholeFrames: oneOf(key, text, ['on', 'off']) === 'off' };
    case 'frame':
      return { frame: numbers(key, text, 1, 'a whole number from 0', whole)[0] };
    case 'probe': {
      const [x = 0, y = 0] = numbers(key, text, 2, 'x,y in whole pixels', whole);
      return { probe: { x, y } };
    }
    case 'region':
      return { region: parseRegion(text) };
    case 'view': {
      const rule = `zoom,x,y with a zoom from 1/${1 / MIN_ZOOM} to ${MAX_ZOOM}`;
      const [zoom = 1, x = 0, y = 0] = numbers(key, text, 3, rule, ([z = 0]) => z >= MIN_ZOOM && z <= MAX_ZOOM);
      return { view: { zoom, x, y } };
    }
    case 'split': {
      const [split] = numbers(key, text, 1, 'a number from 0 to 1', ([share = 0]) => share >= 0 && share <= 1);
      return { split, compare: state.compare ?? {} };
    }
  }
  const right = key.startsWith(RIGHT);
  const [, code, name = right ? key.slice(RIGHT.length) : key] = MEND.exec(key) ?? [];
  const needsFile = right && FILE_NAMES.includes(name) && state.compareFile === undefined;
  if (!NAMES.includes(name) || needsFile) throw new Error(`${describeValue(key)} is not a setting.`);
  if (text.trim() === '') return {};
  checkSetting(name, text);
  if (code) return { mends: withMend(state, code, name, text) };
  return right ? { compare: { ...state.compare, [name]: text } } : { settings: { ...state.settings, [name]: text } };
}

/** Reads a URL's hash. What is wrong in it is left out, and named in `problems`. */
export function parseLink(hash: string): { state: State; problems: string[] } {
  const params = new URLSearchParams(hash.replace(/^#/, ''));
  const version = params.get('v') ?? VERSION;
  if (version !== VERSION) {
    return {
      state: INITIAL,
      problems: [`It is of version ${describeValue(version)}, and this viewer reads version ${VERSION}.`],
    };
  }
  params.delete('v');
  // First, since it decides which keys the right side can have.
  let state = { ...INITIAL, ...readKey(INITIAL, `${RIGHT}file`, params.get(`${RIGHT}file`) ?? '') };
  const problems: string[] = [];
  for (const [key, text] of params) {
    try {
      state = { ...state, ...readKey(state, key, text) };
    } catch (error) {
      problems.push((error as Error).message);
    }
  }
  return { state, problems };
}

const rounded = (digits: number, ...values: number[]) => values.map((value) => Number(value.toFixed(digits))).join();

const prefixed = (prefix: string, texts: SettingStrings = {}) =>
  Object.entries(texts).map(([name, text]) => [prefix + name, text] as const);

export function printLink(state: State) {
  const { source, file, settings, compare, compareFile, gain, split, trueSiting, frame, channel, view, probe, sites } =
    state;
  const entries = {
    v: VERSION,
    source,
    file: source === 'file' ? file : undefined,
    ...settings,
    ...Object.fromEntries(state.mends?.flatMap(({ code, texts }) => prefixed(`fix.${code}.`, texts)) ?? []),
    undone: state.undone?.join() || undefined,
    examined: source === 'file' ? state.examined : undefined,
    'true-siting': source === 'scene' && trueSiting !== INITIAL.trueSiting ? trueSiting : undefined,
    frame,
    channel,
    view: view && `${rounded(6, view.zoom)},${rounded(2, view.x, view.y)}`,
    probe: probe && `${probe.x},${probe.y}`,
    region: state.region && printRegion(state.region),
    sites: sites ? undefined : 'off',
    adaptive: state.wholeFrames ? 'off' : undefined,
    split: compare && rounded(3, split),
    difference: gain,
    [`${RIGHT}file`]: compareFile,
    ...Object.fromEntries(prefixed(RIGHT, compare)),
  };
  const pairs = Object.entries(entries).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}=${encodeURIComponent(value).replaceAll('%2C', ',')}`],
  );
  return `#${pairs.join('&')}`;
}
