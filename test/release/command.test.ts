import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { ask, folderWith, useCommand } from '../support/command';
import { hdrBuffer, hostFormat, hostFrame, hostStart } from '../support/recordings';
import { FIRST_RELEASE, SECOND_RELEASE, usePins } from './pins';
import {
  CAPTURE_HEIGHT,
  CAPTURE_WIDTH,
  FILE,
  nv12Capture,
  overBase,
  SECOND_SETTINGS,
  SETTINGS,
  summary,
  tenBitCapture,
  Y4M_FILE,
} from './samples';

const { pin } = usePins(FIRST_RELEASE, 'command');
const second = usePins(SECOND_RELEASE, 'command');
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

const CAPTURE_SIZE = `--size ${CAPTURE_WIDTH}x${CAPTURE_HEIGHT}`;

/** Runs the command, which must succeed, and resolves to its standard output. */
async function outputOf(folder, args, input) {
  const { status, stdout, stderr } = await run(folder, args, input);
  expect(status, `${args}: ${stderr}`).toBe(0);
  return stdout;
}

second.test("convert keeps the second release's flags, inputs and file names", async () => {
  const folder = folderWith({
    'a.raw': FILE,
    'frame0_8x8_msb_SRGGB10.raw': FILE,
    'padded.raw': nv12Capture({ stride: 192 }),
  });
  const cases = [
    ...SECOND_SETTINGS.map((text) => `a.raw ${asFlags(overBase(text))}`),
    `- ${NV12} --frame 2 --flip --no-flip --partial --no-partial`,
    'frame0_8x8_msb_SRGGB10.raw',
    `padded.raw --format NV12 ${CAPTURE_SIZE} --auto`,
    '-y -f rawvideo -pix_fmt rgb32 -s 8x8 -i a.raw',
  ];
  const pngs = await Promise.all(
    cases.map((args) => outputOf(folder, `convert ${args} -o -`, args.startsWith('- ') ? FILE : undefined)),
  );
  for (const [i, args] of cases.entries()) second.pin(args, summary(decode(pngs[i])));
});

second.test('convert keeps its PNG series and its Y4M files', async () => {
  const [input, folder] = [join(newFolder(), 'a.raw'), folderWith()];
  const outputs = [
    '-o f%03d.png --frames 1-2',
    '--out deep.png --depth 16',
    '-o own.y4m --frames 6- --frame-rate 30000/1001 --chroma-siting left --pixel-aspect 2:1 --quantization full',
    '-o deep.y4m --frame 1 --depth 16',
  ];
  await Promise.all(outputs.map((args) => outputOf(folder, ['convert', input, ...`${NV12} ${args}`.split(' ')])));
  const names = readdirSync(folder).sort();
  second.pin('the files that convert writes', names.join(' '));
  for (const name of names) {
    const bytes = readFileSync(join(folder, name));
    if (name.endsWith('.png')) {
      const { depth, data, ...png } = decode(bytes);
      second.pin(name, { depth, ...summary({ ...png, data: data.map((code) => code >> (depth - 8)) }) });
    } else {
      const end = bytes.indexOf('\n');
      const frames = bytes.subarray(end + 1);
      // The header's tags go under `names`, so that the header may gain tags.
      const tags = bytes.toString('latin1', 0, end).split(' ');
      second.pin(name, { names: tags, length: frames.length, start: frames.toString('hex', 0, 14) });
    }
  }
});

/** The report of `inspect --json`, without its wording. Findings are keyed by code, so that new kinds may be added. */
async function inspect(bytes, args, { piped = false } = {}) {
  const folder = folderWith({ 'a.raw': bytes, 'f.txt': TEXT });
  const json = await outputOf(
    folder,
    `inspect ${piped ? '-' : 'a.raw'} --json ${args}`.trim(),
    piped ? bytes : undefined,
  );
  const { findings, warnings, ...report } = JSON.parse(json, (key, value) => {
    if (key === 'message') return typeof value;
    return typeof value === 'number' ? Number(value.toFixed(3)) : value;
  });
  return {
    ...report,
    warnings: Array.isArray(warnings) && warnings.every((warning) => typeof warning === 'string'),
    findings: Object.fromEntries(findings.map((finding) => [finding.code, finding])),
  };
}

const SECOND_FLAGS = '--interlaced-chroma field --rotation 90 --flip --partial --color-map turbo';

