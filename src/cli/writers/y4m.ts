// Writes frames as Y4M. YUV and grey samples are copied unchanged where that is possible. Other frames are converted to
// RGB, and then encoded as 4:4:4 YUV.

import { needsColorManagement } from '../../color/colorimetry.js';
import { createEncoder } from '../../encode/index.js';
import { assumedMatrix } from '../../readers/containers/y4m.js';
import {
  findY4mLayout,
  hasSiting,
  type Y4mLayout,
  type Y4mPicture,
  y4mHeader,
} from '../../readers/containers/y4m-header.js';
import { convert } from '../../renderer/backends/cpu/convert.js';
import { prepareJob } from '../../renderer/plan/job.js';
import type { Plan } from '../../renderer/plan/plan.js';
import type { Frame, YcbcrEncoding } from '../../types.js';
import { allowsPassthrough, canCopySamples, copySamples } from './passthrough.js';
import { type FrameWriter, orientedPixelAspect, type WriterOptions } from './writer.js';

const DEFAULT_FRAME_RATE = 30;
const FRAME_LINE = Buffer.from('FRAME\n');

const FFMPEG_MATRICES: Record<YcbcrEncoding, string> = {
  601: 'smpte170m',
  xv601: 'smpte170m',
  sycc: 'smpte170m',
  709: 'bt709',
  xv709: 'bt709',
  bt2020: 'bt2020nc',
  bt2020_const_lum: 'bt2020c',
  smpte240m: 'smpte240m',
};

/** Returns the matrix of the copied samples, if it is not the one that readers assume for the picture's size. */
function unusualMatrixOf({ settings: { ycbcrEncoding }, format, picture }: Plan): YcbcrEncoding | undefined {
  const isAssumed = FFMPEG_MATRICES[ycbcrEncoding] === FFMPEG_MATRICES[assumedMatrix(picture.height)];
  return format.model === 'yuv' && !isAssumed ? ycbcrEncoding : undefined;
}

/** Returns a warning for each property of the copied samples that a Y4M header cannot record. */
function headerWarnings(plan: Plan, layout: Y4mLayout, { chromaSiting }: Frame): string[] {
  const { settings, format, fieldLayout, picture } = plan;
  const { colorspace, transferFunction } = settings;
  const warnings: string[] = [];
  const matrix = unusualMatrixOf(plan);
  if (matrix) {
    warnings.push(
      `Y4M has no standard tag for the YCbCr matrix (${matrix}). Other programs assume ` +
        `BT.${assumedMatrix(picture.height)} at this size, which shifts the colours. State the matrix when you encode, ` +
        `as with ffmpeg -i FILE -colorspace ${FFMPEG_MATRICES[matrix]} out.mkv.`,
    );
  }
  if (needsColorManagement(settings)) {
    warnings.push(
      `Y4M cannot record the colorspace (${colorspace}) or the transfer function (${transferFunction}). ` +
        'Set them in the program that reads the file.',
    );
  }
  // An undeclared siting is only this program's assumption, and is no better than the reader's, so it needs no warning.
  if (chromaSiting && !hasSiting(layout, chromaSiting)) {
    warnings.push(
      `Y4M cannot record this chroma siting for its C${layout.tag} layout. ` +
        `Read the file with --chroma-siting ${chromaSiting} in v4l2-canvas.`,
    );
  }
  if (settings.field !== 'none' && format.divisors[1] > 1 && fieldLayout.rowStep === 1) {
    warnings.push(
      'Y4M cannot record that both fields share their chroma rows. ' +
        'Read the file with --interlaced-chroma frame in v4l2-canvas.',
    );
  }
  return warnings;
}

/** The heights of NTSC frames, from 480 active lines to the 488 that some decoders deliver. */
const isNtsc = (height: number) => height >= 480 && height <= 488;

/** Returns the header's interlacing tag. The field order is unknown (`?`) if any setting may have moved rows. */
function fieldOrder(
  { settings: { field }, fieldLayout, picture }: Plan,
  frameHeight: number,
  isPassthroughAllowed: boolean,
): Y4mPicture['order'] {
  if (field === 'none' || fieldLayout.mode === 'bob') return 'p';
  if (!isPassthroughAllowed) return '?';
  // V4L2's plain `interlaced` follows the video standard, and only NTSC sends its bottom field first.
  const isBottomFirst = field.endsWith('_bt') || (field === 'interlaced' && isNtsc(frameHeight));
  return isBottomFirst === (picture.y % 2 === 0) ? 'b' : 't';
}

