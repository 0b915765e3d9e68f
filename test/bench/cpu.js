// npm run bench:cpu -- [frames] [clips]: the CPU path in Node beside libyuv, and the command beside FFmpeg, where those are installed.

import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { convert } from '../../dist/index.js';
import { encode, testPattern } from '../../dist/testing.js';
import { here, temporaryFolder } from './harness.js';
import { fixed, table } from './table.js';

const FRAMES = {
  ...Object.fromEntries(
    ['YUV420', 'NV12', 'YUYV', 'RGB24', 'P010', 'SRGGB10P', 'NV12_16L16', 'PISP_COMP1_RGGB'].map((name) => [name, {}]),
  ),
  'SRGGB10P,raw': { colorspace: 'raw' },
  'NV12,bt2020': { colorspace: 'bt2020' },
  'P010,PQ': { colorspace: 'bt2020', transferFunction: 'smpte2084' },
};
const CLIP_FRAMES = 300;
const folder = temporaryFolder();

function timed(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/** With a sensor's noise, which is what a PNG's time depends on. */
function noisyFrame(pixelFormat) {
  const picture = testPattern(1920, 1080);
  const data = picture.data.map((code, i) => (i % 4 === 3 ? code : code + 8 * (Math.random() - 0.5)));
  return encode({ ...picture, data }, { pixelFormat });
}

/** Each of these prints a line for a format: its name, and milliseconds. */
const timesFrom = (program, ...args) =>
  Object.fromEntries(
    execFileSync(program, args, { encoding: 'utf8' })
      .split('\n')
      .map((line) => line.split(' ')),
  );

function printTimes() {
  for (const [name, meaning] of Object.entries(FRAMES)) {
    const frame = { ...noisyFrame(name.split(',')[0]), ...meaning };
    const times = Array.from({ length: 61 }, () => timed(() => convert(frame)));
    // Not the median: each result is new memory, whose cost in a virtual machine can swamp the rest.
    console.log(name, Math.min(...times));
  }
}

function frames() {
  const program = join(folder, 'libyuv');
  const hasLibyuv = spawnSync('cc', ['-O2', here('libyuv.c'), '-o', program, '-lyuv']).status === 0;
  const columns = [
    ...['simd', 'plain'].map((way) => timesFrom(process.execPath, process.argv[1], way)),
    hasLibyuv ? timesFrom(program) : {},
  ];
  const rows = Object.keys(FRAMES).map((name) => [name, ...columns.map((times) => fixed(Number(times[name])))]);
  console.log(table('convert() at 1080p, ms', ['Format', 'SIMD', 'No WebAssembly', 'libyuv'], rows));
}

function clips() {
  const [clip, out] = [join(folder, 'clip.raw'), join(folder, 'out')];
  const pair = [noisyFrame('NV12'), noisyFrame('NV12')];
  for (let i = 0; i < CLIP_FRAMES; i++) appendFileSync(clip, pair[i % 2].data);
  const measure = (program, args) => {
    mkdirSync(out);
    let status;
    const ms = timed(() => ({ status } = spawnSync(program, args, { cwd: out })));
    const bytes = readdirSync(out).reduce((sum, name) => sum + statSync(join(out, name)).size, 0);
    rmSync(out, { recursive: true });
    return status === 0 ? `${fixed(ms / 1000)} s, ${fixed(bytes / 1e6, 0)} MB` : '–';
  };
  const ours = [here('../../dist/cli.js'), 'convert', clip, ...'--format NV12 --size 1920x1080 -o'.split(' ')];
  const theirs = [...'-f rawvideo -pix_fmt nv12 -s 1920x1080 -i'.split(' '), clip, '-pix_fmt'];
  const rows = Object.entries({ 'clip.y4m': 'yuv420p', 'f%03d.png': 'rgba' }).map(([name, format]) => [
    name,
    measure(process.execPath, [...ours, name]),
    measure('ffmpeg', [...theirs, format, name]),
  ]);
  console.log(table(`${CLIP_FRAMES} frames of 1080p NV12`, ['To', 'v4l2-canvas convert', 'FFmpeg'], rows));
}

const wanted = process.argv.slice(2);
if (wanted[0] === 'plain') globalThis.WebAssembly = undefined;
if (['simd', 'plain'].includes(wanted[0])) printTimes();
else for (const part of [frames, clips]) if (wanted.length === 0 || wanted.includes(part.name)) part();
