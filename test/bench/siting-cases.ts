// Pictures whose chroma FFmpeg has subsampled at a known siting.

import { execFileSync } from 'node:child_process';
import { readPhoto } from './findings-cases';

const ffmpeg = (args, input) =>
  execFileSync('ffmpeg', ['-v', 'error', ...args.split(' '), '-'], { input, maxBuffer: 2 ** 28 });

/** The horizontal and vertical position of chroma for each siting, in 256ths of a pixel. */
const CHROMA_POSITIONS = { center: [128, 128], left: [0, 128], 'top-left': [0, 0] };

const swscale = (flags) => (siting, layout) => {
  const [x, y] = CHROMA_POSITIONS[siting];
  return `scale=flags=${flags}+accurate_rnd:out_h_chr_pos=${x}:out_v_chr_pos=${layout === 'yuv420p' ? y : 0}`;
};
const zscale = (siting) => `zscale=filter=bilinear:chromal=${siting.replace('-', '')}`;

const METHODS = {
  '4:2:0, bicubic': { filter: swscale('bicubic') },
  '4:2:0, zscale bilinear': { filter: zscale },
  '4:2:2, bicubic': { filter: swscale('bicubic'), layout: 'yuv422p' },
  '4:2:0, x264 at CRF 23': { filter: swscale('bicubic'), crf: 23 },
};

/**
 * Yields a picture subsampled by each method at each siting. The picture is first downscaled by a factor of `shrink`.
 */
export function* sitedFrames(path, shrink) {
  const photo = readPhoto(path);
  const [width, height] = [photo.width, photo.height].map((length) => 2 * Math.floor(length / shrink / 2));
  const raw = (layout, size = `${width}x${height}`) => `-f rawvideo -pix_fmt ${layout} -s ${size}`;
  const scalerFlags = '-sws_flags lanczos+full_chroma_inp+full_chroma_int';
  const yuv444 = ffmpeg(
    `${raw('rgba', `${photo.width}x${photo.height}`)} -i - ${scalerFlags} ${raw('yuv444p')}`,
    photo.data,
  );
  for (const [method, { filter, layout = 'yuv420p', crf }] of Object.entries(METHODS)) {
    const sitings = layout === 'yuv420p' ? Object.keys(CHROMA_POSITIONS) : ['center', 'left'];
    // One run makes all the sitings, because starting FFmpeg takes longer than the work itself.
    const pads = (name) => sitings.map((_, i) => `[${name}${i}]`);
    const graph = [
      `split=${sitings.length}${pads('in').join('')}`,
      ...sitings.map((siting, i) => `[in${i}]${filter(siting, layout)},format=${layout},setpts=${i}[out${i}]`),
      `${pads('out').join('')}interleave=${sitings.length}`,
    ].join(';');
    const subsample = `${raw('yuv444p')} -i - -filter_complex ${graph} -vsync passthrough`;
    const bytes = crf
      ? ffmpeg(`-i - ${raw(layout)}`, ffmpeg(`${subsample} -c:v libx264 -g 1 -crf ${crf} -f h264`, yuv444))
      : ffmpeg(`${subsample} ${raw(layout)}`, yuv444);
    const [size, pixelFormat] = [bytes.length / sitings.length, layout === 'yuv420p' ? 'YUV420' : 'YUV422P'];
    for (const [i, siting] of sitings.entries())
      yield { method, siting, frame: { pixelFormat, width, height, data: bytes.subarray(i * size, (i + 1) * size) } };
  }
}