type EncodedPicture = Omit<Y4mPicture, 'order' | 'pixelAspect'> & { data: Uint8Array };

/** Returns a function that converts frames to limited-range 4:4:4, with the matrix that readers assume for the size. */
function pictureEncoder({ options, depth = 8, onWarning }: WriterOptions) {
  let cached: { key: string; encode: ReturnType<typeof createEncoder> } | undefined;
  return (frame: Frame, { hasAlpha }: Plan): EncodedPicture => {
    const withAlpha = hasAlpha ? findY4mLayout(4, '4:4:4', depth) : undefined;
    if (hasAlpha && !withAlpha) onWarning('Y4M supports alpha only at 8 bits, so the alpha channel is not written.');
    const layout = withAlpha ?? (findY4mLayout(3, '4:4:4', depth) as Y4mLayout);
    const { width, height, data } = convert(frame, { ...options, type: depth === 16 ? 'float32' : 'uint8' });
    if (data instanceof Float32Array) for (let i = 0; i < data.length; i++) data[i] = 255 * (data[i] ?? 0);
    const key = `${layout.tag} ${width} ${height}`;
    const ycbcrEncoding = assumedMatrix(height);
    if (cached?.key !== key)
      cached = { key, encode: createEncoder({ pixelFormat: layout.format.info.name, width, height, ycbcrEncoding }) };
    return { width, height, layout, quantization: 'limited', data: cached.encode(data).data };
  };
}

const describe = ({ width, height, layout, quantization }: Y4mPicture) =>
  `${width}×${height} (C${layout.tag}, ${quantization} range)`;

/** Returns a writer for one Y4M file. All of its frames must have the same size, layout and range. */
export function y4mWriter(writerOptions: WriterOptions): FrameWriter {
  const { options, depth, frameRate = DEFAULT_FRAME_RATE, onWarning } = writerOptions;
  const encodePicture = pictureEncoder(writerOptions);
  let first: Y4mPicture | undefined;
  let reusable: Uint8Array | undefined;

  return (frame, index) => {
    const job = prepareJob(frame, options);
    const { plan } = job;
    const { components, info } = plan.format;
    const { quantization, chromaSiting } = plan.settings;
    const pixelAspect = orientedPixelAspect(plan);
    const isPassthroughAllowed = allowsPassthrough({ ...frame, ...options });
    const copyLayout =
      isPassthroughAllowed &&
      canCopySamples(plan) &&
      findY4mLayout(Math.min(components.length, 3), info.subsampling, depth ?? info.depth, chromaSiting);
    if (copyLayout) headerWarnings(plan, copyLayout, frame).forEach(onWarning);
    const { data, ...samples } = copyLayout
      ? { ...plan.picture, layout: copyLayout, quantization, data: copySamples(job, copyLayout.format, reusable) }
      : encodePicture(frame, plan);
    reusable = copyLayout ? data : undefined;
    const unusualMatrix = copyLayout ? unusualMatrixOf(plan) : undefined;
    const picture = {
      ...samples,
      unusualMatrix,
      order: fieldOrder(plan, frame.height, isPassthroughAllowed),
      pixelAspect,
    };

    if (!first) {
      first = picture;
      return [Buffer.from(y4mHeader(picture, frameRate)), FRAME_LINE, data];
    }
    if (describe(picture) !== describe(first)) {
      throw new Error(
        `Frame ${index} is ${describe(picture)}, but it comes after ${describe(first)} frames, ` +
          'and a Y4M file cannot change its size or layout. ' +
          'Select one part with --frames, or write a numbered series such as f%03d.png.',
      );
    }
    if (picture.order !== first.order || unusualMatrix !== first.unusualMatrix || pixelAspect !== first.pixelAspect)
      onWarning(
        "The field order, matrix or pixel aspect ratio changes between frames. The Y4M header records the first frame's.",
      );
    return [FRAME_LINE, data];
  };
}
