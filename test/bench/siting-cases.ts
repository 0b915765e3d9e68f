// Pictures whose chroma FFmpeg has subsampled at a known siting.

import { execFileSync } from 'node:child_process';
import { readPhoto } from './findings-cases';

const ffmpeg = (args, input) =>
  execFileSync('ffmpeg', ['-v', 'error', ...args.split(' '), '-'], { input, maxBuffer: 2 ** 28 });

/** In 256ths of a pixel, across and down. */
const PLACES = { center: [128, 128], left: [0, 128], 'top-left': [0, 0] };

const swscale = (flags) => (siting, layout) => {
  const [across, down] = PLACES[siting];
  return `scale=flags=${flags}+accurate_rnd:out_h_chr_pos=${across}:out_v_chr_pos=${layout === 'yuv420p' ? down : 0}`;
};
const zscale = (siting) => `zscale=filter=bilinear:chromal=${siting.replace('-', '')}`;

const WAYS = {
  '4:2:0, bicubic': { filter: swscale('bicubic') },
  '4:2:0, zscale bilinear': { filter: zscale },
  '4:2:2, bicubic': { filter: swscale('bicubic'), layout: 'yuv422p' },
  '4:2:0, x264 at CRF 23': { filter: swscale('bicubic'), crf: 23 },
};

/** Each way and siting of a picture, made `shrink` times smaller first. */
export function* sitedFrames(path, shrink) {
  const photo = readPhoto(path);
  const [width, height] = [photo.width, photo.height].map((length) => 2 * Math.floor(length / shrink / 2));
  const raw = (layout, size = `${width}x${height}`) => `-f rawvideo -pix_fmt ${layout} -s ${size}`;
  const whole = ffmpeg(
    `${raw('rgba', `${photo.width}x${photo.height}`)} -i - -sws_flags lanczos+full_chroma_inp+full_chroma_int ${raw('yuv444p')}`,
    photo.data,
  );
  for (const [way, { filter, layout = 'yuv420p', crf }] of Object.entries(WAYS)) {
    const sitings = layout === 'yuv420p' ? Object.keys(PLACES) : ['center', 'left'];
    // One run makes them all, since starting FFmpeg takes longer than its work.
    const pads = (name) => sitings.map((_, i) => `[${name}${i}]`);
    const graph = [
      `split=${sitings.length}${pads('in').join('')}`,
      ...sitings.map((siting, i) => `[in${i}]${filter(siting, layout)},format=${layout},setpts=${i}[out${i}]`),
      `${pads('out').join('')}interleave=${sitings.length}`,
    ].join(';');
    const subsample = `${raw('yuv444p')} -i - -filter_complex ${graph} -vsync passthrough`;
    const bytes = crf
      ? ffmpeg(`-i - ${raw(layout)}`, ffmpeg(`${subsample} -c:v libx264 -g 1 -crf ${crf} -f h264`, whole))
      : ffmpeg(`${subsample} ${raw(layout)}`, whole);
    const [size, pixelFormat] = [bytes.length / sitings.length, layout === 'yuv420p' ? 'YUV420' : 'YUV422P'];
    for (const [i, siting] of sitings.entries())
      yield { way, siting, frame: { pixelFormat, width, height, data: bytes.subarray(i * size, (i + 1) * size) } };
  }
}