second.test('inspect --json keeps its description of a file, and inspect takes every format flag', async () => {
  // inspect has every format flag but these two.
  const everyFlag = `${MEANING} ${DRAWING} ${SECOND_FLAGS}`.replace(/ ?--(frame-rate|backend) \S+/g, '');
  const cases = {
    'every flag': inspect(FILE, `${NV12} ${everyFlag} --frame 1`),
    'a Y4M file on standard input': inspect(Y4M_FILE, '', { piped: true }),
    '--format-from': inspect(FILE, '--format-from f.txt --frame-width 4 --frame-height 2 --bytes-per-line 16'),
    'a --stream-to-hdr file': inspect(hdrBuffer(FILE.subarray(0, 96)), NV12),
    'a --stream-to-host file': inspect(
      Buffer.concat([hostStart(), hostFormat('GREY', 8, 8, [[64, 8]]), hostFrame([[64, FILE.subarray(0, 64)]])]),
      '',
    ),
    'a depth map': inspect(FILE.with(0, 0).with(1, 0), '--pixel-format Z16 --size 8x8 --packing big-endian'),
  };
  const reports = await Promise.all(Object.values(cases));
  for (const [i, label] of Object.keys(cases).entries()) {
    // Findings in noise are arbitrary, so the next test pins findings on a picture.
    const { findings, ...description } = reports[i];
    second.pin(`inspect: ${label}`, description);
  }
});

second.test('inspect --json keeps the code, flags and certainty of every kind of finding', async () => {
  const cases = [
    ['packing', 'SRGGB10', tenBitCapture({ shift: 6 })],
    ['stride padded-height', 'NV12', nv12Capture({ stride: 256, rows: 128 })],
    ['short-planes', 'NV21', nv12Capture().subarray(0, -1)],
    ['cut-short', 'NV12', nv12Capture().subarray(0, 15000)],
    ['format', `NV12 --frame-width ${CAPTURE_WIDTH + 2}`, nv12Capture()],
    ['range siting', 'NV12', nv12Capture({ black: 0, white: 255, left: true })],
    ['linear dark unbalanced', 'SRGGB10', tenBitCapture({ black: 64, white: 250, gains: [0.5, 1, 0.6] })],
    ['narrow', 'Y10', tenBitCapture({ black: 400, white: 500 })],
  ];
  const reports = await Promise.all(
    cases.map(([, format, bytes]) => inspect(bytes, `--format ${format} ${CAPTURE_SIZE}`)),
  );
  for (const [i, [codes]] of cases.entries()) {
    expect.soft(Object.keys(reports[i].findings)).toEqual(expect.arrayContaining(codes.split(' ')));
    second.pin(`inspect finds ${codes}`, reports[i]);
  }
});

second.test("formats --json lists the second release's formats, and inspect succeeds without --json", async () => {
  const [json, text] = await Promise.all([
    outputOf('.', 'formats --json'),
    outputOf(newFolder(), `inspect a.raw ${NV12}`),
  ]);
  second.pin('formats --json', { names: JSON.parse(json).map(({ name }) => name) });
  expect(String(text)).toContain('NV12');
});

second.test.each([
  [
    'a file',
    `a.raw --format Y10 --size 8x8 --packing msb --levels auto --white-balance auto ${SECOND_FLAGS} --frame 2`,
  ],
  ['a described file', 'a.raw --format-from f.txt --chroma-filter guided'],
  ['a pipe', `- ${NV12} --read-as GREY --rotation 90 --color-map turbo --auto`],
  [
    "FFmpeg's flags",
    '-i a.raw -f rawvideo -pixel_format nv12 -video_size 8x8 -framerate 25 -color_range pc -color_primaries bt709 ' +
      '-color_trc pq -chroma_sample_location left -field_order tt -hide_banner',
  ],
  [
    "v4l2-ctl's flags",
    '-d a.raw --set-fmt-video=width=8,height=4,pixelformat=YUYV,bytesperline=32,sizeimage=128 --set-parm 15 ' +
      '--stream-mmap --ycbcr bt709 --xfer linear --colorspace V4L2_COLORSPACE_SMPTE170M',
  ],
  [
    'other common flags',
    '--input a.raw -f NV21 -w 8 -h 4 --pitch 16 --fps 60 --range tv --matrix bt2020nc --field bff',
  ],
])('view of %s keeps /source.json and /opening.json', async (name, args) => {
  const { url } = await view(newFolder(), `--no-open ${args}`);
  const source = await answer(url, '/source.json');
  // A live source's name is a description for people, which may be reworded.
  if (source.json.kind === 'live') source.json.name = typeof source.json.name;
  second.pin(`${name}: /source.json`, source);
  second.pin(`${name}: /opening.json`, await answer(url, '/opening.json'));
});

second.test('view of a folder keeps its list of files and their versions', async () => {
  const folder = folderWith({ 'f10.raw': FILE, 'f2.raw': FILE.subarray(0, 96), '.hidden': FILE });
  const { url } = await view(folder, '. --no-open');
  for (const path of ['/source.json', '/opening.json', '/file', '/file?name=f10.raw', '/file?name=.hidden']) {
    second.pin(`a folder: ${path}`, await answer(url, path));
  }
  // The names are joined because their order is part of the answer.
  second.pin('a folder: /files.json', (await answer(url, '/files.json')).json.names.join(' '));

  const { etag } = (await ask(url, '/file')).headers;
  second.pin('If-Match with the present version', await answer(url, '/file', { 'if-match': etag }));
  second.pin('If-Match with another version', await answer(url, '/file', { 'if-match': '"other"' }));
});
