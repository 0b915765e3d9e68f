import { documentOf, outsideSources } from './outside-sources';

const families = {
  'packed-yuv': ['Packed YUV'],
  'semi-planar': ['Semi-planar YUV'],
  planar: [
    'Planar YUV',
    `The rows marked "not V4L2" are layouts of Y4M files, software decoders and WebCodecs. They go by FFmpeg's names. Neither tool
writes \`yuva420p12le\`, which follows its siblings.`,
  ],
  'line-interleaved': ['Line-interleaved YUV'],
  tiled: [
    'Tiled YUV',
    `\`bytesPerLine\` of a tiled plane is the length in bytes of one untiled row, not of a row of tiles, and must be a whole
number of tiles. In MT2110T and MT2110R a tile counts as 20 bytes of that row.

NV12MT_16X16's chroma tile is taken to be 16 bytes by 16 rows, as the kernel's format page has it. This is unconfirmed on
hardware.`,
    `MediaTek's decoder reports \`bytesperline\` for MT2110T and MT2110R in pixels, rounded up to 64 (\`mtk_vcodec_dec.c\`). A multiple of 64
that is not a valid stride in bytes is taken so, and means 5/4 as many bytes. \`frameLayout\` gives the bytes.`,
    `NV12_COL128 and NV12_10_COL128 come from the Raspberry Pi's HEVC decoder, and are defined in its kernel, not in mainline. They are one
plane of columns, 128 bytes wide: 128 samples, or 96 with three in each 32-bit word. A column has \`height\` rows of luma and then the
chroma rows, so give the driver's padded \`height\`, and \`crop\` the picture. \`bytesPerLine\` is the number of *rows* from one column to
the next, by default \`height\` + ⌈\`height\`/2⌉. In \`frameLayout\`, \`rows\` is 128 × the columns. The document was read as posted to the
linux-media list.`,
  ],
  luma: [
    'Grey',
    `RAW_CRU10, 12 and 14 come from the Renesas RZ/V2H, with 6, 5 or 4 samples in each 64-bit unit. They name no Bayer pattern, so they are
drawn as grey. The kernel's page numbers a unit's bits but not its bytes: little-endian is assumed, and no source was found to confirm it.`,
    `GenICam's \`Mono10p\`, \`BayerRG10p\` and the like are bit streams, as under [\`packing: 'bitstream'\`](#packing). Each row starts on a
byte, so a camera that runs its rows together needs a width that fills whole bytes.`,
  ],
  stereo: [
    'Stereo',
    `The two eyes' samples take turns in each row. They are drawn as grey, side by side and left first, so the picture is twice the frame's
\`width\`. \`crop\` counts in one eye's pixels, and applies to both.`,
  ],
  depth: [
    'Depth',
    `Depth is drawn as grey, with far as white; \`levels\` picks the range. Z16's unit depends on the device. DEPTH16 is Android's: the low 13
bits of each word, without the confidence above them. DEPTH32F is ROS's \`32FC1\`: little-endian floats in metres. Its \`levels\` are in metres
too, from 0 to 10 by default, and NaN, infinities and negative numbers count as 0.`,
  ],
  rgb: [
    'RGB',
    'BGR48_12 and ABGR64_12 are checked against 16-bit layouts, which confirms the order of their words but not the place of the 12 bits.',
    `RGB10, BGR10, RGB12 and BGR12 are GenICam's, with each sample in the low bits of a 16-bit word. Its Harvesters library reads them as
such words; no source was found for the place of the bits.`,
  ],
  hsv: ['HSV'],
  bayer: [
    'Bayer',
    `The PISP_COMP1 formats are the Raspberry Pi 5's default raw: 8 pixels in 8 bytes, decoded to 16 bits. V4L2 does not signal the offset
that the hardware takes off first. As in rpicam-apps, 2048 is added back, so no code is lower. The encoder writes only the coarsest
of the four quantisation modes.`,
  ],
};

