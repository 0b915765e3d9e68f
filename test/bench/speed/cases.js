import { findFormat } from '../../../src/index';
import { intoTexture, ours, videoFrame2d, videoFrameExternal, yuvCanvas } from './contenders';
import { benchDevice } from './finish';
import { emptyWebGpu, floor } from './floor';

const PLAIN = ['YUV420', 'NV12', 'YUYV'];

/** By name: the format drawn, and how to open the contender. */
export const CASES = Object.fromEntries([
  ...PLAIN.map((format) => [`WebGL2 ${format}`, { format, open: ours('webgl2') }]),
  ['WebGPU fragment YUV420', { open: ours('webgpu'), webgpu: true }],
  ['WebGPU compute YUV420', { open: ours('webgpu-compute'), webgpu: true }],
  ['WebGPU fragment, own texture', { open: intoTexture('webgpu'), webgpu: true }],
  ['WebGPU compute, own texture', { open: intoTexture('webgpu-compute'), webgpu: true }],
  ['CPU YUV420 nearest', { open: ours('cpu', { chromaFilter: 'nearest' }) }],
  ['CPU YUV420', { open: ours('cpu') }],
  ['yuv-canvas WebGL', { open: yuvCanvas(true) }],
  ['yuv-canvas software', { open: yuvCanvas(false) }],
  ['VideoFrame + drawImage', { open: videoFrame2d }],
  ['VideoFrame + importExternalTexture', { open: videoFrameExternal, webgpu: true }],
  ...PLAIN.map((format) => [`Floor ${format}`, { format, open: floor, lumaOnly: true }]),
  ['WebGPU canvas, only cleared', { open: emptyWebGpu, webgpu: true, blank: true }],
]);

/** A case that is not in the table is one of ours, named "BACKEND FORMAT [FILTER]". */
export function caseNamed(name) {
  const [, kind, format, chromaFilter] =
    /^(WebGL2|WebGPU fragment|WebGPU compute|CPU) (\S+)(?: (\S+))?$/.exec(name) ?? [];
  const backend = { WebGL2: 'webgl2', 'WebGPU fragment': 'webgpu', 'WebGPU compute': 'webgpu-compute', CPU: 'cpu' }[
    kind
  ];
  if (!CASES[name] && !backend) throw new Error(`There is no case '${name}'.`);
  return {
    name,
    format: 'YUV420',
    ...(CASES[name] ?? {
      format,
      open: ours(backend, { chromaFilter }),
      webgpu: backend.startsWith('webgpu'),
      lumaOnly: findFormat(format)?.family === 'luma',
    }),
  };
}

/** Those of `names` that this browser can run. The tables show a dash for the rest. */
export async function runnable(names) {
  const webgpu = await benchDevice();
  return names.filter((name) => webgpu || !caseNamed(name).webgpu);
}

export const CORE_FORMATS =
  `YUV420 YVU420 YUV410 YVU410 YUV411P NV12 NV21 NV12M NV21M NV12MT_16X16 YUYV YVYU UYVY VYUY Y210
  Y212 Y216 Y41P YUV444 YUV555 YUV565 YUV24 YUV32 AYUV32 XYUV32 VUYA32 VUYX32 YUVA32 YUVX32 YUV48_12`.split(/\s+/);
