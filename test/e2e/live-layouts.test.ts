import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { convert } from '../../src/renderer/backends/cpu/convert';
import { interrupt, poll, useBridge, watch } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { useCamera } from '../support/camera';
import { folderWith, useCommand, withoutRangeFinding } from '../support/command';
import { formatText, hdrBuffer, hostFormat, hostFrame, hostStart, join, words } from '../support/recordings';

const { listening, piped, run } = useBridge();
const { view } = useCommand();
const camera = useCamera();
const browser = useBrowser();

const noise = (size) => Uint8Array.from({ length: size }, (_, i) => (i * 2654435761) >>> 13);
const buffersOf = ([, , , planes]) => planes.map(([size]) => noise(size));
const described = (declared, more) => folderWith({ 'format.txt': formatText(...declared), ...more });
/** This stream and `hdrStream` both start with a buffer that is too short. */
const hostStream = (declared) =>
  join(
    hostStart(),
    hostFormat(...declared),
    hostFrame(declared[3].map(() => [3, noise(3)])),
    hostFrame(buffersOf(declared).map((bytes) => [bytes.length, bytes])),
  );
const hdrStream = (declared) => join(hdrBuffer(...declared[3].map(() => noise(3))), hdrBuffer(...buffersOf(declared)));

async function pipe(flags, bytes) {
  const bridge = await piped(flags.trim());
  bridge.child.stdin.end(bytes);
  return bridge;
}

/** Each function starts a bridge whose source declares `[fourcc, width, height, planes]`, and sends one frame. */
const SOURCES = {
  device: (declared, flags) =>
    camera({ format: formatText(...declared), list: `\t[0]: '${declared[0]}'`, bytes: hdrStream(declared) }).view(
      `/dev/video0 ${flags}`,
    ),
  async listen(declared, flags) {
    const bridge = await listening(flags);
    await bridge.send(hostStream(declared));
    return bridge;
  },
  'host pipe': (declared, flags) => pipe(flags, hostStream(declared)),
  'hdr pipe': (declared, flags) =>
    pipe(`--format-from ${described(declared)}/format.txt ${flags}`, hdrStream(declared)),
  'raw pipe': (declared, flags) =>
    pipe(`--format-from ${described(declared)}/format.txt ${flags}`, join(buffersOf(declared))),
};

/** Checks the format and the bytes that a client gets, and resolves to the bridge's standard error. */
async function expectServed(bridge, format, bytes) {
  const viewer = await watch(bridge.url);
  await poll(() => viewer.last).toMatchObject({ format });
  expect(viewer.last.bytes.equals(bytes)).toBe(true);
  return interrupt(bridge);
}

const ROCKCHIP = ['RG10', 32, 4, [[192, 48]]];
const JETSON = ['RG10', 32, 4, [[256, 64]]];

describe.each(Object.entries(SOURCES))('%s', (_, open) => {
  test.each([
    ['a bit stream', ROCKCHIP, '', { pixelFormat: 'SRGGB10', packing: 'bitstream', bytesPerLine: 48 }],
    ['--packing', JETSON, '--packing msb', { pixelFormat: 'SRGGB10', packing: 'msb' }],
    ['--read-as', ['YUYV', 16, 4, [[160, 40]]], '--read-as GREY', { pixelFormat: 'GREY', width: 32, bytesPerLine: 40 }],
    [
      'both, on an unknown fourcc',
      ['ABCD', 16, 4, [[160, 40]]],
      '--read-as Y12 --packing msb',
      { pixelFormat: 'Y12', width: 16, bytesPerLine: 40, packing: 'msb' },
    ],
  ])('%s', async (_, declared, flags, format) => {
    const stderr = await expectServed(await open(declared, flags), format, join(buffersOf(declared)));
    expect(stderr.match(/read as a bit stream/g)?.length).toBe(declared === ROCKCHIP ? 1 : undefined);
  });
});

