import { describe, expect, test } from 'vitest';
import { checkRequest } from '../../src/bridge/device/request';
import { ambiguityNote } from '../../src/formats/ambiguous-names';
import { foreignNames } from '../../src/formats/foreign-names';
import { prefixedName } from '../../src/formats/name-meanings';
import { convert, findFormat, formats, frameLayout } from '../../src/index';

/** Pairs of a foreign name and the format table's name. The foreign names come from each project's headers. */
const NAMES = {
  v4l2: 'Y444 YUV444  rgb32 RGB32  YU12 YUV420  V4L2_PIX_FMT_NV20 NV20  Y16-BE Y16_BE  SUNXI_TILED_NV12 NV12_32L32',
  // v4l2_pixelformat.cpp, bayer_format.cpp and drm_fourcc.h
  libcamera: `RGB565 RGB565  RGB565_BE RGB565X  BGR888 RGB24  RGB888 BGR24  XRGB8888 XBGR32  BGRX8888 XRGB32
    XBGR8888 RGBX32  RGBX8888 BGRX32  ABGR8888 RGBA32  ARGB8888 ABGR32  BGRA8888 ARGB32  RGBA8888 BGRA32
    BGR161616 RGB48  RGB161616 BGR48  VYUY VYUY  AVUY8888 YUVA32  XVUY8888 YUVX32  NV61 NV61  YUV420 YUV420
    YVU420 YVU420  YUV422 YUV422P  YVU422 YVU422M  YUV444 YUV444M  YVU444 YVU444M  R8 GREY  R10 Y10  R10_CSI2P Y10P
    R12 Y12  R16 Y16  SGRBG8 SGRBG8  SGBRG16 SGBRG16  SRGGB10_CSI2P SRGGB10P  SBGGR14_CSI2P SBGGR14P
    SGBRG10_IPU3 IPU3_SGBRG10  GRBG_PISP_COMP1 PISP_COMP1_GRBG  MONO_PISP_COMP1 PISP_COMP1_MONO`,
  drm: `AYUV VUYA32  XYUV8888 VUYX32  VUY888 YUV24  XBGR4444 XBGR444  BGRA4444 BGRA444  ARGB1555 ARGB555
    RGBX5551 RGBX555  XRGB2101010 x2rgb10le  ARGB16161616 bgra16  ABGR16161616 rgba64le  S010 yuv420p10le
    S212 yuv422p12le  S416 yuv444p16le  YUV411 YUV411P  NV20 NV20  ARGB2101010 ARGB2101010
    XBGR2101010 x2bgr10le  ABGR2101010 ABGR2101010`,
  // pixfmt.h
  ffmpeg: `rgb32 ABGR32  bgr32 RGBA32  rgb8 RGB332  0bgr BGRX32  rgb555 XRGB555  rgb565be RGB565X  gray GREY
    gray16 Y16  gray16be Y16_BE  gray10 Y10  gray10le Y10  yuv444p YUV444M  yuv420p10 yuv420p10le
    yuv422p12le yuv422p12le  p010 P010  yuva444p12le yuva444p12le  bgra64le bgra16  rgb48 RGB48
    bayer_grbg16le SGRBG16  ayuv AYUV32  x2rgb10 x2rgb10le  x2bgr10le x2bgr10le  0rgb32 XBGR32  0bgr32 RGBX32
    rgb32_1 BGRA32  bgr32_1 ARGB32`,
  // video-format.h
  gst: `Y444 YUV444M  RGBP RGB8_Planar  AYUV AYUV32  RGB16 RGB565  xBGR BGRX32  BGRx XBGR32  YUY2 YUYV  Y42B YUV422P
    A422 yuva422p  I422_12LE yuv422p12le  P010_10LE P010  BGRA64_LE bgra16  NV12_16L32S MM21  GRAY16_BE Y16_BE
    rggb12le SRGGB12  v210 v210  BGR10x2_LE x2rgb10le  RGB10x2_LE x2bgr10le  RGB10A2_LE ABGR2101010`,
  // image_encodings.hpp
  ros: `rgb8 RGB24  rgba8 RGBA32  rgb16 RGB48  rgba16 rgba64le  bgr8 BGR24  bgra8 ABGR32  bgr16 BGR48  bgra16 bgra16
    mono8 GREY  mono16 Y16  8UC1 GREY  8UC3 BGR24  8UC4 ABGR32  16UC1 Z16  16UC3 BGR48  16UC4 bgra16  32FC1 DEPTH32F
    bayer_rggb8 SRGGB8  bayer_bggr8 SBGGR8  bayer_gbrg8 SGBRG8  bayer_grbg8 SGRBG8  bayer_rggb16 SRGGB16
    bayer_bggr16 SBGGR16  bayer_gbrg16 SGBRG16  bayer_grbg16 SGRBG16  uyvy UYVY  yuv422 UYVY  yuyv YUYV
    yuv422_yuy2 YUYV  nv12 NV12  nv21 NV21  nv24 NV24`,
  genicam: `Mono8 GREY  Mono12 Y12  Mono12p Mono12p  BayerRG8 SRGGB8  BayerGB10 SGBRG10  BayerGR16 SGRBG16
    BayerBG12p BayerBG12p  RGB8 RGB24  BGR8 BGR24  RGB16 RGB48  BGR12 BGR12  BGRa8 ABGR32  RGBa16 rgba64le
    Coord3D_C16 Z16  YCbCr601_422_8 YUYV  YCbCr601_422_8_CbYCrY UYVY  YCbCr601_8_CbYCr IYU2  RGB8Packed RGB24
    BGR8Packed BGR24  RGBA8Packed RGBA32  BGRA8Packed ABGR32  RGB10Packed RGB10  BGR12Packed BGR12  RGB16Packed RGB48
    YUV411Packed uyyvyy411  YUV422Packed UYVY  YUV422_YUYV_Packed YUYV  YUV444Packed IYU2  RGB8Planar RGB8_Planar
    Mono12Packed Mono12Packed  BayerGR10Packed BayerGR10Packed`,
  // All of VideoPixelFormat
  webcodecs: `I420 YUV420  I420P10 yuv420p10le  I420P12 yuv420p12le  I420A yuva420p  I420AP10 yuva420p10le
    I420AP12 yuva420p12le  I422 YUV422P  I422P10 yuv422p10le  I422P12 yuv422p12le  I422A yuva422p
    I422AP10 yuva422p10le  I422AP12 yuva422p12le  I444 YUV444M  I444P10 yuv444p10le  I444P12 yuv444p12le
    I444A yuva444p  I444AP10 yuva444p10le  I444AP12 yuva444p12le  NV12 NV12  RGBA RGBA32  RGBX RGBX32  BGRA ABGR32
    BGRX XBGR32`,
  // ImageFormat and PixelFormat
  android: `RGBA_8888 RGBA32  RGBX_8888 RGBX32  RGB_888 RGB24  RGB_565 RGB565  NV21 NV21  YUY2 YUYV  Y8 GREY
    YCBCR_P010 P010  DEPTH16 DEPTH16  RGBA_1010102 ABGR2101010`,
};

