// The text of docs/formats.md. The prose is written here, and the tables are built from the format table and from the
// test fixtures. `formats.ts` writes the page, and a unit test checks that the committed page is current.

import type { FormatFamily, FormatInfo } from '../../src/formats/format';
import { documentOf, outsideSources } from '../../test/support/outside-sources';

/** The heading of each family's section, followed by the paragraphs that come before its table. */
const SECTIONS: Record<FormatFamily, [title: string, ...paragraphs: string[]]> = {
  'packed-yuv': [
    'Packed YUV',
    `v210 comes from SDI capture cards. It stores the samples of UYVY at 10 bits, three to each little-endian 32-bit
word. Each row is padded to a multiple of 128 bytes (48 pixels), so a row of 1280 pixels takes 3456 bytes.`,
  ],
  'semi-planar': ['Semi-planar YUV'],
  planar: [
    'Planar YUV',
    `The formats marked "not V4L2" come from Y4M files, software decoders and WebCodecs, and use FFmpeg's names.
Neither FFmpeg nor GStreamer writes \`yuva420p12le\`, so its layout follows that of the other \`yuva\` formats.`,
  ],
  'line-interleaved': ['Line-interleaved YUV'],
  tiled: [
    'Tiled YUV',
    `For a tiled plane, \`bytesPerLine\` is the length in bytes that one row would have if the plane were not tiled. It
is not the length of a row of tiles. It must be a multiple of the tile width, which is 20 bytes for MT2110T and
MT2110R.`,
    `The chroma tiles of NV12MT_16X16 are assumed to be 16 bytes by 16 rows, as the kernel's documentation says. This
has not been confirmed on hardware.`,
    `For MT2110T and MT2110R, MediaTek's decoder reports \`bytesperline\` in pixels, rounded up to a multiple of 64
(see \`mtk_vcodec_dec.c\`). You can pass that value as it is. If \`bytesPerLine\` is a multiple of 64 but is not a valid
stride in bytes, the library treats it as a number of pixels and multiplies it by 5/4. \`frameLayout\` always returns
the stride in bytes.`,
    `NV12_COL128 and NV12_10_COL128 come from the Raspberry Pi's HEVC decoder. They are defined in the Raspberry Pi
kernel but not in mainline, and this library follows their documentation as it was posted to the linux-media list. A
frame is a single plane that is divided into columns 128 bytes wide. One row of a column holds 128 8-bit samples, or
96 10-bit samples packed three to each 32-bit word.

- Each column holds \`height\` rows of luma, followed by the chroma rows. Set \`height\` to the driver's padded height,
  and use \`crop\` to select the visible picture.
- \`bytesPerLine\` is the number of *rows* from the start of one column to the start of the next. The default is
  \`height\` + ⌈\`height\`/2⌉.
- In the result of \`frameLayout\`, \`rows\` is 128 times the number of columns.`,
    `NV12MT_COL128 (\`Nc12\`) and NV12MT_10_COL128 (\`Nc30\`) are the two-plane forms of those formats, and their
fourccs differ only in letter case. Luma and chroma each have their own columns, which are as high as the plane.
\`bytesPerLine\` is 128 times the number of columns, and the frame's height is padded to a multiple of 8 rows.`,
  ],
  luma: [
    'Grey',
    `RAW_CRU10, RAW_CRU12 and RAW_CRU14 come from the Renesas RZ/V2H. They hold 6, 5 and 4 samples respectively in
each 64-bit unit. These formats do not say which Bayer pattern the sensor has, so they are drawn as grey. The kernel's
documentation gives the order of the bits in a unit, but not the order of its bytes. The library assumes little-endian
order, and no source was found to confirm it.`,
    `GenICam's \`Mono10p\`, \`BayerRG10p\` and similar formats are bit streams, with the same layout as
[\`packing: 'bitstream'\`](#packing). The library expects each row to start on a byte boundary. If a camera does not pad
its rows, choose a width at which a row fills a whole number of bytes.`,
    `GigE Vision's \`Mono10Packed\`, \`Mono12Packed\` and their Bayer forms are not bit streams. They hold two samples in
three bytes at either depth. The first and third bytes hold the top 8 bits of the two samples. The middle byte holds the
low bits of the first sample from bit 0, and those of the second from bit 4. A row of odd width is padded to a pair.`,
  ],
  stereo: [
    'Stereo',
    `In a stereo format, the samples of the left and right views alternate along each row. The two views are drawn in
grey, side by side with the left view first, so the picture is twice as wide as the frame's \`width\`. \`crop\` is given
in the pixels of one view, and applies to both.`,
    `The library follows the kernel's documentation. RealSense cameras differ from it in two ways, according to the
converters in librealsense's \`src/proc\`:

- Their Y12I has the right view in the low 12 bits of each pair, so the right view is drawn first.
- Their Y12I and Y16I hold 10-bit values in the low bits of each sample, so the picture is dark. Set \`levels\` to a
  black of 0 and a white of 1023.`,
  ],
  depth: [
    'Depth',
    `Depth is drawn as grey, with the farthest points in white. Use \`levels\` to select the range of distances.

- In Z16, the unit of distance depends on the device.
- DEPTH16 is Android's format. The depth is in the low 13 bits of each word, and the confidence value in the bits
  above them is ignored.
- DEPTH32F is ROS's \`32FC1\`, which holds distances in metres as little-endian floats. Its \`levels\` are also in
  metres, and the default range is 0 to 10. NaN, infinities and negative numbers are read as 0.`,
  ],
  rgb: [
    'RGB',
    `x2rgb10le, x2bgr10le and ABGR2101010 list their channels from the top bit of a little-endian 32-bit word down.
Android's \`RGBA_1010102\` has red in the low bits, so it is ABGR2101010 and not V4L2's RGBA1010102. x2bgr10le has the
same colour bits, with padding in place of alpha.`,
    `BGR48_12 and ABGR64_12 are checked against 16-bit layouts. That check confirms the order of their words, but not
the position of the 12 bits within a word.`,
    `RGB10, BGR10, RGB12 and BGR12 are GenICam formats, which this library reads with each sample in the low bits of a
16-bit word. GenICam's Harvesters library also reads them as 16-bit words, but no source was found to confirm the
position of the bits.`,
  ],
  hsv: ['HSV'],
  bayer: [
    'Bayer',
    `The PISP_COMP1 formats are the default raw formats of the Raspberry Pi 5. They compress 8 pixels into 8 bytes,
which decode to 16-bit samples. The hardware subtracts an offset before it compresses, and V4L2 does not report that
offset. The library adds 2048 back, as rpicam-apps does, so no decoded sample is below 2048. When the library encodes
these formats, it uses only the coarsest of their four quantisation modes.`,
  ],
};

