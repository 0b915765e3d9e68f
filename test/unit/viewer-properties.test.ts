// The viewer's promises about two files, links and saved frames, checked after random sequences of user actions.
// Set VIEWER_RUNS for a longer search.

import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { listChanges } from '../../demo/session/changes';
import { effectiveSettings } from '../../demo/session/effective-settings';
import { parseFrameSettings } from '../../demo/session/picture';
import { rawFileOf, settingsLostBy } from '../../demo/session/saved-frame';
import { until } from '../../demo/session/signals';
import { histograms, probe, sensorSettings, statistics } from '../../src/analysis/inspect/index';
import { mosaic, ROWS, videoPlanes } from '../support/dumps';
import { openSession, pixelsOf, shownOn } from '../support/viewer-session';

beforeAll(() => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  vi.stubGlobal('requestAnimationFrame', () => 0);
  vi.stubGlobal('cancelAnimationFrame', () => {});
});
afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});
vi.setConfig({ testTimeout: 300_000 });

const video = (format, options) => Buffer.concat(videoPlanes(format, 160, 120, options));
const sensor = (options) => mosaic(160, 120, { linear: true, ...options });
const FILES = {
  'c.bin': video('NV12', { seed: 1 }),
  'a.bin': video('NV21', { seed: 2 }),
  'b.bin': video('YUV420', { seed: 3 }),
  'clip_160x120_NV21.raw': Buffer.concat([video('NV21', { full: true }), video('NV21', { seed: 4 })]),
  'cut_160x120_NV12.raw': video('NV12').subarray(0, 22_001),
  'tight_160x120_SRGGB10.raw': sensor(),
  'padded_160x120_SRGGB10.raw': sensor({ stride: 384 }),
  'half_160x120_SRGGB10.raw': sensor({ row: (codes) => ROWS.plain(codes.map((code) => code >> 1)) }),
  'bright_160x120_SRGGB10.raw': sensor({ row: (codes) => ROWS.plain(codes.map((code) => 2 * (code - 64))) }),
  'header.y4m': Buffer.concat([Buffer.from('YUV4MPEG2 W160 H120 C420jpeg\nFRAME\n'), video('YUV420', { seed: 5 })]),
};
const NAMES = Object.keys(FILES);

const SETTINGS = Object.entries({
  'pixel-format': ['NV12', 'NV21', 'GREY', 'ffmpeg:yuvj420p', 'SBGGR10'],
  'frame-width': ['160', '80'],
  'frame-height': ['120', '60'],
  'bytes-per-line': ['320'],
  skip: ['160'],
  quantization: ['full', 'limited'],
  colorspace: ['rec709'],
  levels: ['auto', '64,700'],
  'white-balance': ['auto', '2,1,1.5'],
  rotation: ['90'],
  crop: ['8,8,64,40'],
  'chroma-filter': ['nearest'],
}).flatMap(([name, texts]) => [...texts, ''].map((text) => [name, text]));

const FORMAT_TEXT = "Width/Height : 160/120\nPixel Format : 'NV12'\nQuantization : Full Range\n";

const nth = (list, index) => list[index % list.length];

/** Each action takes the session and a number that chooses among its options. */
const ACTIONS = {
  show: ({ actions }, n) => actions.selectSource('file', nth(NAMES, n)),
  step: ({ actions }, n) => actions.stepFiles(nth([1, -1], n)),
  compareWith: ({ comparison }, n) => comparison.open({ file: nth(NAMES, n) }),
  toggleComparison: ({ actions }) => actions.toggleComparison(),
  chooseSide: ({ comparison }, n) => comparison.setTarget(nth(['both', 'left', 'right'], n)),
  set: ({ actions }, n) => actions.setSetting(...nth(SETTINGS, n)),
  paste: ({ actions }, n) => actions.paste(nth([FORMAT_TEXT, ''], n)),
  stepFrames: ({ actions }, n) => actions.stepFrames(nth([1, -1], n)),
  reset: ({ actions }) => actions.reset(),
  dropCarried: ({ comparison }) => comparison.source.value.dropCarried(),
  pickGuess({ actions, comparison }, n) {
    const guess = nth(comparison.source.value.guesses.value, n);
    if (guess) actions.pickGuess(guess.settingStrings);
  },
  toggleFinding({ actions, comparison }, n) {
    const { findings, offered } = comparison.source.value;
    const finding = nth(findings.value, n);
    if (finding && offered.value.includes(finding)) actions.applyFindings([finding]);
    else if (finding) actions.undoFinding(finding.code);
  },
};
const WEIGHTS = { show: 3, compareWith: 4, set: 6, toggleFinding: 3, pickGuess: 2, chooseSide: 2 };
const action = fc.record({
  name: fc.constantFrom(...Object.keys(ACTIONS).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name))),
  choice: fc.noBias(fc.nat(999)),
  // A quick user acts again before the viewer has finished guessing or analysing.
  waits: fc.constantFrom(true, true, true, false),
});

