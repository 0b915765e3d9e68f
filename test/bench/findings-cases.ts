// Generates dumps with known faults, as `{ set, name, bytes, declared, truth?, codes? }`. If a case has `truth`, the
// fixed picture must equal the picture that those settings give. If it has `codes`, those findings must be reported. A
// case with neither has no fault.

import { readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { encode } from '../../src/encode/index';
import { frameLayout } from '../../src/formats/layout';
import { findFormat } from '../../src/formats/lookup';
import { toLinear } from '../reference/transfer';
import { random } from '../support/sensor-scene';

const VIDEO = ['NV12', 'YUYV', 'YUV420', 'RGB24', 'P010', 'XBGR32', 'NV21', 'GREY', 'UYVY', 'NV16', 'RGB565'];
const SENSORS = ['SRGGB10', 'SGRBG12', 'Y10', 'SBGGR10', 'Y12'];
const PACKED = ['SRGGB10P', 'SGBRG12P', 'SBGGR8', 'Y16', 'PISP_COMP1_RGGB'];
const PLANAR = ['NV12', 'YUV420', 'NV21', 'P010', 'NV16'];

const roundUp = (value, step) => Math.ceil(value / step) * step;
const rowOf = (format) => frameLayout({ ...format, bytesPerLine: undefined }).planes[0].bytesPerLine;

/** Reads an 8-bit RGB or RGBA PNG as RGBA. */
export function readPhoto(path) {
  const { width, height, data, channels } = decode(readFileSync(path));
  const sampleAt = (_, i) => (i % 4 < 3 ? data[(i >> 2) * channels + (i % 4)] : 255);
  return { width, height, data: new Uint8Array(4 * width * height).map(sampleAt) };
}

/** Returns a picture as a sensor would capture it: linear, unbalanced, underexposed, noisy, and above a black level. */
function asSensed({ width, height, data }, next) {
  const [gains, exposure] = [[1.3 + next(), 1, 1.3 + 1.2 * next()], 0.25 + 0.7 * next()];
  const light = Array.from({ length: 256 }, (_, code) => toLinear.srgb(code / 255));
  const sensed = Float32Array.from(data, (code, i) => {
    const signal = (exposure * light[code]) / (gains[i % 4] ?? 1);
    return 255 * (1 / 16 + (15 / 16) * signal + (next() - 0.5) * 0.02 * Math.sqrt(signal + 0.01));
  });
  return { width, height, data: sensed };
}

/**
 * Encodes frames that pan across a picture. If `junk` is a random number generator, row padding is noise instead of
 * zeros.
 */
function record(picture, truth, frames, junk) {
  const { width, height } = truth;
  const frame = (i) => {
    const part = crop(picture, width, height, 2 * i);
    const { data } = encode(part, truth);
    const bytes = Buffer.concat([data], truth.sizeImage ?? data.length);
    const [{ bytesPerLine, rows }, row] = [frameLayout(truth).planes[0], rowOf(truth)];
    for (let y = 0; junk && y < rows - 1; y++)
      for (let x = row; x < bytesPerLine; x++) bytes[y * bytesPerLine + x] = 256 * junk();
    return bytes;
  };
  return Buffer.concat(Array.from({ length: frames }, (_, i) => frame(i)));
}

function crop({ width: fullWidth, data }, width, height, left) {
  const part = new data.constructor(4 * width * height);
  for (let y = 0; y < height; y++)
    part.set(data.subarray(4 * (y * fullWidth + left)).subarray(0, 4 * width), 4 * y * width);
  return { width, height, data: part };
}

/** Yields every kind of fault for one RGBA photograph. `seed` determines the formats and sizes. */
export function* faultsIn(name, photo, seed) {
  const next = random(seed);
  const pick = (list) => list[Math.floor(next() * list.length)];
  const sensed = asSensed(photo, next);
  const sized = (pixelFormat) => ({
    pixelFormat,
    width: 4 * Math.floor(Math.min(photo.width - 8, 700) / 4 - 10 * next()),
    height: 4 * Math.floor(Math.min(photo.height, 440) / 4 - 10 * next()) - 2,
  });
  const padded = (format) => roundUp(rowOf(format) + 1, pick([16, 32, 64, 128, 256]));
  const taller = (format) => {
    const { planes, size } = frameLayout({ ...format, height: roundUp(format.height, pick([16, 32])) });
    return { ...format, offsets: planes.map(({ offset }) => offset), sizeImage: size };
  };
  const makeCase = (
    set,
    declared,
    truth,
    { picture = photo, frames = pick([1, 1, 1, 2, 3]), codes, omitTruth } = {},
  ) => {
    const bytes = record(picture, truth, frames, next() < 0.25 && next);
    return { set, name, bytes, declared, codes, truth: omitTruth ? undefined : truth };
  };
  const fault = (set, declared, hidden, options) => makeCase(set, declared, { ...declared, ...hidden }, options);
  const sensor = () => ({ picture: pick([photo, sensed]) });

  for (const format of [sized(pick(VIDEO)), sized(pick(VIDEO)), sized(pick(SENSORS)), sized(pick(PACKED))]) {
    const declared = next() < 0.5 ? format : { ...format, bytesPerLine: padded(format) };
    yield makeCase(
      findFormat(declared.pixelFormat).family === 'bayer' ? 'sound, mosaic' : 'sound',
      declared,
      declared,
      {
        omitTruth: true,
      },
    );
  }
  const jpeg = { ...sized(pick(PLANAR)), quantization: 'full' };
  yield makeCase('sound, full range', jpeg, jpeg, { omitTruth: true });
  for (const packing of ['msb', 'msb14', 'big-endian'])
    yield fault('packing', sized(pick(SENSORS)), { packing }, sensor());
  yield fault('packing', sized(pick(['Y16', 'SRGGB16'])), { packing: 'big-endian' }, { picture: sensed });
  const rockchip = { ...sized(pick(SENSORS)), packing: 'bitstream' };
  const stream = { packing: 'bitstream', bytesPerLine: roundUp(rowOf(rockchip), 256) };
  yield fault('packing', { ...rockchip, packing: undefined }, stream, sensor());

  for (const format of [sized(pick(VIDEO)), sized(pick(VIDEO))])
    yield fault('stride', format, { bytesPerLine: padded(format) });
  const [mosaic, tight] = [sized(pick([...SENSORS, ...PACKED])), sized(pick(VIDEO))];
  yield fault('stride', mosaic, { bytesPerLine: padded(mosaic) }, sensor());
  yield fault('stride', { ...tight, bytesPerLine: padded(tight) }, { bytesPerLine: undefined });

  const coded = sized(pick(PLANAR));
  yield fault('padded height', coded, taller(coded));
  const android = sized('NV21');
  const stride = padded(android);
  const chroma = stride * (android.height - 1) + android.width;
  const sizeImage = chroma + stride * (android.height / 2 - 1) + android.width;
  yield fault("Android's planes", { ...android, bytesPerLine: stride }, { offsets: [0, chroma], sizeImage });

  const short = sized(pick(VIDEO));
  const complete = makeCase('cut short', short, short, { frames: 1, codes: ['cut-short'], omitTruth: true });
  yield { ...complete, bytes: complete.bytes.subarray(0, Math.floor(complete.bytes.length * (0.3 + 0.69 * next()))) };

  const [decoder, jetson] = [sized(pick(PLANAR)), sized(pick(['SRGGB10', 'SGRBG12']))];
  yield fault('several', decoder, taller({ ...decoder, bytesPerLine: padded(decoder) }));
  yield fault(
    'several',
    jetson,
    { packing: 'msb', bytesPerLine: padded(jetson) },
    { picture: sensed, codes: ['linear', 'unbalanced'] },
  );

  const [full, limited, raw] = [
    sized(pick(PLANAR)),
    sized(pick(PLANAR)),
    sized(pick(['SRGGB10', 'SGBRG12P', 'SBGGR8'])),
  ];
  const colorCase = (codes, picture) => ({ codes, picture, omitTruth: true });
  yield fault('full range as limited', full, { quantization: 'full' }, colorCase(['range']));
  yield fault(
    'limited range as full',
    { ...limited, quantization: 'full' },
    { quantization: 'limited' },
    colorCase(['range']),
  );
  yield fault('sensor', raw, {}, colorCase(['linear', 'dark', 'unbalanced'], sensed));
  const thermal = { ...photo, data: Float32Array.from(photo.data, (code) => 110 + code / 40) };
  yield fault('narrow grey', sized('Y16'), {}, colorCase(['narrow'], thermal));

  const filler = (length) => Buffer.from(Array.from({ length }, next() < 0.5 ? () => 0 : () => 256 * next()));
  const withExtra = (set, format, frames, rearrange) => {
    const plain = makeCase(set, format, format, { frames });
    const { size } = frameLayout(format);
    const { bytes, ...moved } = rearrange(
      Array.from({ length: frames }, (_, i) => plain.bytes.subarray(i * size).subarray(0, size)),
      size,
    );
    return { ...plain, bytes: Buffer.concat(bytes), truth: { ...format, ...moved } };
  };
  const anyFormat = () => sized(pick([...VIDEO, ...SENSORS, 'SRGGB10P']));
  const length = pick([16, 37, 64, 512, 1024, 4096, 32768]);
  yield withExtra('header', anyFormat(), pick([1, 1, 2]), (frames) => ({
    bytes: [filler(length), ...frames],
    skip: length,
  }));
  yield withExtra('header', anyFormat(), 3, (frames, size) => ({
    bytes: frames.flatMap((frame) => [filler(length), frame]),
    skip: length,
    sizeImage: size + length,
  }));
  yield withExtra('trailer', anyFormat(), 3, (frames, size) => ({
    bytes: frames.flatMap((frame) => [frame, filler(length)]),
    sizeImage: size + length,
  }));
  const late = anyFormat();
  yield withExtra('start in mid-frame', late, 4, (frames, size) => {
    const lost = rowOf(late) * Math.floor(((0.1 + 0.8 * next()) * size) / rowOf(late));
    return { bytes: [Buffer.concat(frames).subarray(lost, lost + 3 * size)], skip: size - lost };
  });

  const order = pick(['RGGB', 'BGGR']);
  const shifted = sized(`S${pick(['GRBG', 'GBRG'])}10`);
  yield fault('Bayer order', shifted, { pixelFormat: `S${order}10` }, { picture: sensed, frames: 1 });
  const words = sized(pick(['YUYV', 'UYVY']));
  yield fault('grey as YUYV', words, { pixelFormat: pick(['Y10', 'Y12', 'Y16']) }, { frames: 1 });

  const edged = makeCase('edge lines', raw, raw, {
    picture: sensed,
    frames: 1,
    codes: ['edge-lines'],
    omitTruth: true,
  });
  edged.bytes.set(filler(rowOf(raw) * pick([1, 2, 4, 8])));
  yield edged;
}
