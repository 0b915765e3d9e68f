import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { ask, folderWith, useCommand } from '../support/command';
import { usePins } from './pins';
import { FILE, overBase, SETTINGS, summary } from './samples';

const { pin } = usePins('command');
const { run, view } = useCommand();

const TEXT = "Format Video Capture:\n\tWidth/Height : 8/4\n\tPixel Format : 'UYVY'\n\tQuantization : Full Range\n";
const NV12 = '--format NV12 --size 8x8';
const SAVED = ['frame0_8x8_NV12.raw', 'frame1_8x8_stride16_NV12.raw', 'frame2_8x8_stride8,16_NV12.raw'];
const newFolder = () =>
  folderWith({ 'a.raw': FILE, 'f.txt': TEXT, ...Object.fromEntries(SAVED.map((name) => [name, FILE])) });

const asFlags = (settings) =>
  Object.entries(settings)
    .map(([name, text]) => (text === 'true' ? `--${name}` : `--${name} ${text}`))
    .join(' ');

test("convert's flags keep their effects, and saved files their names' meaning", async () => {
  const folder = newFolder();
  const own = [
    `a.raw ${NV12} --frame=1 --size-image=256 --stride 16 --pixel-aspect 2:1`,
    'a.raw --format ABGR32 --size 8x8 --alpha keep --premultiplied-alpha --no-premultiplied-alpha',
    'a.raw --format-from - --format YUYV',
    ...SAVED,
  ];
  const cases = [
    ...SETTINGS.map((text) => [text, `a.raw ${asFlags(overBase(text))}`]),
    ...own.map((args) => [args, args]),
  ];
  const results = await Promise.all(
    cases.map(([, args]) => run(folder, `convert ${args} -o -`, args.includes('from -') ? TEXT : undefined)),
  );
  for (const [i, { status, stdout, stderr }] of results.entries()) {
    expect(status, stderr).toBe(0);
    pin(cases[i][0], summary(decode(stdout)));
  }
  await run(folder, `convert a.raw ${NV12} --output a.png`);
  pin('--output', summary(decode(readFileSync(join(folder, 'a.png')))));
});

test.each([
  ['--version', /^\d+\.\d+\.\d+/],
  ['-V', /^\d+\.\d+\.\d+/],
  ['--help', /convert/],
  ['view -h', /--port.*8363/],
  ['help convert', /--output/],
  ['formats', /^YUYV +YUYV /m],
  ['convert a.raw -o -', /^$/],
])('%s keeps its status', async (args, output) => {
  const { status, stdout } = await run(newFolder(), args);
  expect(String(stdout)).toMatch(output);
  pin(args, { status });
});

test('formats --json keeps its keys', async () => {
  pin(
    'formats --json',
    JSON.parse((await run('.', 'formats --json')).stdout).find(({ name }) => name === 'NV12'),
  );
});

async function answer(url, path, headers, method) {
  const { status, headers: got, body } = await ask(url, path, headers, method);
  if (status >= 400) return { status };
  const type = got['content-type'];
  const content = type.includes('json')
    ? { json: JSON.parse(body) }
    : type.includes('html')
      ? {}
      : { length: body.length };
  return { status, type, range: got['content-range'], cors: got['access-control-allow-origin'], ...content };
}

const DRAWING =
  '--backend cpu --alpha keep --chroma-filter nearest --color-management off --deinterlace bob --demosaic none ' +
  '--levels 16,200 --white-balance 2,1,0.5';
const MEANING =
  '--stride 16 --offsets 0,128 --skip 192 --size-image 192 --crop 1,2,3,4 --chroma-siting left --colorspace rec709 ' +
  '--transfer-function 709 --ycbcr-encoding 601 --quantization full --hsv-encoding 256 --field top --premultiplied-alpha ' +
  '--pixel-aspect 2:1 --frame-rate 25/2';

test.each([
  ['nothing', '/index.html', '--host 127.0.0.1'],
  ['a file', '/file', `a.raw ${NV12} ${MEANING} ${DRAWING}`],
  [
    'a described file',
    '/file',
    'a.raw --format-from f.txt --pixel-format YUYV --frame-width 4 --frame-height 2 --bytes-per-line 16',
  ],
  ['a pipe', '/stream', `- ${NV12} --colorspace rec709 ${DRAWING}`],
])('view of %s keeps its routes', async (name, route, args) => {
  const { url } = await view(newFolder(), `--no-open ${args}`);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  for (const path of ['/', '/source.json', route]) pin(`${name}: ${path}`, await answer(url, path));
});

test('view keeps its ranges and guards', async () => {
  const [one, other] = ['http://localhost:1', 'http://localhost:2'];
  const { url } = await view(newFolder(), `a.raw --no-open --allow-origin ${one} --allow-origin ${other}`);
  const ranges = ['bytes=2-5', 'bytes=-4', 'bytes=768-'].map((range) => ({ range }));
  const origins = [one, other, 'http://localhost:3'].map((origin) => ({ origin }));
  for (const headers of [...ranges, ...origins, { host: 'other.invalid' }]) {
    pin(`/file with ${Object.values(headers)}`, await answer(url, '/file', headers));
  }
  pin('HEAD /file', await answer(url, '/file', {}, 'HEAD'));
  expect((await ask(url, '/file')).body).toEqual(Buffer.from(FILE));
});