const packing = `## Packing

Some boards report a standard fourcc but store its samples in another way. A frame's \`packing\` says how they really lie. The depth,
and so the scale of \`levels\`, stays the format's.

| \`packing\` | A sample is | Who needs it | Checked against |
| --- | --- | --- | --- |
| \`'msb'\` | In the top bits of its word | Jetson Xavier; RK3588 in its high-aligned mode | NVIDIA forum thread 223616; VEYE's wiki |
| \`'msb14'\` | In its word, with bit 13 on top | Jetson TX2 | VEYE's \`pixel_layer_convert\` |
| \`'big-endian'\` | In a word whose bytes are swapped | Some dump tools; ROS with \`is_bigendian\` | FFmpeg \`gray10be\`, \`rgb48be\`, \`p010be\`, \`yuv420p10be\` |
| \`'bitstream'\` | Right after the one before, the first in the lowest bits of its row's first byte | Rockchip's \`rkcif\`, by default on RK3588 | \`pixel_layer_convert\` and VEYE's wiki; the vendor driver for the stride |

\`\`\`js
renderer.draw({ pixelFormat: 'SBGGR10', packing: 'bitstream', width: 3840, height: 2160, bytesPerLine: 4864, data });
\`\`\`

- It applies to any format with one sample in each 16-bit word, such as SRGGB10, Y12, P010 and RGB48, but not RGB565. \`'msb14'\` needs
  14 bits or fewer, and \`'bitstream'\` grey or Bayer. Anything else is \`bad-option\`.
- Bits outside the sample are ignored, so a Jetson's repeat of the top bits in the low ones does no harm.
- A bit stream's least \`bytesPerLine\` is ⌈width × bits / 8⌉. Rockchip rounds it up to 256.
- Y16_BE is big-endian already, so \`'msb'\` and \`'big-endian'\` change nothing there.
- Sources differ on Xavier. \`pixel_layer_convert\` has bit 14 on top, as the forum thread says NVIDIA's manual does, but the thread's
  captures use bit 15. No value reads a word with bit 14 on top: \`'msb'\` draws it at half brightness, which \`levels\` mends.`;

const code = (text) => `\`${text}\``;
const line = (cells) => `| ${cells.join(' | ')} |`;

function row({ name, fourcc, v4l2, depth, subsampling, aliases }, hasChroma) {
  const sources = outsideSources[name]?.map(({ source, as }) => (as ? `${source} ${code(as)}` : source));
  return line([
    code(name),
    v4l2 ? code(fourcc) : 'not V4L2',
    depth,
    ...(hasChroma ? [subsampling] : []),
    aliases.map(code).join(', '),
    sources?.join(', ') ?? documentOf(name) ?? 'none',
  ]);
}

function section(family, formats) {
  const [title, ...notes] = families[family];
  const hasChroma = title.endsWith('YUV');
  const head = ['Name', 'Fourcc', 'Bits', ...(hasChroma ? ['Chroma'] : []), 'Other names', 'Checked against'];
  const table = [line(head), line(head.map(() => '---')), ...formats.map((format) => row(format, hasChroma))];
  return [`## ${title}`, ...notes, table.join('\n')].join('\n\n');
}

/** The text of docs/formats.md. */
export function formatsPage(formats) {
  const count = (test) => formats.filter(test).length;
  const from = (...sources) => count(({ name }) => sources.includes(outsideSources[name]?.[0].source));
  const documented = count(({ name }) => !outsideSources[name] && documentOf(name));
  const sections = [...new Set(formats.map(({ family }) => family))].map((family) =>
    section(
      family,
      formats.filter((format) => format.family === family),
    ),
  );
  return `<!-- Generated by \`npm run docs:formats\`. Its wording is in test/support/formats-page.ts. -->

# Formats

There are ${formats.length} formats: ${count(({ v4l2 }) => v4l2)} from V4L2, and ${count(({ v4l2 }) => !v4l2)} that it lacks. Each works on every back end.
\`pixelFormat\` takes the name, the fourcc or any of the other names. "Bits" is the depth of the deepest colour component.
If a board stores a format in a way of its own, see [Packing](#packing).

"Checked against" says who wrote the buffers that the tests draw, apart from the project's own float64 reference, or else what
that reference was written from:

| Source | Formats | Meaning |
| --- | --- | --- |
| driver | ${from('driver')} | Captured from the kernel's \`vivid\` driver, and compared with its RGB picture of the same pattern |
| GStreamer, FFmpeg | ${from('GStreamer', 'FFmpeg')} | GStreamer 1.22 or FFmpeg 5.1 stored a known picture in the layout named |
| A document or source file | ${documented} | None of these writes the layout. The reference follows the file named; no capture from hardware was drawn. |
| none | ${from(undefined) - documented} | None of these writes the layout, so it rests on documentation and source code alone |

${sections.join('\n\n')}

${packing}
`;
}
