import { describe, expect, test } from 'vitest';
import { expectPixels, expectWithin, tolerance, unit } from '../cases/compare';
import { ORIENTATIONS } from '../cases/orientations';
import { codecNoise, unsaid, VIDEO_FORMATS } from '../cases/video-frames';
import { STREAMS } from '../fixtures/streams/cases';
import streams from '../fixtures/streams/streams.json';
import { referencePicture } from '../reference/picture';
import { backends, coarseSampler, stack, useBrowser } from '../support/browser';
import { packFrame, unpackPixels } from '../support/transfer';

const browser = useBrowser();
const firefox = stack === 'firefox';

function installHelpers() {
  globalThis.make = (packed, { visibleRect, ...init }) => {
    const { width: codedWidth, height: codedHeight, data } = unpackFrame(packed);
    const whole = new VideoFrame(data, { codedWidth, codedHeight, timestamp: 0, ...init });
    if (!visibleRect) return whole;
    // Given with the bytes, the rectangle would make Chromium leave the padding out.
    const part = new VideoFrame(whole, { visibleRect });
    whole.close();
    return part;
  };
  globalThis.painted = (videoFrame, width, height) => {
    const context = new OffscreenCanvas(width, height).getContext('2d');
    context.drawImage(videoFrame, 0, 0, width, height);
    return context.getImageData(0, 0, width, height).data;
  };
  // Every frame is closed before its promise settles.
  globalThis.adapt = async (videoFrame) => {
    const promise = lib.fromVideoFrame(videoFrame);
    videoFrame.close();
    const frame = await promise;
    const { data, ...size } = lib.convert(frame, { alpha: 'keep', type: 'float32' });
    return { ...size, data: packPixels(data), pixelFormat: frame.pixelFormat, pixelAspect: frame.pixelAspect };
  };
}

async function videoPage() {
  const page = await browser.newPage();
  await page.evaluate(installHelpers);
  return page;
}

const adapted = (page, source, init) =>
  page.evaluate((...args) => adapt(make(...args)), packFrame(source), { visibleRect: source.crop, ...init });

function expectPicture({ data, ...size }, source, label) {
  const options = { alpha: 'keep', type: 'float32' };
  const pixels = { ...size, data: unpackPixels(data, 'float32') };
  expectPixels(pixels, referencePicture(source, options), 'float32', tolerance(source, options), label);
}

const SRGB = { primaries: 'bt709', transfer: 'iec61966-2-1', matrix: 'rgb', fullRange: true };

test('every pixel format that the browser has, at odd sizes and with padding', async () => {
  const page = await videoPage();
  const lacking = [];
  for (const [format, pixelFormat] of VIDEO_FORMATS) {
    const isWhole = /444|RGB|BGR/.test(format);
    const shapes = [
      { width: 12, height: 8 },
      { width: 14, height: 10, crop: { x: isWhole ? 3 : 4, y: /420|NV/.test(format) ? 2 : 1, width: 7, height: 5 } },
      // Firefox makes no subsampled frame of odd coded size.
      ...(firefox && !isWhole ? [] : [{ width: 7, height: 5 }]),
    ];
    for (const shape of shapes) {
      const source = { ...codecNoise({ pixelFormat, ...shape }), ...unsaid(format) };
      const result = await adapted(page, source, { format }).catch((error) => {
        if (!/VideoFrame.*(is unsupported|not a valid enum value)/.test(error.message)) throw error;
      });
      if (!result) {
        lacking.push(format);
        break;
      }
      expectPicture(result, source, `${format} ${JSON.stringify(shape)}`);
    }
  }
  // test/unit/video-frame.test.ts has these too.
  const knownToLack = firefox ? /^I4(22|44)|P1[02]$/ : /AP12$/;
  expect(lacking.filter((format) => !knownToLack.test(format))).toEqual([]);
});

