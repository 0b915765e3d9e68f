// The benchmark's parts. Each measures, and resolves to its tables as Markdown.

import { driverName } from '../../../src/renderer/backends/webgl2/programs';
import { fixed, table } from '../table';
import { CASES, CORE_FORMATS, runnable } from './cases';
import { firstFrame, memoryGrowth, timeBesideUploads, wall } from './overheads';
import { DEMOSAICS, FILTERS, measureQuality, measureReduction, RATIOS, REDUCED } from './quality';
import { timeInTurn } from './timing';

const SIZES = ['720p', '1080p', '4K'];
const OURS = ['WebGL2 YUV420', 'WebGPU fragment YUV420', 'WebGPU compute YUV420', 'CPU YUV420'];

const PAIRS = [
  ['WebGL2 YUV420', 'yuv-canvas WebGL'],
  ['WebGL2 NV12', 'yuv-canvas WebGL'],
  ['WebGL2 YUYV', 'yuv-canvas WebGL'],
  ['WebGL2 YUV420', 'VideoFrame + drawImage'],
  ['WebGL2 YUV420', 'Floor YUV420'],
  ['WebGL2 NV12', 'Floor NV12'],
  ['WebGL2 YUYV', 'Floor YUYV'],
  ['WebGPU fragment YUV420', 'VideoFrame + drawImage'],
  ['WebGPU compute YUV420', 'WebGPU fragment YUV420'],
  ['CPU YUV420 nearest', 'yuv-canvas software'],
  ['CPU YUV420', 'yuv-canvas software'],
];

const withSpread = (run) => (run ? `${fixed(run.median)} ±${fixed(50 * run.spread, 0)}%` : '–');

async function startUp() {
  // The first context of all also starts the browser's GPU process, which is nobody's fault.
  await firstFrame('Floor YUV420');
  const rows = [];
  for (const name of await runnable([...OURS, 'yuv-canvas WebGL', 'yuv-canvas software', 'VideoFrame + drawImage'])) {
    rows.push([name, fixed(await firstFrame(name), 0)]);
  }
  return table('First 1080p frame, ms', ['Case', 'Open, draw, finish'], rows);
}

async function frames({ rounds }) {
  const names = await runnable(Object.keys(CASES));
  const inTurn = (...sizes) =>
    timeInTurn(
      sizes.flatMap((size) => names.map((name) => [name, size])),
      rounds,
    );
  // All three at once would be more WebGL contexts than a browser allows.
  const runs = [...(await inTurn('720p')), ...(await inTurn('1080p', '4K'))];
  const at = (name, size = '1080p') => runs.find((run) => run.name === name && run.size === size);
  const times = names.map((name) => [
    name,
    ...SIZES.map((size) => withSpread(at(name, size))),
    fixed(at(name, '4K').median / at(name).median),
    fixed(at(name).blocking, 2),
  ]);
  const ratios = PAIRS.map(([ours, other]) => [ours, other, fixed(at(ours)?.median / at(other)?.median, 2)]);
  return [
    table('One frame, ms', ['Case', ...SIZES, '4K ÷ 1080p', 'Main thread, 1080p'], times),
    table('Time ratios at 1080p', ['Ours', 'Against', 'Ratio'], ratios, 2),
  ].join('\n');
}

const YUV = ['YUV420', 'NV12', 'YUYV'];

async function cpu({ rounds }) {
  const names = [...YUV, 'RGB24', 'P010', 'SRGGB10P', 'NV12 lanczos'].map((name) => `CPU ${name}`);
  const runs = await timeInTurn(
    ['yuv-canvas software', ...names].map((name) => [name, '1080p']),
    3 * rounds,
  );
  const rows = runs.map((run) => [run.name, withSpread(run), fixed(run.median / runs[0].median, 2)]);
  return table('The CPU at 1080p', ['Case', 'ms', '÷ yuv-canvas software'], rows);
}

const SMALL_VIEWS = [
  ['1080p', [1280, 720], YUV],
  ['1080p', [480, 270], [...YUV, 'P010', 'RGB24']],
  ['4K', [960, 540], [...YUV, 'SRGGB10P']],
];
const KINDS = ['WebGL2', 'WebGPU fragment', 'WebGPU compute', 'CPU'];

