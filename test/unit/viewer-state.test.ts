import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { searchFormats } from '../../demo/panel/format-search';
import { playSequence } from '../../demo/sources/player';
import { Viewport } from '../../demo/stage/viewport';
import { resolveLayers } from '../../demo/state/layers';
import { parseUrlHash, printUrlHash } from '../../demo/state/url-codec';

describe('links', () => {
  // Never edit this link: users have saved links like it.
  const V1 =
    '#v=1&source=scene&pixel-format=NV12&frame-width=64&frame-height=48&bytes-per-line=80,96&crop=1,2,30,40' +
    '&pixel-aspect=16%3A15&size-image=9000&true-siting=top&frame=12&channel=cb&view=0.5,10.25,20&probe=3,4&sites=off' +
    '&split=0.3&b.ycbcr-encoding=709';
  const side = (settings) => ({ settings, guessed: [], given: [], fixes: [], dismissed: [] });
  const STATE = {
    source: 'scene',
    isComplete: false,
    left: side({
      'pixel-format': 'NV12',
      'frame-width': '64',
      'frame-height': '48',
      'bytes-per-line': '80,96',
      crop: '1,2,30,40',
      'pixel-aspect': '16:15',
      'size-image': '9000',
    }),
    trueSiting: 'top',
    pausedFrame: 12,
    channel: 'cb',
    view: { zoom: 0.5, x: 10.25, y: 20 },
    probe: { x: 3, y: 4 },
    showSites: false,
    fullFrames: false,
    split: 0.3,
    right: side({ 'ycbcr-encoding': '709' }),
  };

  test('version 1 is read and written', () => {
    expect(parseUrlHash(V1)).toEqual({ link: STATE, problems: [] });
    expect(printUrlHash(STATE)).toBe(V1);
  });

  test.each([
    ['pixel-format=NV13', 'NV13'],
    ['frame-width=1e9', 'at most 16384'],
    ['hsv-encoding=12', 'hsvEncoding'],
    ['b.backend=metal', 'backend'],
    ['crop=1,2', 'x,y,width,height'],
    ['skip=-1', 'skip'],
    ['frame=1.5', 'whole number'],
    ['view=1,,', 'zoom,x,y'],
    ['split=2', 'from 0 to 1'],
    ['__proto__=1', 'not a setting'],
  ])('%s is reported and skipped, and the rest of the link is used', (pair, message) => {
    const { link: state, problems } = parseUrlHash(`#v=1&${pair}&field=top`);
    expect(problems).toEqual([expect.stringContaining(message)]);
    expect(printUrlHash(state)).toBe('#v=1&field=top');
  });

  test('a later version is not misread', () => {
    const { link: state, problems } = parseUrlHash('#v=2&field=top');
    expect(state.left.settings).toEqual({});
    expect(problems).toEqual([expect.stringContaining("version '2'")]);
  });

  test('whatever is read can be written and read again without a problem', () => {
    const keys = [...new URLSearchParams(V1.slice(1)).keys()];
    const value = fc.oneof(fc.string(), fc.array(fc.double(), { maxLength: 4 }).map(String), fc.nat(9).map(String));
    const property = fc.property(fc.array(fc.tuple(fc.constantFrom(...keys), value)), (pairs) => {
      const { link: state } = parseUrlHash(`#${new URLSearchParams(pairs)}`);
      expect(parseUrlHash(printUrlHash(state)).problems).toEqual([]);
    });
    fc.assert(property, { seed: 5 });
  });
});

test('each setting comes from its highest-precedence origin, and a new width drops an implied stride', () => {
  const resolved = resolveLayers({
    guess: { 'pixel-format': 'GREY', 'frame-width': '1', 'frame-height': '2' },
    name: { 'pixel-format': 'UYVY', 'frame-width': '3' },
    flag: { 'pixel-format': 'YVYU', field: 'top' },
    pasted: { 'pixel-format': 'YUYV', 'frame-width': '4', 'bytes-per-line': '8' },
    user: { 'frame-width': '6' },
  });
  expect(resolved).toEqual({
    settingStrings: { 'pixel-format': 'YUYV', 'frame-width': '6', 'frame-height': '2', field: 'top' },
    origins: { 'pixel-format': 'pasted', 'frame-width': 'user', 'frame-height': 'guess', field: 'flag' },
  });
});