test.each(Object.entries(NAMES))("%s's names are found in any letter case", (owner, text) => {
  for (const [, name, expected] of text.matchAll(/(\S+) (\S+)/g)) {
    const given = `${owner}:${name}`;
    expect(
      [given, given.toUpperCase()].map((spelling) => findFormat(spelling)?.name),
      given,
    ).toEqual([expected, expected]);
  }
});

/** Each name in drm_fourcc.h whose fourcc is spelled differently, with that fourcc. */
const DRM_FOURCCS = `RGB332 RGB8  XRGB4444 XR12  XBGR4444 XB12  RGBX4444 RX12  BGRX4444 BX12  ARGB4444 AR12  ABGR4444 AB12
  RGBA4444 RA12  BGRA4444 BA12  XRGB1555 XR15  XBGR1555 XB15  RGBX5551 RX15  BGRX5551 BX15  ARGB1555 AR15  ABGR1555 AB15
  RGBA5551 RA15  BGRA5551 BA15  RGB565 RG16  RGB888 RG24  BGR888 BG24  XRGB8888 XR24  XBGR8888 XB24  RGBX8888 RX24
  BGRX8888 BX24  ARGB8888 AR24  ABGR8888 AB24  RGBA8888 RA24  BGRA8888 BA24  XRGB2101010 XR30  XBGR2101010 XB30
  RGBX1010102 RX30  ARGB2101010 AR30  ABGR2101010 AB30  RGBA1010102 RA30  RGB161616 RG48  BGR161616 BG48
  ARGB16161616 AR48  ABGR16161616 AB48  AVUY8888 AVUY  XYUV8888 XYUV  XVUY8888 XVUY  VUY888 VU24  YUV410 YUV9
  YVU410 YVU9  YUV411 YU11  YUV420 YU12  YVU420 YV12  YUV422 YU16  YVU422 YV16  YUV444 YU24  YVU444 YV24`;

test('a DRM fourcc finds the same format as its name', () => {
  for (const [, name, fourcc] of DRM_FOURCCS.matchAll(/(\S+) (\S+)/g)) {
    expect(findFormat(`drm:${fourcc}`)?.name, fourcc).toBe(findFormat(`drm:${name}`).name);
  }
});

