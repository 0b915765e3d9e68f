// Converts between the viewer's state and the URL's hash. This is the only file that knows the released link keys,
// several of which differ from the names of the state's fields.

import { CHANNEL_IDS, planFrame } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import { checkBackend, describeValue, mustBe, oneOf, SETTINGS } from '../../src/settings/index.js';
import { MAX_ZOOM, MIN_ZOOM } from '../stage/viewport.js';
import type { Fix } from './fixes.js';
import { FILE_SETTING_NAMES, parseSettingStrings, SETTING_NAMES, type SettingStrings } from './setting-strings.js';
import { GAINS, INITIAL_STATE, SOURCE_KINDS, type UrlState } from './state.js';

// Users save links, so a key never changes its meaning within a version, and every version must stay readable.
const VERSION = '1';
/** The prefix of the keys that apply to the right side of the split view. */
const RIGHT_PREFIX = 'b.';
/** Matches `fix.CODE.SETTING`, and captures the finding's code and the setting's name. */
const FIX_KEY = /^fix\.([a-z\d-]+)\.(.+)$/;

/** Parses `count` comma-separated numbers. `rule` describes a valid value in the error message. */
function parseNumbers(key: string, text: string, count: number, rule: string, isValid: (values: number[]) => boolean) {
  const values = text.split(',').map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  if (values.length === count && values.every(Number.isFinite) && isValid(values)) return values;
  throw mustBe('bad-option', key, rule, text);
}

const areNonNegativeIntegers = (values: number[]) => values.every((value) => Number.isSafeInteger(value) && value >= 0);

export function parseRegion(text: string): Rect {
  const rule = 'x,y,width,height in whole pixels, with a size from 1';
  const [x = 0, y = 0, width = 1, height = 1] = parseNumbers(
    'region',
    text,
    4,
    rule,
    (values) => areNonNegativeIntegers(values) && !values.includes(0, 2),
  );
  return { x, y, width, height };
}

export const printRegion = ({ x, y, width, height }: Rect) => [x, y, width, height].join();

