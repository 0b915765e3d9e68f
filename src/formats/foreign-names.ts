// Maps foreign format names to rows of the format table. A foreign name is one that another project uses, such as
// libcamera, FFmpeg or ROS. That project is the name's owner, and a prefix such as `ffmpeg:` selects it.

import type { FrameFormat } from '../types.js';
import type { Format } from './format.js';
import { formatsNamed } from './table-names.js';

const PATTERNS = '{BGGR,GBRG,GRBG,RGGB}';
const GENICAM_PATTERNS = 'Bayer{BG:BGGR,GB:GBRG,GR:GRBG,RG:RGGB}';

/*
 * Each owner has a list of rules, separated by white space. A rule has the form `name=format+requirement`, where
 * `format` is any name in the format table. Braces expand as they do in a shell, so one rule can cover many names.
 *
 *   NV{12,21}           Stands for NV12 and NV21. With no `=`, the table uses the same name for the same layout.
 *   R{10,12}=Y$1        `$1` is the choice made in the first pair of braces, so R10 is Y10. `$2` is the second pair's.
 *   RGB{8:24}=RGB$1     A choice with a colon puts its left side in the name and its right side in the format, so RGB8
 *                       is RGB24. `$` takes a single digit, so `$132` is `$1` followed by "32".
 *   yuvj420p=YU12+full  The name also implies a setting. REQUIREMENTS lists what may follow the `+`.
 *   v216=               The layout is not supported. Such a name is listed only if it could be mistaken for another.
 */
