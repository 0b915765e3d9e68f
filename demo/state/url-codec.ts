// Converts between a link's content and the URL's hash. This is the only file that knows the released link keys,
// several of which differ from the names of the fields.

import { CHANNEL_IDS, type FramePoint, planFrame } from '../../src/analysis/inspect/index.js';
import type { Rect } from '../../src/geometry.js';
import { checkBackend, describeValue, mustBe, oneOf, SETTINGS } from '../../src/settings/index.js';
import { MAX_ZOOM, MIN_ZOOM } from '../stage/viewport.js';
import { EMPTY_LINK, EMPTY_SOURCE, GAINS, type Link, type LinkedSource, SOURCE_KINDS } from './link.js';
import { FRAME_SETTING_NAMES, parseSettingStrings, SETTING_NAMES } from './setting-strings.js';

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

export function parseProbe(text: string): FramePoint {
  const [x = 0, y = 0] = parseNumbers('probe', text, 2, 'x,y in whole pixels', areNonNegativeIntegers);
  return { x, y };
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

const splitList = (text: string) => text.split(',').filter(Boolean);

/** Reads a key that describes one side's source. Returns undefined if `key` is not such a key. */
function readSourceKey(source: LinkedSource, key: string, text: string): Partial<LinkedSource> | undefined {
  if (key === 'examined') return { analysisKey: text || undefined };
  if (key === 'undone') return { dismissed: splitList(text) };
  if (key === 'guessed' || key === 'given') return { [key]: splitList(text) };
  const [, code, name = key] = FIX_KEY.exec(key) ?? [];
  if (!SETTING_NAMES.includes(name)) return undefined;
  if (text.trim() === '') return {};
  checkSetting(name, text);
  if (!code) return { settings: { ...source.settings, [name]: text } };
  const settingStrings = { ...source.fixes.find((fix) => fix.code === code)?.settingStrings, [name]: text };
  return { fixes: [...source.fixes.filter((fix) => fix.code !== code), { code, settingStrings }] };
}

function readKey(link: Link, key: string, text: string): Partial<Link> {
  const { left, right = EMPTY_SOURCE } = link;
  switch (key) {
    case 'source':
      return { source: oneOf(key, text, SOURCE_KINDS) };
    case 'file':
      return { file: text || undefined };
    case 'complete':
      return { isComplete: oneOf(key, text, ['on', 'off']) === 'on' };
    case `${RIGHT_PREFIX}file`:
      return text ? { rightFile: text, right } : {};
    case 'difference':
      return { gain: Number(oneOf(key, text, GAINS)), right };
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
    case 'probe':
      return { probe: parseProbe(text) };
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
      return { split, right };
    }
  }
  const isRightSide = key.startsWith(RIGHT_PREFIX);
  const name = isRightSide ? key.slice(RIGHT_PREFIX.length) : key;
  // Without a file of its own, the right side can only read the left side's frame in another way.
  const isAllowed = !isRightSide || link.rightFile !== undefined || FRAME_SETTING_NAMES.includes(name);
  const change = isAllowed && readSourceKey(isRightSide ? right : left, name, text);
  if (!change) throw new Error(`${describeValue(key)} is not a setting.`);
  if (text.trim() === '') return {};
  return isRightSide ? { right: { ...right, ...change } } : { left: { ...left, ...change } };
}

/** Parses a URL's hash. Invalid keys and values are skipped, and `problems` has a message for each. */
export function parseUrlHash(hash: string): { link: Link; problems: string[] } {
  const params = new URLSearchParams(hash.replace(/^#/, ''));
  const version = params.get('v') ?? VERSION;
  if (version !== VERSION) {
    const problem = `The link has version ${describeValue(version)}, but this viewer reads only version ${VERSION}.`;
    return { link: EMPTY_LINK, problems: [problem] };
  }
  params.delete('v');
  // The right side's file is read first, because it decides whether keys such as `b.skip` are allowed.
  const rightFileKey = `${RIGHT_PREFIX}file`;
  let link = { ...EMPTY_LINK, ...readKey(EMPTY_LINK, rightFileKey, params.get(rightFileKey) ?? '') };
  const problems: string[] = [];
  for (const [key, text] of params) {
    try {
      link = { ...link, ...readKey(link, key, text) };
    } catch (error) {
      problems.push((error as Error).message);
    }
  }
  return { link, problems };
}

const joinRounded = (digits: number, ...values: number[]) =>
  values.map((value) => Number(value.toFixed(digits))).join();

const withPrefix = (prefix: string, keys: object) =>
  Object.fromEntries(Object.entries(keys).map(([key, value]) => [prefix + key, value]));

const sourceKeys = ({ settings, guessed, given, fixes, dismissed, analysisKey }: LinkedSource) => ({
  ...settings,
  ...Object.assign({}, ...fixes.map(({ code, settingStrings }) => withPrefix(`fix.${code}.`, settingStrings))),
  undone: dismissed.join() || undefined,
  examined: analysisKey,
  guessed: guessed.join() || undefined,
  given: given.join() || undefined,
});

export function printUrlHash(link: Link): string {
  const { source, right, trueSiting, view, probe, region } = link;
  // These property names are the released link keys.
  const keys: Record<string, string | number | undefined> = {
    v: VERSION,
    source,
    file: link.file,
    ...sourceKeys(link.left),
    complete: link.isComplete ? 'on' : undefined,
    'true-siting': source === 'scene' && trueSiting !== EMPTY_LINK.trueSiting ? trueSiting : undefined,
    frame: link.pausedFrame,
    channel: link.channel,
    view: view && `${joinRounded(6, view.zoom)},${joinRounded(2, view.x, view.y)}`,
    probe: probe && `${probe.x},${probe.y}`,
    region: region && printRegion(region),
    sites: link.showSites ? undefined : 'off',
    adaptive: link.fullFrames ? 'off' : undefined,
    split: right && joinRounded(3, link.split),
    difference: link.gain,
    ...(right && withPrefix(RIGHT_PREFIX, { file: link.rightFile, ...sourceKeys(right) })),
  };
  const pairs = Object.entries(keys).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}=${encodeURIComponent(value).replaceAll('%2C', ',')}`],
  );
  return `#${pairs.join('&')}`;
}