async function smallViews({ rounds }) {
  const rows = [];
  for (const [size, view, formats] of SMALL_VIEWS) {
    const names = await runnable(formats.flatMap((format) => KINDS.map((kind) => `${kind} ${format}`)));
    const [peer, ...runs] = await timeInTurn(
      [['yuv-canvas WebGL', size], ...names.map((name) => [name, size, view])],
      rounds,
    );
    for (const format of formats) {
      const ratio = (kind) => runs.find(({ name }) => name === `${kind} ${format}`)?.median / peer.median;
      rows.push([
        `${size} ${format} in ${view.join('×')}`,
        ...KINDS.map((kind) => fixed(ratio(kind), 2)),
        withSpread(peer),
      ]);
    }
  }
  return table(
    'A smaller view, over yuv-canvas WebGL on I420 at full size',
    ['Case', ...KINDS, 'yuv-canvas, ms'],
    rows,
  );
}

async function formats({ rounds }) {
  const ratios = [];
  // A browser allows about 16 contexts, so they go in groups, each beside NV12.
  for (let from = 0; from < CORE_FORMATS.length; from += 10) {
    const group = CORE_FORMATS.slice(from, from + 10);
    const [base, ...runs] = await timeInTurn(
      ['NV12', ...group].map((format) => [`WebGL2 ${format}`, '1080p']),
      rounds,
    );
    ratios.push(...runs.map(({ median }, i) => [group[i], fixed(median / base.median, 2)]));
  }
  return table('WebGL2 formats at 1080p', ['Format', 'Time ÷ NV12'], ratios);
}

async function overheads({ rounds }) {
  const rows = [];
  for (const name of await runnable(OURS)) {
    // This comes first, so that the code has been optimised by the time that it is timed, as in a running stream.
    const { heap, resident } = await memoryGrowth(name);
    const script = async (size, count) =>
      fixed(name.startsWith('CPU') ? undefined : await timeBesideUploads(name, size, count), 3);
    rows.push([
      name,
      await script('small', 500),
      await script('1080p', 2 * rounds),
      fixed(heap / 1e6, 2),
      fixed(resident / 1e6),
    ]);
  }
  const head = ['Case', 'draw less uploads, 64×48, ms', 'The same, 1080p', 'Heap growth, MB', 'Resident growth, MB'];
  return table('Steady drawing', head, rows);
}

async function walls({ rounds }) {
  const rows = [];
  for (const kind of ['element', 'yuv-canvas']) {
    rows.push([kind, fixed(await wall(kind, 'half', rounds), 0), fixed(await wall(kind, 'tile', rounds), 0)]);
  }
  return table(
    'A wall of 16 views on WebGL, each 320×180, ms a refresh',
    ['Views', '320×180 frames', '640×360 frames'],
    rows,
  );
}

async function quality({ files }) {
  if (files.length === 0) return 'Give PNG files to measure quality on them.\n';
  const { chroma, bayer } = await measureQuality(files);
  const head = ['True siting', ...FILTERS, 'yuv-canvas WebGL', 'yuv-canvas software', 'VideoFrame'];
  const decibels = (values) => values.map((value) => fixed(value));
  return [
    table(
      'RGB PSNR through 4:2:0, dB',
      head,
      chroma.map(([name, row]) => [name, ...decibels(row)]),
    ),
    table('RGB PSNR through a Bayer mosaic, dB', DEMOSAICS, [decibels(bayer)], 0),
    table(
      'Lowest RGB PSNR of a smaller view against the exact path, dB',
      ['Ratio', ...RATIOS],
      (await measureReduction(files)).map((row, i) => [REDUCED[i], ...decibels(row)]),
    ),
  ].join('\n');
}

/** Any cases by name, side by side, for tuning. */
async function compare({ rounds, cases, size, view }) {
  const runs = await timeInTurn(
    cases.map((name) => [name, size, /^(Web|CPU)/.test(name) ? view : undefined]),
    rounds,
  );
  const rows = runs.map((run) => [
    run.name,
    withSpread(run),
    fixed(run.median / runs[0].median, 2),
    fixed(run.blocking, 2),
  ]);
  return table(
    `One ${size} frame${view ? ` in ${view.join('×')}` : ''}, ms`,
    ['Case', 'Time', '÷ first', 'Main thread'],
    rows,
  );
}

export const SECTIONS = { start: startUp, frames, cpu, small: smallViews, formats, overheads, wall: walls, quality };

export const runSection = (name, options) => ({ ...SECTIONS, compare })[name](options);

/** What the figures were measured on. */
export function describeGpu() {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
  const renderer = driverName(gl);
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  return `${renderer}; ${navigator.hardwareConcurrency} cores; ${/(Chrome|Firefox|Version)\/\d+/.exec(navigator.userAgent)?.[0]}`;
}