/**
 * Runs `check` after each of many random sequences of actions. It returns whether the session was in a state that it
 * could check, and enough sequences must end in such a state.
 */
async function afterRandomActions(check) {
  const numRuns = Number(process.env.VIEWER_RUNS ?? 60);
  let checked = 0;
  const property = fc.asyncProperty(
    fc.constantFrom(...NAMES),
    fc.array(action, { maxLength: 12, size: 'max' }),
    async (first, steps) => {
      const session = await openSession(FILES, `#file=${first}`);
      for (const { name, choice, waits } of steps) {
        ACTIONS[name](session, choice);
        await (waits ? session.settle() : undefined);
      }
      await session.settle();
      if (await check(session, steps)) checked++;
    },
  );
  await fc.assert(property, { seed: 23, numRuns });
  expect(checked).toBeGreaterThan(numRuns / 4);
}

const LAYOUT = ['pixel-format', 'frame-width', 'frame-height', 'bytes-per-line', 'size-image', 'packing', 'skip'];
const withoutDefaults = (settings) =>
  Object.fromEntries(Object.entries(settings).map(([name, text]) => [name, text === 'default' ? '' : text]));
const namesIn = (findings) => findings.flatMap(({ settingStrings }) => Object.keys(settingStrings));

test('a file looks the same alone and on either side, except for the changes that the page lists', () =>
  afterRandomActions(async (session, steps) => {
    for (const side of ['left', 'right']) {
      const model = session.sources[side].value;
      const picture = session.pictures[side].value;
      if (!model || !picture) continue;
      const alone = await openSession(FILES, `#file=${model.name}&frame=${picture.sourceFrame.index}`);
      const listed = listChanges(session)
        .filter((group) => group.model === model)
        .flatMap(({ settings }) => Object.keys(settings));
      const hasTouchedFindings = steps.some(({ name }) => name === 'toggleFinding' || name === 'set');
      if (listed.length === 0 && !hasTouchedFindings && !picture.sharesExposure)
        expect(shownOn(session, side)).toBe(shownOn(alone, 'left'));

      const [here, there] = [model, alone.sources.left.value].map(({ resolved }) => resolved.value.settingStrings);
      const changesLayout = listed.some((name) => LAYOUT.includes(name));
      const explained = [
        ...listed,
        ...namesIn(model.findings.value),
        // A changed layout gets a guess of its own, and any change can make a finding go away.
        ...(changesLayout ? LAYOUT : []),
        ...(listed.length > 0 ? namesIn(alone.sources.left.value.findings.value) : []),
      ];
      const differing = Object.keys({ ...here, ...there }).filter((name) => here[name] !== there[name]);
      expect(differing.filter((name) => !explained.includes(name))).toEqual([]);
    }
    return Boolean(session.pictures.left.value);
  }));

test.each(NAMES)(
  '%s gets the same fixes whether a setting is changed during its analysis or after it',
  async (name) => {
    const pictures = [];
    for (const waits of [true, false]) {
      const session = await openSession(FILES, '#file=header.y4m');
      session.actions.selectSource('file', name);
      await (waits ? session.settle() : until(() => session.sources.left.value.source.value));
      session.actions.setSetting('rotation', '180');
      await session.settle();
      pictures.push(shownOn(session, 'left'));
    }
    expect(pictures[1]).toBe(pictures[0]);
  },
);

