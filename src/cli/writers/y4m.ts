import { YCBCR_MATRICES } from '../../color/codes.js';
import { needsColorManagement } from '../../color/colorimetry.js';
import { createEncoder } from '../../encode/index.js';
import {
  findY4mLayout,
  isSited,
  type Y4mLayout,
  type Y4mPicture,
  y4mHeader,
} from '../../readers/containers/y4m-header.js';
import { convert } from '../../renderer/backends/cpu/convert.js';
import { prepareJob } from '../../renderer/plan/job.js';
import type { Plan } from '../../renderer/plan/plan.js';
import type { Frame, YcbcrEncoding } from '../../types.js';
import { areHarmless, isOwnPicture, ownSamples } from './own-samples.js';
import type { Wishes, Writer } from './writer.js';

const DEFAULT_RATE = 30;
const FRAME_LINE = Buffer.from('FRAME\n');

/** FFmpeg's names for the matrices that it would not assume. */
const FFMPEG_MATRICES: Partial<Record<YcbcrEncoding, string>> = {
  709: 'bt709',
  xv709: 'bt709',
  bt2020: 'bt2020nc',
  bt2020_const_lum: 'bt2020c',
  smpte240m: 'smpte240m',
};

/** What a reader must be told of a frame's own samples, since no header can. */
function unstated({ settings, format, fieldLayout }: Plan, layout: Y4mLayout, { chromaSiting }: Frame): string[] {
  const { ycbcrEncoding, colorspace, transferFunction } = settings;
  const notes: string[] = [];
  if (YCBCR_MATRICES[ycbcrEncoding] !== YCBCR_MATRICES[601]) {
    notes.push(
      'Y4M cannot state the matrix, and readers assume BT.601, which shifts these colours. ' +
        `Give FFmpeg -vf setparams=colorspace=${FFMPEG_MATRICES[ycbcrEncoding]}, and v4l2-canvas --ycbcr-encoding ${ycbcrEncoding}.`,
    );
  }
  if (needsColorManagement(settings)) {
    notes.push(
      `Y4M cannot state the colorspace (${colorspace}) or transfer function (${transferFunction}). Tell its reader.`,
    );
  }
  // A siting that nobody stated is only an assumption, and so is the reader's.
  if (chromaSiting && !isSited(layout, chromaSiting)) {
    notes.push(`Y4M cannot state this siting for C${layout.tag}. Give v4l2-canvas --chroma-siting ${chromaSiting}.`);
  }
  if (settings.field !== 'none' && format.divisors[1] > 1 && fieldLayout.rowStep === 1) {
    notes.push(
      'Y4M cannot state that both fields share their chroma rows. Give v4l2-canvas --interlaced-chroma frame.',
    );
  }
  return notes;
}

/** Only settings that are known to leave the rows in place let it be told. */
function fieldOrder({ settings: { field }, fieldLayout, picture }: Plan, isHarmless: boolean): Y4mPicture['order'] {
  if (field === 'none' || fieldLayout.mode === 'bob') return 'p';
  if (!isHarmless) return '?';
  return field.endsWith('_bt') === (picture.y % 2 === 0) ? 'b' : 't';
}

type Samples = Omit<Y4mPicture, 'order' | 'pixelAspect'> & { data: Uint8Array };

/** Turns frames' pictures into 4:4:4 in limited-range BT.601, which is what readers assume. */
function pictureEncoder({ options, depth = 8, note }: Wishes) {
  let last: { shape: string; encode: ReturnType<typeof createEncoder> } | undefined;
  return (frame: Frame, { hasAlpha }: Plan): Samples => {
    const withAlpha = hasAlpha ? findY4mLayout(4, '4:4:4', depth) : undefined;
    if (hasAlpha && !withAlpha) note('Y4M has alpha only at 8 bits, so it is left out.');
    const layout = withAlpha ?? (findY4mLayout(3, '4:4:4', depth) as Y4mLayout);
    const { width, height, data } = convert(frame, { ...options, type: depth === 16 ? 'float32' : 'uint8' });
    if (data instanceof Float32Array) for (let i = 0; i < data.length; i++) data[i] = 255 * (data[i] ?? 0);
    const shape = `${layout.tag} ${width} ${height}`;
    if (last?.shape !== shape)
      last = { shape, encode: createEncoder({ pixelFormat: layout.format.info.name, width, height }) };
    return { width, height, layout, quantization: 'limited', data: last.encode(data).data };
  };
}

const describe = ({ width, height, layout, quantization }: Y4mPicture) =>
  `${width}×${height} (C${layout.tag}, ${quantization} range)`;

/** Writes a frame's own samples where they are its picture and Y4M has a layout for them, and otherwise its picture. */
export function y4mWriter(wishes: Wishes): Writer {
  const { options, depth, frameRate = DEFAULT_RATE, note } = wishes;
  const encodePicture = pictureEncoder(wishes);
  let first: Y4mPicture | undefined;
  let reusable: Uint8Array | undefined;

  return (frame, index) => {
    const job = prepareJob(frame, options);
    const { plan } = job;
    const { components, info } = plan.format;
    const { quantization, chromaSiting, rotation } = plan.settings;
    const pixelAspect = plan.settings.pixelAspect ** (rotation % 180 ? -1 : 1);
    const isHarmless = areHarmless({ ...frame, ...options });
    const own =
      isHarmless &&
      isOwnPicture(plan) &&
      findY4mLayout(Math.min(components.length, 3), info.subsampling, depth ?? info.depth, chromaSiting);
    if (own) unstated(plan, own, frame).forEach(note);
    const { data, ...samples } = own
      ? { ...plan.picture, layout: own, quantization, data: ownSamples(job, own.format, reusable) }
      : encodePicture(frame, plan);
    reusable = own ? data : undefined;
    const picture = { ...samples, order: fieldOrder(plan, isHarmless), pixelAspect };

    if (!first) {
      first = picture;
      return [Buffer.from(y4mHeader(picture, frameRate)), FRAME_LINE, data];
    }
    if (describe(picture) !== describe(first)) {
      throw new Error(
        `Frame ${index} is ${describe(picture)} after ${describe(first)}, and a Y4M file cannot change its size or layout. ` +
          'Choose one part with --frames, or write a series such as f%03d.png.',
      );
    }
    if (picture.order !== first.order || pixelAspect !== first.pixelAspect)
      note("The field order or pixel aspect changes midway. The Y4M header has the first frame's.");
    return [FRAME_LINE, data];
  };
}