test('frames from a VideoDecoder', async () => {
  const decode = async (config, base64) => {
    if (!(await VideoDecoder.isConfigSupported(config)).supported) return undefined;
    const frames = [];
    const decoder = new VideoDecoder({ output: (frame) => frames.push(frame), error: reportError });
    decoder.configure(config);
    decoder.decode(new EncodedVideoChunk({ type: 'key', timestamp: 0, data: Uint8Array.fromBase64(base64) }));
    await decoder.flush();
    const [frame] = frames;
    const own = packPixels(painted(frame, frame.displayWidth, frame.displayHeight));
    const result = { format: frame.format, own, ...(await adapt(frame)) };
    decoder.close();
    return result;
  };
  const page = await videoPage();
  for (const { name, codec, colorSpace, format, frame } of STREAMS) {
    const result = await page.evaluate(decode, { codec, colorSpace }, streams[name]);
    if (!firefox) {
      expect(result?.format, name).toBe(format);
      expectPicture(result, frame, name);
    } else if (codec.startsWith('avc1')) {
      expect(result, 'Firefox lacks the lossless profile of H.264').toBeFalsy();
    } else {
      // Firefox's decoders convert to RGB, and call that limited-range YUV.
      expect(result, name).toMatchObject({ format: 'BGRX', width: frame.width, height: frame.height });
      expectWithin(unpackPixels(result.data, 'float32'), unit(unpackPixels(result.own)), frame.width, 1e-6, name);
    }
  }
});

test("orientation and display size are the browser's own", async () => {
  const page = await videoPage();
  const source = codecNoise({ pixelFormat: 'RGBX32', width: 6, height: 4 });
  // Chromium's drawImage takes the padding for alpha.
  for (let i = 3; i < source.data.length; i += 4) source.data[i] = 255;
  const look = async (packed, init) => {
    const frame = make(packed, init);
    const own = packPixels(painted(frame, frame.displayWidth, frame.displayHeight));
    const { rotation, displayWidth, displayHeight } = frame;
    return { rotation, displayWidth, displayHeight, own, ...(await adapt(frame)) };
  };
  const stretched = { displayWidth: 15, displayHeight: 4 };
  // Display P3 takes the browser's conversion.
  const converted = { ...stretched, colorSpace: { ...SRGB, primaries: 'smpte432' } };
  for (const orientation of ORIENTATIONS) {
    for (const kind of [{}, stretched, converted]) {
      const result = await page.evaluate(look, packFrame(source), { format: 'RGBX', ...kind, ...orientation });
      const { rotation, width, height, pixelAspect = 1, data, own } = result;
      const label = JSON.stringify({ ...kind, ...orientation });
      expect(rotation, 'only Firefox lacks rotation and flip').toBe(firefox ? undefined : orientation.rotation);
      const shape = (width / height) * (rotation % 180 ? 1 / pixelAspect : pixelAspect);
      expect(shape, label).toBeCloseTo(result.displayWidth / result.displayHeight, 9);
      if (kind !== converted) expectPicture(result, { ...source, ...(!firefox && orientation) }, label);
      if (kind !== stretched) expectWithin(unpackPixels(data, 'float32'), unit(unpackPixels(own)), width, 1e-6, label);
    }
  }
});

test("I444 under the matrix 'rgb' is G, B, R", async () => {
  const source = codecNoise({ pixelFormat: 'RGB8_Planar', width: 5, height: 3 });
  const result = adapted(await videoPage(), source, { format: 'I444', colorSpace: SRGB });
  if (firefox) await expect(result, 'Firefox lacks I444').rejects.toThrow(/I444 is unsupported/);
  else expectPicture(await result, { ...source, offsets: [30, 0, 15] }, 'GBR');
});

test('the browser converts an opaque frame, Display P3 and HLG', async () => {
  const page = await videoPage();
  const firstPixel = ({ data }) => unpackPixels(data, 'float32').subarray(0, 4);
  const orange = unit([200, 100, 50, 255]);

  const opaque = await page.evaluate(async () => {
    const context = new OffscreenCanvas(5, 3).getContext('2d', { colorType: 'float16' });
    context.fillStyle = 'rgb(200 100 50)';
    context.fillRect(1, 1, 3, 1);
    const frame = new VideoFrame(context.canvas, { timestamp: 0, visibleRect: { x: 1, y: 1, width: 3, height: 1 } });
    const { format } = frame;
    // Firefox has no float canvas, and so no opaque frame to give.
    Object.defineProperty(frame, 'format', { value: null });
    return { format, ...(await adapt(frame)) };
  });
  expect(opaque).toMatchObject({ format: firefox ? 'BGRA' : null, width: 3, height: 1, pixelFormat: 'RGBA32' });
  expectWithin(firstPixel(opaque), orange, 1, 1 / 255, 'opaque');

  // That orange in Display P3, by CSS Color 4's matrices. Firefox does not convert it.
  const p3 = { width: 1, height: 1, data: Uint8Array.of(187, 105, 62, 255) };
  const wide = await adapted(page, p3, { format: 'RGBX', colorSpace: { ...SRGB, primaries: 'smpte432' } });
  expectWithin(firstPixel(wide), firefox ? unit(p3.data) : orange, 1, 1 / 255, 'Display P3');

  const colorSpace = { primaries: 'bt2020', transfer: 'hlg', matrix: 'bt2020-ncl', fullRange: false };
  const packed = packFrame(codecNoise({ pixelFormat: 'YUV420', width: 6, height: 4 }));
  const hlg = await page.evaluate(
    async (...args) => {
      const frame = make(...args);
      return { own: packPixels(painted(frame, 6, 4)), ...(await adapt(frame)) };
    },
    packed,
    { format: 'I420', colorSpace },
  );
  expectWithin(unpackPixels(hlg.data, 'float32'), unit(unpackPixels(hlg.own)), 6, 1e-6, 'HLG');
});