/** Validates one setting as far as possible without the real frame, by planning a 2×2 frame that uses it. */
function checkSetting(name: string, text: string): void {
  const { crop, bytesPerLine, offsets, ...settings } = parseSettingStrings({ [name]: text });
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

function withFixSetting({ fixes = [] }: UrlState, code: string, name: string, text: string): Fix[] {
  const settingStrings = { ...fixes.find((fix) => fix.code === code)?.settingStrings, [name]: text };
  return [...fixes.filter((fix) => fix.code !== code), { code, settingStrings }];
}

function readKey(state: UrlState, key: string, text: string): Partial<UrlState> {
  switch (key) {
    case 'source':
      return { source: oneOf(key, text, SOURCE_KINDS) };
    case 'file':
      return { file: text || undefined };
    case `${RIGHT_PREFIX}file`:
      return text ? { rightFile: text, rightSettings: state.rightSettings ?? {} } : {};
    case 'difference':
      return { gain: Number(oneOf(key, text, GAINS)), rightSettings: state.rightSettings ?? {} };
    case 'examined':
      return { analysisKey: text || undefined };
    case 'undone':
      return { dismissedCodes: text.split(',').filter(Boolean) };
    case 'true-siting':
      return { trueSiting: SETTINGS.chromaSiting.check(text, key) };
    case 'channel':
      return { channel: oneOf(key, text, CHANNEL_IDS) };
    case 'sites':
      return { showSites: oneOf(key, text, ['on', 'off']) === 'on' };
    case 'adaptive':
      return { fullFrames: oneOf(key, text, ['on', 'off']) === 'off' };
    case 'frame':
      return { pausedFrame: parseNumbers(key, text, 1, 'a whole number from 0', areNonNegativeIntegers)[0] };
    case 'probe': {
      const [x = 0, y = 0] = parseNumbers(key, text, 2, 'x,y in whole pixels', areNonNegativeIntegers);
      return { probe: { x, y } };
    }
    case 'region':
      return { region: parseRegion(text) };
    case 'view': {
      const rule = `zoom,x,y with a zoom from 1/${1 / MIN_ZOOM} to ${MAX_ZOOM}`;
      const [zoom = 1, x = 0, y = 0] = parseNumbers(
        key,
        text,
        3,
        rule,
        ([factor = 0]) => factor >= MIN_ZOOM && factor <= MAX_ZOOM,
      );
      return { view: { zoom, x, y } };
    }
    case 'split': {
      const [split] = parseNumbers(
        key,
        text,
        1,
        'a number from 0 to 1',
        ([fraction = 0]) => fraction >= 0 && fraction <= 1,
      );
      return { split, rightSettings: state.rightSettings ?? {} };
    }
  }
  const isRightSide = key.startsWith(RIGHT_PREFIX);
  const [, code, name = isRightSide ? key.slice(RIGHT_PREFIX.length) : key] = FIX_KEY.exec(key) ?? [];
  const needsFile = isRightSide && FILE_SETTING_NAMES.includes(name) && state.rightFile === undefined;
  if (!SETTING_NAMES.includes(name) || needsFile) throw new Error(`${describeValue(key)} is not a setting.`);
  if (text.trim() === '') return {};
  checkSetting(name, text);
  if (code) return { fixes: withFixSetting(state, code, name, text) };
  return isRightSide
    ? { rightSettings: { ...state.rightSettings, [name]: text } }
    : { settings: { ...state.settings, [name]: text } };
}

/** Parses a URL's hash. Invalid keys and values are skipped, and `problems` has a message for each. */
export function parseUrlHash(hash: string): { state: UrlState; problems: string[] } {
  const params = new URLSearchParams(hash.replace(/^#/, ''));
  const version = params.get('v') ?? VERSION;
  if (version !== VERSION) {
    return {
      state: INITIAL_STATE,
      problems: [`The link has version ${describeValue(version)}, but this viewer reads only version ${VERSION}.`],
    };
  }
  params.delete('v');
  // The right side's file is read first, because it decides whether keys such as `b.skip` are allowed.
  let state = {
    ...INITIAL_STATE,
    ...readKey(INITIAL_STATE, `${RIGHT_PREFIX}file`, params.get(`${RIGHT_PREFIX}file`) ?? ''),
  };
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

const joinRounded = (digits: number, ...values: number[]) =>
  values.map((value) => Number(value.toFixed(digits))).join();

const prefixedEntries = (prefix: string, settingStrings: SettingStrings = {}) =>
  Object.entries(settingStrings).map(([name, text]) => [prefix + name, text] as const);

export function printUrlHash(state: UrlState) {
  const {
    source,
    file,
    settings,
    rightSettings,
    rightFile,
    gain,
    split,
    trueSiting,
    pausedFrame,
    channel,
    view,
    probe,
    showSites,
  } = state;
  // These property names are the released link keys.
  const entries = {
    v: VERSION,
    source,
    file: source === 'file' ? file : undefined,
    ...settings,
    ...Object.fromEntries(
      state.fixes?.flatMap(({ code, settingStrings }) => prefixedEntries(`fix.${code}.`, settingStrings)) ?? [],
    ),
    undone: state.dismissedCodes?.join() || undefined,
    examined: source === 'file' ? state.analysisKey : undefined,
    'true-siting': source === 'scene' && trueSiting !== INITIAL_STATE.trueSiting ? trueSiting : undefined,
    frame: pausedFrame,
    channel,
    view: view && `${joinRounded(6, view.zoom)},${joinRounded(2, view.x, view.y)}`,
    probe: probe && `${probe.x},${probe.y}`,
    region: state.region && printRegion(state.region),
    sites: showSites ? undefined : 'off',
    adaptive: state.fullFrames ? 'off' : undefined,
    split: rightSettings && joinRounded(3, split),
    difference: gain,
    [`${RIGHT_PREFIX}file`]: rightFile,
    ...Object.fromEntries(prefixedEntries(RIGHT_PREFIX, rightSettings)),
  };
  const pairs = Object.entries(entries).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}=${encodeURIComponent(value).replaceAll('%2C', ',')}`],
  );
  return `#${pairs.join('&')}`;
}