const RULES = {
  // All other V4L2 names are in the format table itself.
  v4l2: 'SUNXI_TILED_NV12',
  // libcamera uses DRM's names, which list the channels of a little-endian word from its most significant bit down.
  // DRM's fourccs come last. Most are V4L2's too, but BA12, RG16, AYUV and XYUV have another meaning in V4L2.
  libcamera: `{YUYV,YVYU,UYVY,VYUY} Y21{0,2,6} NV{12,21,16,61,24,42,15,20} P01{0,2} {YUV,YVU}4{10,20}
    YUV4{11,22}=YUV4$1P YVU422=YVU422M {YUV,YVU}444=$1444M S{0:420,2:422,4:444}{10,12,16}=yuv$1p$2le
    {AYUV:VUYA,XYUV8888:VUYX,AVUY8888:YUVA,XVUY8888:YUVX}=$132 VUY888=YUV24
    RGB{332,565} RGB565_BE=RGB565X RGB{A,X}1010102 A{RGB,BGR}2101010 X{RGB,BGR}2101010=x2$110le
    {A,X}{RGB,BGR}{4444:444,1555:555}=$1$2$3 {RGB,BGR}{A,X}{4444:444,5551:555}=$1$2$3
    {RGB:BGR,BGR:RGB}{888:24,161616:48}=$1$2 {ARGB:bgra16,ABGR:rgba64le}16161616=$1
    {A,X}RGB8888=$1BGR32 {A,X}BGR8888=RGB$132 RGB{A,X}8888=BGR$132 BGR{A,X}8888=$1RGB32
    R8=GREY R{10,12,16}=Y$1 R{10,12}_CSI2P=Y$1P S${PATTERNS}{8,10,12,14,16} S${PATTERNS}{10,12,14}_CSI2P=S$1$2P
    S${PATTERNS}10_IPU3=IPU3_S$110 ${PATTERNS}_PISP_COMP1=PISP_COMP1_$1 MONO_PISP_COMP1=PC1M
    {BGR565,NV30,P016,P030,P210,Y410,Y412,Y416,YVU411}= X{RGB,BGR}16161616= BGR{A,X}1010102=
    {A,X}{R,B}{12,15,24} R{A,X}{12,15,24,30} B{A,X}{15,24} BX12 BA12=BGRA444 RGB8=RGB332 RG16=RGB565 AR30
    {AB30:ABGR2101010,XR30:x2rgb10le,XB30:x2bgr10le,AR48:bgra16,AB48:rgba64le}=$1 {RG:BGR,BG:RGB}{24,48}=$1$2
    {XYUV:VUYX,AVUY:YUVA,XVUY:YUVX}=$132 VU24=YUV24 {YUV,YVU}9 Y{U,V}12 YU11=YUV411P YU16=YUV422P YV16=YVU422M
    {YU:YUV,YV:YVU}24=$1444M {BG16,BA30,BX30,XR48,XB48,YV11}=`,
  // In FFmpeg, a name that ends in neither `le` nor `be` has the machine's byte order. Little-endian is assumed here.
  ffmpeg: `{yuyv,yvyu,uyvy}422 uyyvyy411 {ayuv,vuya,vuyx} nv{12,21,16,24,42} yuv{410,411,420,422,444}p
    yuvj{411,420,422,444}p=yuv$1p+full yuva{420,422,444}p gray{,8} gray16be rgb{8,24,555be,565be} bgr24
    {argb,rgba,abgr,bgra,0rgb,rgb0,0bgr,bgr0} bayer_{bggr,gbrg,grbg,rggb}8
    {rgb:bgra,bgr:rgba,0rgb:bgr0,0bgr:rgb0}32=$1 {rgb:abgr,bgr:argb}32_1=$1
    {gray16,rgb444,bgr444,rgb555,bgr555,rgb565,x2rgb10,x2bgr10}{le,}=$1le bgra64{le,}=bgra16 bgra64be=bgra16+be
    {y210,y212,y216,p010,p012,gray9,gray10,gray12,gray14,rgb48,bgr48,rgba64}{le:,,be:+be}=$1le$2
    yuv{420,422,444}p{9,10,12,14,16}{le:,,be:+be}=yuv$1p$2le$3
    yuva{420p10,422p10,422p12,444p10,444p12}{le:,,be:+be}=yuva$1le$2
    bayer_{bggr,gbrg,grbg,rggb}16{le:,,be:+be}=$116le$2
    {rgb4,bgr4,bgr8,gbrp,yuv440p}= {nv20,p016,p210,bgr565}{le,}=`,
  gst: `{I420,YV12,YUY2,YVYU,UYVY,VYUY,AYUV,VUYA,Y41B,Y42B,YUV9,YVU9,IYU1,IYU2,v308,v210,Y210,A420} Y444=YUV444M
    A{422,444}=yuva$1p
    NV{12,21,16,61,24} NV12_{4L4,32L32,64Z32,16L32S,8L128,10BE_8L128,10LE40,10LE40_4L4} NV16_10LE40 MT2110{T,R}
    {RGB,BGR}{,A,x,15} {A,x}{RGB,BGR} RGB16 RGBP=RGB8_Planar GRAY{8,10_LE16,16_LE,16_BE}
    {RGB,BGR}10A2_LE {RGB:bgr,BGR:rgb}10x2_LE=x2$110le
    {I420,I422,Y444,A420,A422,A444}_{10,12}{LE:,BE:+be}=$1_$2LE$3
    {P010_10,P012_,Y212_,Y216_,Y444_16,RGBA64_}{LE:,BE:+be}=$1LE$2
    BGRA64_{LE:,BE:+be}=bgra16$1 {bggr,gbrg,grbg,rggb} {bggr,gbrg,grbg,rggb}{10,12,14,16}{le:,be:+be}=$1$2le$3
    {BGR16,BGRP,GBR,v216,r210,UYVP,AV12}=`,
  // OpenCV types such as 8UC3 do not name their channels. They are read in OpenCV's B, G, R order, and 16UC1 and 32FC1
  // are read as depth, as ROS REP 118 specifies.
  ros: `mono{8:GREY,16:Y16}=$1 {rgb,bgr}{8:24,16:48}=$1$2 {rgba,bgra}8=$1 rgba16=rgba64le bgra16 {uyvy,yuyv}
    nv{12,21,24} yuv422{:UYVY,_yuy2:YUYV}=$1 bayer_{bggr,gbrg,grbg,rggb}{8,16}=S$1$2
    {8UC1:GREY,8UC3:BGR24,8UC4:bgra,16UC1:Z16,16UC3:BGR48,16UC4:bgra16,32FC1:DEPTH32F}=$1`,
  // GigE Vision 1 named some of these formats with `Packed`, which for RGB and YUV means only that they have one plane.
  genicam: `Mono8=GREY Mono{10,12,14,16}=Y$1 Mono{10,12,14}p ${GENICAM_PATTERNS}{8,10,12,14,16}=S$1$2
    ${GENICAM_PATTERNS}{10,12}p ${GENICAM_PATTERNS}14p=S$114+bits {RGB,BGR}{8:24,10,12,16:48}=$1$2 {RGB,BGR}a8=$1A
    RGBa16=rgba64le BGRa16=bgra16 RGB8_Planar Coord3D_C{16:Z16,32f:DEPTH32F}=$1
    YUV{422_8:YUYV,422_8_UYVY:UYVY,411_8_UYYVYY:IYU1,8_UYV:IYU2}=$1+full YCbCr8=YUV24+full
    YCbCr{:+full,601_:,709_:+hd}{422_8:YUYV,422_8_CbYCrY:UYVY,411_8_CbYYCrYY:IYU1,8_CbYCr:IYU2}=$2$1
    YCbCr{420_8_YY_CbCr:12,420_8_YY_CrCb:21,422_8_YY_CbCr:16,422_8_YY_CrCb:61}_Semiplanar=NV$1+full
    {Mono,BayerBG,BayerGB,BayerGR,BayerRG}{10,12}Packed {RGB,BGR}{8:24,10,12,16:48}Packed=$1$2 {RGB,BGR}A8Packed=$1A
    YUV{411:IYU1,422:UYVY,444:IYU2,422_YUYV_:YUYV,422YUYV:YUYV}Packed=$1+full RGB8Planar=RGB8_Planar
    {RGB,BGR}{10,12,565}p= {RGB10V1,RGB10V2,RGB12V1,RGB565,BGR565}Packed=`,
  webcodecs: 'I{420,422,444}{,A}{:,P10:10le,P12:12le}=yuv$2$1p$3 NV12 {RGB,BGR}{A,X}',
  // Android's RGB names list the channels in byte order. Without the underscore they look like DRM's names, which list
  // them in the opposite order, so both spellings are here and the ambiguity is reported.
  android: `RGB{A,X}{_,}8888=RGB$132 RGB{_,}888=RGB24 RGB_565=RGB565 RGBA{_,}1010102=ABGR2101010
    {NV16,NV21,YUY2,Y8,Y16,DEPTH16} YCBCR_P010=P010 YV12=YV12+strides YUV_420_888{:NV12,:NV21,:YUV420}=$1`,
};