test('a frame stays open and draws on the GPU; unadapted or closed, it is refused', async () => {
  const source = { ...codecNoise({ pixelFormat: 'NV12', width: 12, height: 8 }), ...unsaid('NV12') };
  const use = async (packed, backend) => {
    const said = async (action) => {
      try {
        await action();
      } catch (error) {
        return `${error instanceof lib.FrameError && error.code}: ${error.message}`;
      }
    };
    const frame = make(packed, { format: 'NV12' });
    const renderer = await lib.createRenderer(new OffscreenCanvas(1, 1), { backend });
    await lib.fromVideoFrame(frame);
    renderer.draw(await lib.fromVideoFrame(frame));
    const errors = [await said(() => renderer.draw(frame)), await said(() => lib.convert(frame))];
    frame.close();
    errors.push(await said(() => renderer.draw(frame)), await said(() => lib.fromVideoFrame(frame)));
    return { errors, data: packPixels((await renderer.readPixels()).data) };
  };
  const { errors, data } = await (await videoPage()).evaluate(use, packFrame(source), backends[0]);
  const advice = 'unknown-format: The frame is a VideoFrame: pass await fromVideoFrame(videoFrame).';
  expect(errors).toEqual([
    advice,
    advice,
    advice,
    expect.stringMatching(/^buffer-too-small: The VideoFrame is closed/),
  ]);
  expectWithin(
    unit(unpackPixels(data)),
    referencePicture(source).data,
    12,
    tolerance(source, {}, coarseSampler),
    'NV12',
  );
});

describe("our colours against the browser's drawImage", () => {
  /** I420 with a flat patch of 8×2 pixels for each of 9×9×9 R'G'B' colours. */
  function patches([kr, kb], fullRange) {
    const codes = Array.from({ length: 729 }, (_, i) => {
      const [r, g, b] = [i, i / 9, i / 81].map((digit) => (Math.floor(digit) % 9) / 8);
      const y = kr * r + (1 - kr - kb) * g + kb * b;
      const chroma = [(b - y) / (1 - kb), (r - y) / (1 - kr)].map((c) => 128 + (c / 2) * (fullRange ? 255 : 224));
      return [fullRange ? 255 * y : 16 + 219 * y, ...chroma];
    });
    const row = (c, repeats) => codes.flatMap((code) => Array(repeats).fill(code[c]));
    return {
      width: 8 * 729,
      height: 2,
      data: new Uint8ClampedArray([row(0, 8), row(0, 8), row(1, 4), row(2, 4)].flat()),
    };
  }

  // docs/adapters.md has these figures. The last two columns are Firefox's, for limited and full range.
  const MATRICES = [
    ['smpte170m', [0.299, 0.114], 2, 1],
    ['bt470bg', [0.299, 0.114], 39, 39],
    ['bt709', [0.2126, 0.0722], 12, 1],
    ['bt2020-ncl', [0.2627, 0.0593], 16, 1],
  ];

  test('over matrices and ranges', async () => {
    const largestDifference = async (packed, colorSpace) => {
      const frame = make(packed, { format: 'I420', colorSpace });
      const ours = lib.convert(await lib.fromVideoFrame(frame));
      const own = painted(frame, ours.width, ours.height);
      frame.close();
      return own.reduce(
        (most, value, i) => ((i >> 2) % 8 === 4 ? Math.max(most, Math.abs(value - ours.data[i])) : most),
        0,
      );
    };
    const page = await videoPage();
    for (const [matrix, weights, ...inFirefox] of MATRICES) {
      for (const fullRange of [false, true]) {
        const colorSpace = { primaries: 'bt709', transfer: 'bt709', matrix, fullRange };
        const found = await page.evaluate(largestDifference, packFrame(patches(weights, fullRange)), colorSpace);
        expect.soft(found, JSON.stringify(colorSpace)).toBeLessThanOrEqual(firefox ? inFirefox[+fullRange] : 1);
      }
    }
  });
});