// biome-ignore format: a table
test.each([
  [ROCKCHIP, { pixelFormat: 'SRGGB10', bytesPerLine: 48, packing: 'bitstream' }],
  [['PC1B', 32, 4, [[128, 32]]], { pixelFormat: 'PISP_COMP1_BGGR' }],
  [['Z16 ', 32, 4, [[256, 64]]], { pixelFormat: 'Z16' }],
  [['NC12', 160, 16, [[256 * 32, 32]]], { pixelFormat: 'NV12_COL128', bytesPerLine: 32 }],
  [['MT2T', 64, 32, [[2560, 64], [1280, 64]]], { pixelFormat: 'MT2110T' }],
])('the text of %j works for a file and for a device', async (declared, format) => {
  const data = join(buffersOf(declared));
  const folder = described(declared, { 'frame.raw': data });
  const { stdout, stderr } = await run(folder, 'convert frame.raw -o - --format-from format.txt');
  const expected = convert({ ...format, width: declared[1], height: declared[2], data });
  expect(Buffer.from(decode(stdout).data).equals(Buffer.from(expected.data))).toBe(true);
  const warning = declared === ROCKCHIP ? /^warning: A stride of 48.*bit stream.*\n$/ : /^$/;
  expect(withoutRangeFinding(stderr)).toMatch(warning);
  const device = await SOURCES.device(declared, `--format ${format.pixelFormat}`);
  expect(await expectServed(device, { pixelFormat: format.pixelFormat }, data)).not.toMatch(/offer|granted/);
});

test('an unsupported fourcc can be requested from a device and read as another format', async () => {
  const declared = ['AB1 ', 16, 4, [[64, 16]]];
  const list = "\t[0]: 'YUYV'\n\t[1]: 'AB1 '";
  const device = camera({
    formatUntilSet: formatText(...JETSON),
    format: formatText(...declared),
    list,
    bytes: hdrStream(declared),
  });
  await expectServed(await device.view('/dev/video0 --format AB1 --read-as GREY'), { pixelFormat: 'GREY' }, noise(64));
  expect(device.sets()).toEqual(['--set-fmt-video=pixelformat=1']);
});

test('Y4M can be read as another format', async () => {
  const bridge = await pipe('--read-as YVU420', join('YUV4MPEG2 W2 H2\nFRAME\n', noise(6)));
  expect(await expectServed(bridge, { pixelFormat: 'YVU420' }, noise(6))).not.toMatch(/warning/);
});

test('a --stream-to-hdr pipe whose padding was stripped reads as the file does', async () => {
  const bytes = join(words('Vhdr', 12), noise(8).toReversed(), words('Vhdr', 12), noise(8));
  const viewer = await watch((await pipe('--format GREY --size 4x2 --stride 6', bytes)).url);
  await poll(() => viewer.last).toMatchObject({ sequence: 1, bytes: Buffer.from(noise(8)) });
  expect(viewer.last.format).toEqual({ pixelFormat: 'GREY', width: 4, height: 2 });
});

test.each([
  ['convert frame.raw -o - --read-as GREY', /--read-as is for a device, --listen or a pipe/],
  ['view --no-open frame.raw --read-as GREY', /--read-as is for a device, --listen or a pipe/],
  ['view --no-open - --read-as nonsense', /--read-as: .*nonsense/],
  ['view --no-open - --read-as YUYV --packing msb', /--read-as: packing.*YUYV/],
  ['convert frame.raw -o - --format-from format.txt --packing msb', /at least 64/],
  ['convert frame.raw -o - --format SRGGB10 --size 32x4 --stride 48', /at least 64/],
])('refused: %s', async (args, message) => {
  const folder = described(ROCKCHIP, { 'frame.raw': noise(192) });
  expect(await run(folder, args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test("the viewer draws a bit stream from the stream, and from a driver's text that is pasted", async () => {
  const expected = convert({
    pixelFormat: 'SRGGB10',
    width: 32,
    height: 4,
    bytesPerLine: 48,
    packing: 'bitstream',
    data: noise(192),
  });
  const expectDrawn = (page) =>
    poll(() =>
      page.evaluate(() =>
        document
          .querySelector('v4l2-canvas')
          .readPixels()
          .then(({ data }) => [...data], String),
      ),
    ).toEqual([...expected.data]);
  await expectDrawn(await browser.newPage((await SOURCES.listen(ROCKCHIP, '--backend cpu')).url, { lib: false }));

  const folder = folderWith({ 'frame.raw': noise(192) });
  const page = await browser.newPage((await view(folder, '--no-open frame.raw --backend cpu')).url, { lib: false });
  await page.waitForFunction(() => document.title.startsWith('frame.raw'));
  await page.$eval(
    '#format-text',
    (box, value) => Object.assign(box, { value }).dispatchEvent(new Event('input')),
    formatText(...ROCKCHIP),
  );
  await expectDrawn(page);
  expect(await page.$eval('#notes', (notes) => notes.textContent)).toMatch(/read as a bit stream/);
});
