import { beforeAll, expect, test } from 'vitest';
import { useCommand } from '../support/command';
import { INSTALL_TIMEOUT } from '../support/installed';
import { importEntry } from './entries';
import { FIRST_RELEASE, SECOND_RELEASE, usePins } from './pins';
import { noise, summary } from './samples';

const { pinAll } = usePins(FIRST_RELEASE, 'formats');
const second = usePins(SECOND_RELEASE, 'formats');
const secondNames = usePins(SECOND_RELEASE, 'format-names');
const { run } = useCommand();
let lib: Awaited<ReturnType<typeof importEntry>>;
beforeAll(async () => {
  lib = await importEntry('v4l2-canvas');
}, INSTALL_TIMEOUT);

/**
 * The releases read these names as ARGB2101010, which turned their padding into alpha. They now find a format of their
 * own, which differs only in being opaque.
 */
const CORRECTED_NAMES = /^(x2rgb10(le)?|XRGB2101010|BGR10x2_LE)$/i;

function releasedName(name, prefix = '') {
  const found = lib.findFormat(prefix ? prefix + name : name)?.name;
  return found === 'x2rgb10le' && CORRECTED_NAMES.test(name) ? 'ARGB2101010' : found;
}

function spellingsOf({ name, fourcc, aliases }) {
  const texts = [name, fourcc, fourcc?.replaceAll(' ', ''), ...aliases].filter(Boolean);
  const code = fourcc && Buffer.from(fourcc).readUInt32LE() | (fourcc.endsWith('-BE') << 31);
  return [
    ...texts.flatMap((text) => [text, text.toLowerCase(), text.toUpperCase()]),
    ...(code ? [code, code >>> 0] : []),
  ];
}

const printLayout = ({ planes, size }) =>
  `${planes.map((plane) => `${plane.offset}+${plane.bytesPerLine}*${plane.rows}=${plane.size}`).join(' ')} in ${size}`;

function describeFormats() {
  const all = [...new Set(lib.formats.flatMap(spellingsOf))];
  const found = all.map((spelling) => releasedName(spelling));
  const rows = lib.formats.map((info) => {
    // Odd, and more than most tiles each way.
    const format = { pixelFormat: info.name, width: 67, height: 35 };
    const layout = lib.frameLayout(format);
    const padded = lib.frameLayout({ ...format, bytesPerLine: 2 * layout.planes[0].bytesPerLine });
    const spellings = all.filter((_, i) => found[i] === info.name);
    const picture = summary(lib.convert({ ...format, data: noise(layout.size) }));
    const aliases = [...info.aliases, ...spellings.filter((spelling) => spelling === 'x2rgb10le')];
    const layouts = { layout: printLayout(layout), padded: printLayout(padded) };
    return [info.name, { ...info, aliases, spellings, ...layouts, ...picture }];
  });
  return Object.fromEntries(rows);
}

test('every format keeps its names, its layout and its picture', () => pinAll(describeFormats()));

second.test('every format of the second release keeps its names, its layout and its picture', () => {
  second.pinAll(describeFormats());
});

test("a name may have the macro's prefix", () => {
  const { formats, findFormat } = lib;
  for (const prefix of ['V4L2_PIX_FMT_', 'v4l2_pix_fmt_']) {
    expect(formats.map(({ name }) => findFormat(prefix + name))).toEqual(formats);
  }
});

const PREFIXES = [
  ...['', 'v4l2:', 'libcamera:', 'drm:', 'ffmpeg:', 'gst:', 'ros:', 'genicam:', 'webcodecs:', 'android:'],
  ...['DRM_FORMAT_', 'AV_PIX_FMT_', 'GST_VIDEO_FORMAT_'],
];

secondNames.test("other projects' names keep their formats, with each prefix and with none", async () => {
  // Only the table of `formats` lists these names. It supplies the candidates for recording, and later the fixture
  // does.
  const listed = String((await run('.', 'formats')).stdout).match(/(?<=\w:)\w+/g) ?? [];
  const candidates = [...new Set([...listed, ...lib.formats.flatMap(({ name, aliases }) => [name, ...aliases])])];
  for (const prefix of PREFIXES) {
    const lookUp = (names) => Object.fromEntries(names.map((name) => [name, releasedName(name, prefix)]));
    const released = secondNames.released(prefix || 'no prefix', lookUp(candidates));
    expect(Object.keys(released), prefix).not.toHaveLength(0);
    expect.soft(lookUp(Object.keys(released)), prefix).toEqual(released);
  }
});