const code = (text: string) => `\`${text}\``;
const tableRow = (cells: (string | number)[]) => `| ${cells.join(' | ')} |`;
const table = (header: string[], rows: (string | number)[][]) =>
  [header, header.map(() => '---'), ...rows].map(tableRow).join('\n');

const PACKING_TABLE = table(
  ['`packing`', 'Where each sample is', 'Used by', 'Checked against'],
  [
    [
      "`'msb'`",
      'In the top bits of its word',
      'Jetson Xavier, and the RK3588 in its high-aligned mode',
      "NVIDIA forum thread 223616, and VEYE's wiki",
    ],
    ["`'msb14'`", 'In its word, with its top bit at bit 13', 'Jetson TX2', "VEYE's `pixel_layer_convert`"],
    [
      "`'big-endian'`",
      'In a word whose two bytes are swapped',
      'Some dump tools, and ROS images with `is_bigendian`',
      'FFmpeg `gray10be`, `rgb48be`, `p010be`, `yuv420p10be`',
    ],
    [
      "`'bitstream'`",
      'Directly after the previous sample. The first sample of a row starts at the lowest bit of its first byte.',
      "Rockchip's `rkcif` driver, by default on the RK3588",
      "`pixel_layer_convert` and VEYE's wiki, and the vendor's driver for the stride",
    ],
  ],
);

