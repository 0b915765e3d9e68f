import { beforeAll, expect, test } from 'vitest';
import { INSTALL_TIMEOUT } from '../support/installed';
import { importEntry } from './entries';
import { usePins } from './pins';
import { noise, summary } from './samples';

const { pinAll } = usePins('formats');
let lib: Awaited<ReturnType<typeof importEntry>>;
beforeAll(async () => {
  lib = await importEntry('v4l2-canvas');
}, INSTALL_TIMEOUT);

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

test('every format keeps its names, its layout and its picture', () => {
  const all = [...new Set(lib.formats.flatMap(spellingsOf))];
  const found = all.map((spelling) => lib.findFormat(spelling)?.name);
  const rows = lib.formats.map((info) => {
    // Odd, and more than most tiles each way.
    const format = { pixelFormat: info.name, width: 67, height: 35 };
    const layout = lib.frameLayout(format);
    const padded = lib.frameLayout({ ...format, bytesPerLine: 2 * layout.planes[0].bytesPerLine });
    const spellings = all.filter((_, i) => found[i] === info.name);
    const picture = summary(lib.convert({ ...format, data: noise(layout.size) }));
    return [info.name, { ...info, spellings, layout: printLayout(layout), padded: printLayout(padded), ...picture }];
  });
  pinAll(Object.fromEntries(rows));
});

test("a name may have the macro's prefix", () => {
  const { formats, findFormat } = lib;
  for (const prefix of ['V4L2_PIX_FMT_', 'v4l2_pix_fmt_']) {
    expect(formats.map(({ name }) => findFormat(prefix + name))).toEqual(formats);
  }
});