test.each([
  ['clip_160x120_NV21.raw', 'quantization', 'limited'],
  ['tight_160x120_SRGGB10.raw', 'levels', '0,500'],
  ['padded_160x120_SRGGB10.raw', 'bytes-per-line', '352'],
  ['a.bin', 'frame-width', 'abc'],
])('%s gets its picture back when %s is set and cleared', async (name, setting, text) => {
  const session = await openSession(FILES, `#file=${name}`);
  const before = shownOn(session, 'left');
  for (const value of [text, '']) {
    session.actions.setSetting(setting, value);
    await session.settle();
    expect(shownOn(session, 'left') === before).toBe(value === '');
  }
});

test('a malformed value does not carry over, and a link lists the flags that it replaces', async () => {
  const sender = await openSession(FILES, '#file=a.bin');
  sender.actions.setSetting('frame-width', 'abc');
  sender.actions.selectSource('file', 'clip_160x120_NV21.raw');
  sender.actions.selectSource('file', 'b.bin');
  await sender.settle();
  expect(listChanges(sender)).toEqual([]);
  const receiver = await openSession(FILES, sender.hash(), { flip: 'true' });
  expect(listChanges(receiver)).toMatchObject([
    { title: expect.stringContaining('link'), settings: { flip: 'default' } },
  ]);
});

test('a file keeps its picture when it moves to the other side', () =>
  afterRandomActions(async (session) => {
    const { sources, comparison, pictures, actions, settle } = session;
    const left = sources.left.value;
    const before = shownOn(session, 'left');
    if (!pictures.left.value) return false;
    session.view.pauseAt(pictures.left.value.sourceFrame.index);
    actions.selectSource('file', 'clip_160x120_NV21.raw');
    comparison.open({ file: left.name });
    await settle();
    if (!pictures.right.value || pictures.right.value.sharesExposure) return false;
    if (pictures.right.value.sourceFrame.index !== session.view.pausedFrame.value) return false;
    expect(shownOn(session, 'right')).toBe(before);
    return true;
  }));

test('a link opens with the sender’s pixels, whatever flags the receiver has', () =>
  afterRandomActions(async (sender) => {
    const hash = sender.hash();
    for (const flags of [{}, { 'pixel-format': 'UYVY', quantization: 'full', flip: 'true' }]) {
      const receiver = await openSession(FILES, hash, flags);
      expect(receiver.problems).toEqual([]);
      for (const side of ['left', 'right']) expect(shownOn(receiver, side), hash).toBe(shownOn(sender, side));
      const again = await openSession(FILES, receiver.hash());
      for (const side of ['left', 'right']) expect(shownOn(again, side), hash).toBe(shownOn(sender, side));
    }
    return Boolean(sender.pictures.left.value);
  }));

test('a comparison gives both sides the same automatic values, and names every other difference', () =>
  afterRandomActions(({ pictures }, steps) => {
    const [left, right] = [pictures.left.value, pictures.right.value];
    if (!left || !right) return false;
    const named = pictures.differences.value.right;
    const isSameKind = left.plan.format.info.family === right.plan.format.info.family;
    const exposure = {};
    for (const [key, name] of Object.entries({ levels: 'levels', whiteBalance: 'white-balance' })) {
      const [onLeft, onRight] = [left, right].map(({ plan }) => sensorSettings(plan)[key]);
      const isUntouched = steps.every(({ name }) => name !== 'set' && name !== 'toggleFinding');
      const automatic = [left, right].filter(({ format }) => format[key] === 'auto').length;
      if (isSameKind && automatic >= (isUntouched ? 1 : 2)) expect(onRight).toEqual(onLeft);
      // The page rounds these numbers, so the exact ones are taken from whichever side the page says that they match.
      exposure[key] = name in named ? onRight : left.format[key] && onLeft;
    }

    // The right side's bytes, read with the left side's settings and the named differences, give the right picture.
    const { crop, 'bytes-per-line': stride, offsets, ...common } = effectiveSettings(left);
    const stated = {
      ...(left.format.crop && { crop }),
      ...(left.format.bytesPerLine && { 'bytes-per-line': stride }),
      ...(left.format.offsets && { offsets }),
    };
    const settings = parseFrameSettings(withoutDefaults({ ...common, ...stated, ...named }));
    expect(pixelsOf({ ...settings, ...exposure, data: right.prepared.frame.data })).toBe(
      pixelsOf(right.prepared.frame),
    );
    return true;
  }));