test('no name that has padding is drawn with alpha', () => {
  const names = [...foreignNames().map(prefixedName), ...formats.flatMap(({ name, aliases }) => [name, ...aliases])];
  const padded = /(^|:)(x2?|0)(rgb|bgr|yuv|vuy)|(rgb|bgr|yuv|vuy)(10)?x(?!$)|(rgb|bgr|vuy)[x0]$|:(X[RB]|[RB]X)\d\d$/i;
  const withPadding = names.filter((name) => padded.test(name) && findFormat(name));
  expect(withPadding.length).toBeGreaterThan(70);
  const frame = { width: 1, height: 1, data: new Uint8Array(8) };
  const alphaOf = (pixelFormat) => convert({ ...frame, pixelFormat }, { alpha: 'keep' }).data[3];
  expect(withPadding.filter((name) => alphaOf(name) !== 255)).toEqual([]);
});

test('only the names of unsupported layouts have no format', () => {
  const unsupported =
    /^(BGR(565|16|P|[48])|NV30|P(016|030|210)|Y41[026]|YVU411|X...16161616|BGR.1010102|BG16|B[AX]30|X[RB]48|YV11|rgb4|gbrp?|yuv440p|nv20|v216|r210|UYVP|AV12|(RGB|BGR)\d+p|\w+(V[12]|565)Packed)(le)?$/i;
  expect(foreignNames().filter(({ name, format }) => !format && !unsupported.test(name))).toEqual([]);
});

test('the settings that a name implies are valid for its format', () => {
  const withSettings = foreignNames().filter(({ requirement }) => requirement?.settings);
  expect(withSettings.length).toBeGreaterThan(50);
  for (const { format, requirement } of withSettings) {
    const frame = {
      pixelFormat: format.info.name,
      width: 4,
      height: 2,
      data: new Uint8Array(64),
      ...requirement.settings,
    };
    expect(convert(frame).width).toBe(4);
  }
});

test.each([
  ['SRGGB10_CSI2P', 'SRGGB10P'],
  ['XRGB8888', 'XBGR32'],
  ['Mono8', 'GREY'],
  ['mono16', 'Y16'],
  ['I420P10', 'yuv420p10le'],
  ['RGBA_8888', 'RGBA32'],
  ['RGBA_1010102', 'ABGR2101010'],
  ['RG24', 'BGR24'],
  ['BG24', 'RGB24'],
  ['BG48', 'RGB48'],
  ['YU16', 'YUV422P'],
  ['YU24', 'YUV444M'],
  ['R8  ', 'GREY'],
  ['DRM_FORMAT_RGB888', 'BGR24'],
  ['AV_PIX_FMT_RGB32', 'ABGR32'],
  ['GST_VIDEO_FORMAT_Y444', 'YUV444M'],
  // The table's names keep their meanings.
  ['rgb8', 'RGB332'],
  ['rgb16', 'RGB565'],
  ['RG16', 'SRGGB16'],
  ['rgb32', 'RGB32'],
  ['yuv444', 'YUV444'],
  ['bgra64le', 'ABGR64_12'],
])('%s with no prefix is %s', (name, expected) => {
  expect(findFormat(name).name).toBe(expected);
});

test('a prefixed name is drawn with the channel order of its project', () => {
  const pixel = (pixelFormat) => [
    ...convert({ pixelFormat, width: 1, height: 1, data: Uint8Array.of(1, 2, 3, 4) }).data,
  ];
  expect(pixel('ros:rgb8')).toEqual([1, 2, 3, 255]);
  expect(pixel('drm:RGB888')).toEqual([3, 2, 1, 255]);
  expect(pixel('drm:RGBA8888')).toEqual([4, 3, 2, 255]);
});

