import {
  COLORSPACES,
  HSV_ENCODINGS,
  QUANTIZATIONS,
  TRANSFER_FUNCTIONS,
  YCBCR_ENCODINGS,
} from '../../src/color/colorimetry.js';
import type { Plan } from '../../src/plan/plan.js';
import { CHOICES, FIELDS } from '../../src/plan/settings.js';

export interface Setting {
  name: string;
  label: string;
  group: 'layout' | 'colour' | 'drawing' | 'more';
  /** Without them it is typed in. */
  choices?: readonly string[];
  hint?: string;
  /** Whether it can change this frame's picture. Default: always. */
  applies?: (plan: Plan) => boolean;
}

const model = (wanted: string) => (plan: Plan) => plan.format.model === wanted;
const subsampled = ({ format }: Plan) => format.divisors[0] > 1;
const hasAlpha = ({ format }: Plan) => format.components.length === 4;
const { keys } = Object;

/** A control for every field and option, in the panel's order. */
// biome-ignore format: one row each
export const SETTINGS: readonly Setting[] = [
  { group: 'layout', name: 'pixel-format', label: 'Format', hint: 'Search by name, fourcc, or FFmpeg or GStreamer name' },
  { group: 'layout', name: 'frame-width', label: 'Width', hint: 'In pixels' },
  { group: 'layout', name: 'frame-height', label: 'Height', hint: 'In rows of the buffer' },
  { group: 'layout', name: 'bytes-per-line', label: 'Bytes per line', hint: 'The first plane’s stride, or one for each plane' },
  { group: 'layout', name: 'field', label: 'Field', choices: keys(FIELDS) },
  { group: 'colour', name: 'colorspace', label: 'Colorspace', choices: keys(COLORSPACES) },
  { group: 'colour', name: 'ycbcr-encoding', label: 'Y′CbCr matrix', choices: keys(YCBCR_ENCODINGS), applies: model('yuv') },
  { group: 'colour', name: 'quantization', label: 'Range', choices: keys(QUANTIZATIONS), applies: (plan) => !model('hsv')(plan) },
  { group: 'colour', name: 'transfer-function', label: 'Transfer', choices: keys(TRANSFER_FUNCTIONS) },
  { group: 'colour', name: 'chroma-siting', label: 'Chroma siting', choices: CHOICES.chromaSiting, applies: subsampled },
  { group: 'colour', name: 'hsv-encoding', label: 'Hue codes', choices: keys(HSV_ENCODINGS), applies: model('hsv') },
  { group: 'colour', name: 'levels', label: 'Levels', hint: 'black,white in codes', applies: ({ format }) => format.components.length === 1 },
  { group: 'colour', name: 'white-balance', label: 'White balance', hint: 'red,green,blue gains', applies: model('bayer') },
  { group: 'colour', name: 'premultiplied-alpha', label: 'Premultiplied', choices: ['false', 'true'], applies: hasAlpha },
  { group: 'drawing', name: 'chroma-filter', label: 'Chroma filter', choices: CHOICES.chromaFilter, applies: subsampled },
  { group: 'drawing', name: 'demosaic', label: 'Demosaic', choices: CHOICES.demosaic, applies: model('bayer') },
  { group: 'drawing', name: 'deinterlace', label: 'Deinterlace', choices: CHOICES.deinterlace, applies: ({ settings }) => settings.field !== 'none' },
  { group: 'drawing', name: 'alpha', label: 'Alpha', choices: CHOICES.alpha, applies: hasAlpha },
  { group: 'drawing', name: 'color-management', label: 'Manage colour', choices: CHOICES.colorManagement },
  { group: 'drawing', name: 'backend', label: 'Back end', choices: CHOICES.backend },
  { group: 'more', name: 'crop', label: 'Crop', hint: 'x,y,width,height' },
  { group: 'more', name: 'pixel-aspect', label: 'Pixel aspect', hint: 'A number, or width:height' },
  { group: 'more', name: 'offsets', label: 'Plane offsets', hint: 'Where each plane starts in a frame, in bytes' },
  { group: 'more', name: 'skip', label: 'Skip bytes', hint: 'The length of a header before the first frame' },
  { group: 'more', name: 'size-image', label: 'Bytes per frame', hint: 'V4L2’s sizeimage: from one frame’s start to the next' },
  { group: 'more', name: 'frame-rate', label: 'Frame rate', hint: 'Frames a second' },
];