const PACKING_SECTION = `## Packing

Some boards report a standard fourcc but store the samples differently. Set a frame's \`packing\` to say how they are
really stored. \`packing\` does not change the format's bit depth, so the scale of \`levels\` stays the same.

${PACKING_TABLE}

\`\`\`js
renderer.draw({ pixelFormat: 'SBGGR10', packing: 'bitstream', width: 3840, height: 2160, bytesPerLine: 4864, data });
\`\`\`

- \`packing\` applies to any format that has one sample in each 16-bit word, such as SRGGB10, Y12, P010 and RGB48, but
  not RGB565. \`'msb14'\` needs a format of 14 bits or fewer, and \`'bitstream'\` needs a grey or Bayer format. Any
  other combination is a \`bad-option\` error.
- Bits outside the sample are ignored, so it does not matter that a Jetson repeats the top bits in the low bits.
- The smallest \`bytesPerLine\` of a bit stream is ⌈width × bits / 8⌉. Rockchip's driver rounds it up to a multiple of
  256.
- Y16_BE is already big-endian, so \`'msb'\` and \`'big-endian'\` have no effect on it.
- The sources disagree about Jetson Xavier. \`pixel_layer_convert\` puts a sample's top bit at bit 14, and according to
  the forum thread, so does NVIDIA's manual. However, the captures in that thread have it at bit 15. No value of
  \`packing\` reads a word whose top bit is bit 14. \`'msb'\` draws such a frame at half brightness, which you can
  correct with \`levels\`.`;

/** Returns the text of a format's "Checked against" cell. */
function checkedAgainst(name: string): string {
  const sources = outsideSources[name]?.map(({ source, as }) => (as ? `${source} ${code(as)}` : source));
  return sources?.join(', ') ?? documentOf(name) ?? 'none';
}

function familySection(family: FormatFamily, formats: FormatInfo[]): string {
  const [title, ...paragraphs] = SECTIONS[family];
  const hasChroma = title.endsWith('YUV');
  const header = ['Name', 'Fourcc', 'Bits', ...(hasChroma ? ['Chroma'] : []), 'Other names', 'Checked against'];
  const rows = formats.map(({ name, fourcc, depth, subsampling, aliases }) => [
    code(name),
    fourcc ? code(fourcc) : 'not V4L2',
    depth,
    ...(hasChroma ? [subsampling] : []),
    aliases.map(code).join(', '),
    checkedAgainst(name),
  ]);
  return [`## ${title}`, ...paragraphs, table(header, rows)].join('\n\n');
}

/** Returns the table that explains the "Checked against" column, and counts the formats of each kind. */
function sourcesTable(formats: readonly FormatInfo[]): string {
  const countFrom = (...sources: (string | undefined)[]) =>
    formats.filter(({ name }) => sources.includes(outsideSources[name]?.[0]?.source)).length;
  const documented = formats.filter(({ name }) => !outsideSources[name] && documentOf(name)).length;
  return table(
    ['Source', 'Formats', 'Meaning'],
    [
      [
        'driver',
        countFrom('driver'),
        "The tests draw a frame captured from the kernel's `vivid` driver, and compare it with that driver's RGB " +
          'picture of the same pattern.',
      ],
      [
        'GStreamer, FFmpeg',
        countFrom('GStreamer', 'FFmpeg'),
        'The tests draw a known picture that GStreamer 1.22 or FFmpeg 5.1 stored in the named layout.',
      ],
      [
        'A document or source file',
        documented,
        'None of the three tools writes this layout. The reference implementation follows the named file, and no ' +
          'capture from hardware has been drawn.',
      ],
      [
        'none',
        countFrom(undefined) - documented,
        'None of the three tools writes this layout, so support for it is based only on documentation and source code.',
      ],
    ],
  );
}

/** Returns the text of docs/formats.md. */
export function formatsPage(formats: readonly FormatInfo[]): string {
  const v4l2Count = formats.filter(({ v4l2 }) => v4l2).length;
  const otherCount = formats.length - v4l2Count;
  const families = [...new Set(formats.map(({ family }) => family))];
  const formatsIn = (family: FormatFamily) => formats.filter((format) => format.family === family);
  return `<!-- Generated by \`npm run docs:formats\`. To change the text, edit scripts/docs/formats-page.ts. -->

# Formats

The library supports ${formats.length} pixel formats: ${v4l2Count} from V4L2 and ${otherCount} from other projects.
Every format works on every back end. If a board reports one of these formats but stores it differently, see
[Packing](#packing).

A frame's \`pixelFormat\` can be the name, the fourcc or any of the other names in the tables below. The "Bits" column
gives the depth of the format's widest colour component.

Every format is tested against the project's own float64 reference implementation. The "Checked against" column names
the independent tool that wrote further test buffers or, if there is none, the document that the reference follows:

${sourcesTable(formats)}

${families.map((family) => familySection(family, formatsIn(family))).join('\n\n')}

${PACKING_SECTION}
`;
}