/** A project that has its own format names. The value is also the project's prefix, without the colon. */
export type NameOwner = keyof typeof RULES;
export const OWNERS = Object.keys(RULES) as NameOwner[];

/** A setting that a foreign name implies in addition to its format, such as full range for `yuvj420p`. */
interface Requirement {
  /** The requirement as text, for messages. */
  description: string;
  /** The requirement as frame fields. It is absent if the values depend on the frame's size. */
  settings?: Partial<FrameFormat>;
}

const requireSetting = <Key extends keyof FrameFormat>(key: Key, value: FrameFormat[Key]): Requirement => ({
  description: `${key} '${value}'`,
  settings: { [key]: value },
});

const REQUIREMENTS: Record<string, Requirement> = {
  be: requireSetting('packing', 'big-endian'),
  bits: requireSetting('packing', 'bitstream'),
  full: requireSetting('quantization', 'full'),
  hd: requireSetting('ycbcrEncoding', '709'),
  strides: { description: 'a bytesPerLine for each plane, rounded up to 16' },
};

/** The meaning that one project gives to one format name. */
export interface ForeignName {
  owner: NameOwner;
  name: string;
  /** The matching row of the format table, or `undefined` if the layout is not supported. */
  format: Format | undefined;
  requirement: Requirement | undefined;
}

/** Expands the braces of a rule, and returns each name with the text of its right-hand side. */
function expand(names: string, target: string | undefined, group = 1): [name: string, target: string][] {
  const [braces, choices] = /\{(.*?)\}/.exec(names) ?? [];
  if (!braces || !choices) return [[names, target ?? names]];
  return choices.split(',').flatMap((choice) => {
    const [inName = '', inTarget = inName] = choice.split(':');
    return expand(names.replace(braces, inName), target?.replace(`$${group}`, inTarget), group + 1);
  });
}

let expandedNames: ForeignName[] | undefined;

/** Returns every foreign name. The rules are expanded on first use, because most pages never need them. */
export function foreignNames(): readonly ForeignName[] {
  expandedNames ??= OWNERS.flatMap((owner) =>
    RULES[owner].split(/\s+/).flatMap((rule) => {
      const [names = '', targets] = rule.split('=');
      return expand(names, targets).map(([name, target]): ForeignName => {
        const [formatName = '', requirementKey = ''] = target.split('+');
        return { owner, name, format: formatsNamed(formatName)[0], requirement: REQUIREMENTS[requirementKey] };
      });
    }),
  );
  return expandedNames;
}

let byName: Map<string, ForeignName[]> | undefined;

/** Returns the meanings that other projects give to `name`, ignoring letter case. */
export function foreignMeanings(name: string): readonly ForeignName[] {
  if (!byName) {
    byName = new Map();
    for (const meaning of foreignNames()) {
      const key = meaning.name.toLowerCase();
      byName.set(key, [...(byName.get(key) ?? []), meaning]);
    }
  }
  return byName.get(name.toLowerCase()) ?? [];
}
