// Cases about WebCodecs frames.

import { depthOf } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';

/** All of `VideoPixelFormat`, each with the reference's name for its layout. */
export const VIDEO_FORMATS = [
  ...`I420 YUV420  I420P10 yuv420p10le  I420P12 yuv420p12le  I420A yuva420p  I420AP10 yuva420p10le  I420AP12 yuva420p12le
    I422 YUV422P  I422P10 yuv422p10le  I422P12 yuv422p12le  I422A yuva422p  I422AP10 yuva422p10le  I422AP12 yuva422p12le
    I444 YUV444M  I444P10 yuv444p10le  I444P12 yuv444p12le  I444A yuva444p  I444AP10 yuva444p10le  I444AP12 yuva444p12le
    NV12 NV12  RGBA RGBA32  RGBX RGBX32  BGRA ABGR32  BGRX XBGR32`.matchAll(/(\S+) (\S+)/g),
].map(([, format, pixelFormat]) => [format, pixelFormat]);

/** Noise with no bits above the format's depth, which codecs and browsers do not keep. */
export function codecNoise(spec) {
  const frame = noiseFrame(spec);
  const depth = depthOf(spec.pixelFormat);
  if (depth > 8) for (let i = 1; i < frame.data.length; i += 2) frame.data[i] &= 2 ** (depth - 8) - 1;
  return frame;
}

/** What a frame that says nothing of its colour means. */
export const unsaid = (format) => (/^[IN]/.test(format) ? { colorspace: 'rec709', chromaSiting: 'left' } : {});
