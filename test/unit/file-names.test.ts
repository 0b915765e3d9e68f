import { expect, test } from 'vitest';
import { prepareFrame } from '../../src/analysis/inspect/prepared-frame';
import { rawFile } from '../../src/analysis/inspect/raw-file';
import { convert, frameLayout } from '../../src/index';
import { bytesSource } from '../../src/readers/byte-source';
import { openClip } from '../../src/readers/clip';
import { hintsFromName, readHintsFromName } from '../../src/readers/file-name';
import { mergeHints } from '../../src/readers/hints';

const SIZE = { width: 64, height: 32 };
const named = (name, length, given = {}) => readHintsFromName(name, bytesSource(new Uint8Array(length)), given);

test.each([
  ['Indoor1_64x32_12bit_RGGB.raw', 'SRGGB12'],
  ['a_64x32_bggr_10-bits.raw', 'SBGGR10'],
  ['raw10_64x32_RGGB.raw', 'SRGGB10'],
  ['cam_64x32_SRGGB10_CSI2P.raw', 'SRGGB10P'],
  ['cam_64x32_GRBG_12bit_csi2p.raw', 'SGRBG12P'],
  ['mipiraw10_64x32_gbrg.raw', 'SGBRG10P'],
  ['cam_64x32_R10_CSI2P.raw', 'Y10P'],
  ['lepton_14bit_64x32.gray', 'Y14'],
  ['clip_64x32_yuv420p_10bit.yuv', 'yuv420p10le'],
  ['clip_64x32_I420_8bit.yuv', 'YUV420'],
  ['sensor_12bit_64x32_SRGGB16.raw', 'SRGGB16'],
  ['SRGGB10_1X10_64x32.raw', 'SRGGB10'],
  ['cam_64x32_XRGB8888.bin', 'XBGR32'],
  ['grey_card_64x32_BayerRG12.raw', 'SRGGB12'],
  ['a_64x32.R8', 'GREY'],
  ['sdi_64x32.v210', 'v210'],
  ['hdr_64x32_x2bgr10le.raw', 'x2bgr10le'],
  ['hdr_RGBA_1010102_64x32.raw', 'ABGR2101010'],
  ['gige_64x32_Mono12Packed.raw', 'Mono12Packed'],
  ['gige_bayerrg10packed_64x32.raw', 'BayerRG10Packed'],
  ['pi_64x32_Nc12.raw', 'NV12MT_COL128'],
  ['pi_64x32_NC12.raw', 'NV12_COL128'],
  ['a_64x32_yuvj420p.yuv', 'YUV420', { quantization: 'full' }],
  ['a_64x32_gray12be.raw', 'Y12', { packing: 'big-endian' }],
  ['jetson_64x32_RG10_MSB.raw', 'SRGGB10', { packing: 'msb' }],
  ['a_w[64]_h[32]_stride[576].raw', undefined, { bytesPerLine: 576 }],
  ['a_width64_height32_stride128_10bit.bggr', 'SBGGR10', { bytesPerLine: 128 }],
  // Everyday words
  ['eos_r10_64x32.raw'],
  ['run_s210_a444_64x32.raw'],
  ['clip_64x32_yuv422_8.yuv'],
  ['a_64x32_RGB888.raw'],
  ['z16_cr10_a420_64x32_nv12.raw', 'NV12'],
  ['mono8_to_nv12_64x32.raw', 'NV12'],
  ['draw10_64x32_rggb.raw', 'SRGGB8'],
  ['bitstream_64x32_nv12.yuv', 'NV12'],
  ['mipi_cam_64x32_SRGGB10.raw', 'SRGGB10'],
])('the name %s', (name, pixelFormat = undefined, rest = {}) => {
  expect(hintsFromName(name)).toEqual({ pixelFormat, ...SIZE, ...rest });
});