test.each([
  ['bright', 'tight'],
  ['tight', 'bright'],
])('if only one of %s and %s needs automatic levels, both sides still get the same ones', async (left, right) => {
  const { comparison, pictures, sources, settle } = await openSession(FILES, `#file=${left}_160x120_SRGGB10.raw`);
  comparison.open({ file: `${right}_160x120_SRGGB10.raw` });
  await settle();
  const stated = [sources.left, sources.right].map((model) => model.value.resolved.value.settingStrings.levels);
  expect(stated.toSorted()).toEqual(['auto', undefined]);
  expect(sensorSettings(pictures.right.value.plan)).toEqual(sensorSettings(pictures.left.value.plan));
  expect(pictures.differences.value).toEqual({ left: {}, right: {} });
});

test('the probe, the region and the histogram report only bytes that are in the file', () =>
  afterRandomActions((session) => {
    let isChecked = false;
    for (const side of ['left', 'right']) {
      const picture = session.pictures[side].value;
      const file = FILES[(session.sources[side].value ?? session.sources.left.value).name];
      if (picture?.plan.format.info.depth !== 8) continue;
      const { prepared, plan, sourceFrame } = picture;
      const region = { ...plan.picture, y: plan.picture.y + plan.picture.height - 24, height: 24 };
      if (region.y < plan.picture.y) continue;
      // Every byte that the probe finds in the region, by channel and by its offset in the file.
      const found = plan.format.components.map(() => new Map());
      for (let y = region.y; y < region.y + region.height; y++) {
        for (let x = region.x; x < region.x + Math.min(region.width, 6); x++) {
          for (const [channel, { code, offsets }] of probe(prepared, { x, y }).samples.entries()) {
            const offset = sourceFrame.bufferStarts[0] + offsets[0];
            expect(code).toBe(file[offset]);
            if (code !== undefined) found[channel].set(offset, code);
          }
        }
      }
      if (plan.format.model === 'bayer') continue;
      const strip = { ...region, width: Math.min(region.width, 6) };
      for (const [channel, { count, mean }] of statistics(prepared, strip).entries()) {
        const codes = [...found[channel].values()];
        expect(count).toBe(codes.length);
        if (count > 0) expect(mean).toBeCloseTo(codes.reduce((sum, code) => sum + code, 0) / count, 6);
      }
      const counted = histograms(prepared).flatMap(({ counts }) => [...counts]);
      expect(counted.reduce((sum, count) => sum + count)).toBeLessThanOrEqual(
        file.length - sourceFrame.bufferStarts[0],
      );
      isChecked = true;
    }
    return isChecked;
  }));

test('a saved frame has only the file’s bytes, and reopens as the same picture once the reported settings are set', () =>
  afterRandomActions(async (session) => {
    const picture = session.pictures.left.value;
    if (!picture) return false;
    const saved = rawFileOf(session, picture);
    if (!picture.format.offsets) {
      const start = picture.sourceFrame.bufferStarts[0];
      const original = FILES[session.sources.left.value.name].subarray(start, start + saved.bytes.length);
      expect(original.equals(saved.bytes)).toBe(true);
    }
    const lost = await settingsLostBy(saved, picture);
    const reopened = await openSession({ [saved.name]: saved.bytes }, `#file=${saved.name}`);
    for (const [name, text] of Object.entries(withoutDefaults(lost))) reopened.actions.setSetting(name, text);
    await reopened.settle();
    const { frame, presentBytes } = reopened.pictures.left.value.prepared;
    // The stripes that stand in for missing bytes are not part of either file, so both pictures get the same ones.
    const data = presentBytes === undefined ? frame.data : picture.prepared.frame.data;
    expect(pixelsOf({ ...frame, data }), JSON.stringify(lost)).toBe(shownOn(session, 'left'));
    return true;
  }));