test.each([
  ['RGB888', /BGR24 \(libcamera:RGB888\) or RGB24 \(android:RGB888\)/],
  ['RGBA8888', /BGRA32 \(libcamera:RGBA8888\) or RGBA32 \(android:RGBA8888\)/],
  ['yuv422', /YUV422P \(libcamera:YUV422\) or UYVY \(ros:yuv422\)/],
  ['bgr8', /not supported \(ffmpeg:bgr8\) or BGR24 \(ros:bgr8, genicam:BGR8\)/],
  ['android:YUV_420_888', /NV12.* or NV21.* or YUV420/],
  ['ros:I420', /among ros's names. With no prefix, 'I420' is YUV420/],
  ['v4l2:I420', /among v4l2's names/],
  ['v4l2:yuv420p10le', /among v4l2's names/],
  ['V4L2_PIX_FMT_Mono8', /not a supported format/],
  ['gst:YU12', /among gst's names/],
  ['ffmpeg:nv20', /a layout that is not supported/],
  ['ffmpeg:rgb4', /a layout that is not supported/],
  ['opencv:bgr8', /unknown prefix.*ros:/],
  ['constructor:NV12', /unknown prefix/],
  ['ros:', /among ros's names\.$/],
  ['libcamera:MJPEG', /compressed/],
  ['android:YV12', /YVU420 with a bytesPerLine for each plane, rounded up to 16/],
  ['SRGGB10_1X10', /media bus code.*SRGGB10 or SRGGB10P/],
  ['MEDIA_BUS_FMT_UYVY8_2X8', /media bus code.*as UYVY\./],
  ['Y8_1X8', /as GREY\./],
  ['RGB888_1X24', /RGB24 or BGR24/],
  ['UYVY8_1_5X8', /media bus code.*in memory\. Run v4l2-ctl --get-fmt-video/],
  ['ARGB8888_1X32', /in memory\. Run/],
  ['RGB565_2X8_BE', /in memory\. Run/],
  ['RAW10', /no Bayer pattern.*SRGGB10 or SRGGB10P, or Y10 or Y10P/],
  ['android:RAW_SENSOR', /SRGGB16, or Y16 for grey\.$/],
  ['XRGB888', /'XRGB8888' is a similar name, but its layout may differ\.$/],
  ['SRGGB10_CSIP', /'SRGGB10_CSI2P' is a similar name/],
  ['ros:momo8', /'ros:mono8' is a similar name/],
  ['P016', /is a layout that is not supported/],
  ['RGB10V1Packed', /is a layout that is not supported/],
  ['camera', /not a supported format\.$/],
  ['ZZZZ', /not a supported format\.$/],
])('%s is rejected', (pixelFormat, message) => {
  expect(findFormat(pixelFormat)).toBeUndefined();
  expect(() => frameLayout({ pixelFormat, width: 2, height: 2 })).toThrow(message);
});

describe('a warning about an ambiguous name', () => {
  test.each([
    ['rgb8', /read as RGB332 \(v4l2:RGB332\).*RGB24 \(ros:rgb8, genicam:RGB8\)/],
    ['Y444', /YUV444M \(gst:Y444\)/],
    ['YUV444', /YUV444M \(libcamera:YUV444\)/],
    ['rgb32', /ABGR32 \(ffmpeg:rgb32\)/],
    ['bgr32', /RGBA32 \(ffmpeg:bgr32\)/],
    ['nv20', /not supported \(ffmpeg:nv20\)/],
    ['RG16', /RGB565 \(libcamera:RG16\)/],
    ['AYUV', /VUYA32 \(libcamera:AYUV\)/],
  ])('is given for %s', (name, note) => {
    expect(ambiguityNote(name)).toMatch(note);
  });

  test.each(['NV12', 'YV12', 'rgb24', 'rgb555', 'RGB32', 'NV20', 'v4l2:Y444', 'ros:rgb8', 'mono8', 'junk', 7])(
    'is not given for %s',
    (name) => {
      expect(ambiguityNote(name)).toBeUndefined();
    },
  );
});

test('a device is asked for the format that a prefixed name means', () => {
  expect(checkRequest({ pixelFormat: 'libcamera:RGB888' }, {}).format).toBe('BGR24');
});

test.each([
  ['yuvj420p', { pixelFormat: 'YUV420', quantization: 'full' }],
  ['ffmpeg:yuv420p10be', { pixelFormat: 'yuv420p10le', packing: 'big-endian' }],
  ['gst:P010_10BE', { pixelFormat: 'P010', packing: 'big-endian' }],
  ['BayerRG14p', { pixelFormat: 'SRGGB14', packing: 'bitstream' }],
  ['YUV422_8_UYVY', { pixelFormat: 'UYVY', quantization: 'full' }],
  ['YUV422Packed', { pixelFormat: 'UYVY', quantization: 'full' }],
  ['YCbCr709_422_8', { pixelFormat: 'YUYV', ycbcrEncoding: '709' }],
])('%s implies a setting, and is drawn as %o', (pixelFormat, spelledOut) => {
  const frame = { width: 8, height: 4, data: new Uint8Array(200).map((_, i) => 37 * i) };
  expect(convert({ ...frame, pixelFormat })).toEqual(convert({ ...frame, ...spelledOut }));
  expect(convert({ ...frame, pixelFormat })).not.toEqual(convert({ ...frame, pixelFormat: spelledOut.pixelFormat }));
  expect(frameLayout({ ...frame, pixelFormat })).toEqual(frameLayout({ ...frame, ...spelledOut }));
});

test("a frame's quantization overrides the one that its format name implies", () => {
  const frame = { pixelFormat: 'yuvj444p', width: 1, height: 1, data: Uint8Array.of(16, 128, 128) };
  expect(['default', 'limited'].map((quantization) => convert({ ...frame, quantization }).data[0])).toEqual([16, 0]);
});