test.each([
  ['nv12', 'NV12'],
  ['YU12', 'YUV420'],
  ['i420', 'YUV420'],
  ['yuy', 'YUYV'],
  ['V4L2_PIX_FMT_UYVY', 'UYVY'],
  ['bayer 14 rggb14p', 'SRGGB14P'],
  ['gst:Y444', 'YUV444M'],
  ['drm:XRGB88', 'XBGR32'],
  ['rggb10_csi', 'SRGGB10P'],
  ['mono16', 'Y16'],
  ['ros:I420', undefined],
  ['nothing', undefined],
])('a search for %s finds %s first', (query, name) => {
  expect(searchFormats(query)[0]?.format.name).toBe(name);
});

test('a search shows every meaning of a name, and whose it is', () => {
  const found = (query) => searchFormats(query).map(({ text, foreign }) => [text, ...foreign].join(' '));
  expect(found('rgb8').slice(0, 2)).toEqual(['RGB332', expect.stringMatching(/^RGB24 ros:rgb8 genicam:RGB8/)]);
  expect(found('RGB888').slice(0, 2)).toEqual(['RGB24 android:RGB888', 'BGR24 libcamera:RGB888']);
  expect(found('ros:mono')).toEqual(['GREY ros:mono8', 'Y16 ros:mono16']);
  expect(found('yuvj420p')).toEqual(["ffmpeg:yuvj420p ffmpeg:yuvj420p (with quantization 'full')"]);
  expect(found('').filter((text) => text.includes(':'))).toEqual([]);
});

describe('the viewport', () => {
  const stage = { width: 424, height: 224 };
  const picture = { x: 10, y: 0, width: 100, height: 90 };

  test('fits a crop at an integer zoom where that wastes little, and stretches wide pixels', () => {
    expect(new Viewport(stage, picture, 1, undefined).toStage({ x: 10, y: 0 })).toEqual({ x: 112, y: 22 });
    expect(new Viewport(stage, picture, 2.5, undefined).pixelSize).toEqual({ width: 4, height: 1.6 });
  });

  test('holds the anchor still, steps by powers of two, and keeps the picture on the stage', () => {
    const viewport = new Viewport(stage, picture, 1, { zoom: 3, x: 60, y: 45 });
    expect(viewport.pixelAt({ x: 242, y: 112 })).toEqual({ x: 70, y: 45 });
    expect(viewport.zoomed(6, { x: 242, y: 112 })).toEqual({ zoom: 6, x: 65, y: 45 });
    expect([viewport.zoomedByStep(1).zoom, viewport.zoomedByStep(-1).zoom]).toEqual([4, 2]);
    expect(viewport.panned(9000, -9000)).toEqual({ zoom: 3, x: 10, y: 90 });
  });
});

describe('the player', () => {
  globalThis.cancelAnimationFrame = () => {};
  function play(sequence) {
    const events = [];
    const sink = { show: ({ index }) => events.push(index), fail: ({ message }) => events.push(message) };
    return { events, playback: playSequence(sequence, sink) };
  }

  test('skips the frames that were superseded while one was being read', async () => {
    const { events, playback } = play({ frameCount: 9, frame: async () => ({}) });
    for (const index of [1, 2, 3, 50]) playback.pauseAt(index);
    await expect.poll(() => events).toEqual([1, 8]);
  });

  test('falls back to the last frame when an estimate was too high', async () => {
    const sequence = {
      frameCount: 9,
      frameCountIsExact: false,
      async frame(index) {
        sequence.frameCount = 5;
        if (index >= 5) throw new Error('no such frame');
        return {};
      },
    };
    const { events, playback } = play(sequence);
    playback.pauseAt(8);
    await expect.poll(() => events).toEqual([4]);
  });
});