test.each([
  ['raw10_64x32_RGGB.raw', 4096, 'SRGGB10'],
  ['raw10_64x32_RGGB.raw', 2560, 'SRGGB10P'],
  ['raw10_64x32_stride96_RGGB.raw', 3 * 3072, 'SRGGB10P'],
  ['a_64x32_stride80_GREY.raw', 80 * 31 + 64, 'GREY'],
  ['a_64x32_SRGGB8.raw', 4096, 'SRGGB8'],
  ['a_64x32_12bit_RGGB.raw', 2048, 'SRGGB8', /says SRGGB12, but its length fits SRGGB8/],
  ['a_64x32_RGGB.raw', 4096, 'SRGGB8', /no depth.*two frames.*one frame of SRGGB10 or SRGGB12/],
  ['a_64x32_SRGGB8.raw', 2560, 'SRGGB8', /name may be wrong.*2048 bytes.*2560 bytes.*one frame of SRGGB10P/],
  ['a_64x32_NV12.raw', 72 * 48, 'NV12', /name may be wrong.*stride of 72/],
  ['a_64x32_nv12_10bit.raw', 6144, 'NV12', /says 10 bits, but NV12 has 8/],
  ['a_64x32_rgb8.raw', 6144, 'RGB332', /ros:rgb8/],
  ['a_64x32_RGB888.raw', 6144, undefined, /libcamera:RGB888.*android:RGB888/],
])('%s of %i bytes is %s', async (name, length, pixelFormat, note = /^$/) => {
  const { hints, notes } = await named(name, length);
  expect(hints.pixelFormat).toBe(pixelFormat);
  expect(notes().join('\n')).toMatch(note);
});

test("the user's hints help to interpret a name, and silence the warnings that they resolve", async () => {
  expect((await named('raw10.rggb', 2570, { ...SIZE, skip: 10 })).hints).toEqual({ pixelFormat: 'SRGGB10P' });
  const { notes } = await named('a_64x32_RGGB.raw', 4096);
  expect(notes({ pixelFormat: 'SRGGB8' })).toEqual([]);
  expect(notes({ height: 64 })).toEqual([]);
});

test("a name's packing is dropped for a format that does not support it", () => {
  const hints = hintsFromName('a_64x32_msb_Y10.raw');
  expect(mergeHints(hints, { pixelFormat: 'Y12' }).packing).toBe('msb');
  expect(mergeHints(hints, { pixelFormat: 'YUYV' }).packing).toBeUndefined();
});

test.each([
  ['SRGGB10', { packing: 'msb' }, 'msb_SRGGB10'],
  ['Y12', { packing: 'msb14', bytesPerLine: 512 }, 'stride512_msb14_Y12'],
  ['P010', { packing: 'big-endian' }, 'big-endian_P010'],
  ['Y16_BE', { packing: 'big-endian' }, 'big-endian_Y16_BE'],
  ['SBGGR10', { packing: 'bitstream' }, 'bitstream_SBGGR10'],
  ['SBGGR10', { packing: 'bitstream', bytesPerLine: 260 }, 'stride260_bitstream_SBGGR10'],
  ['NV12_COL128', {}, 'NV12_COL128'],
  ['NV12_10_COL128', { bytesPerLine: 72 }, 'stride72_NV12_10_COL128'],
  ['Y12I', { bytesPerLine: 400 }, 'stride400_Y12I'],
  ['MT2110T', { bytesPerLine: 192 }, 'stride240_MT2110T'],
  ['MT2110R', { bytesPerLine: 256 }, 'stride320_MT2110R'],
  ['PC1B', { bytesPerLine: 192 }, 'stride192_PISP_COMP1_BGGR'],
  ['ros:16UC1', {}, 'Z16'],
])('a saved frame of %s %j reads back', async (pixelFormat, settings, end) => {
  const format = { pixelFormat, width: 130, height: 34, ...settings };
  const frame = { ...format, data: Uint8Array.from({ length: frameLayout(format).size }, (_, i) => (i * i) % 251) };
  const { name, bytes } = rawFile(prepareFrame(frame), 0);
  expect(name).toBe(`frame0_130x34_${end}.raw`);
  const { hints, notes } = await readHintsFromName(name, bytesSource(bytes), {});
  const clip = await openClip(bytesSource(bytes), hints);
  expect([...notes(), ...clip.warnings]).toEqual([]);
  expect(convert((await clip.frame(0)).frame)).toEqual(convert(frame));
});
