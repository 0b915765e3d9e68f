// How the command and the viewer present each setting. The library and the element do not load this.

import { packingOverrideProblem } from '../formats/override.js';
import type { Plan } from '../renderer/plan/plan.js';
import { keysOf, SETTINGS, type SettingKey } from './table.js';

export type HelpKey = Exclude<SettingKey, 'frameIndex'>;

export interface SettingHelp {
  /** Its control's place in the viewer, label and tooltip. */
  group: 'layout' | 'colour' | 'drawing' | 'more';
  label: string;
  hint?: string;
  /** Whether the arrow keys count it up and down. */
  steps?: boolean;
  /** Whether it can change this frame's picture. Default: always. */
  applies?: (plan: Plan) => boolean;
  /** The flag's argument, and its help. Default: a name, and the names that it takes. */
  flag?: readonly [argument: string, help: string];
  /** A shorter flag than its attribute's name. */
  short?: string;
}

const model = (wanted: string) => (plan: Plan) => plan.format.model === wanted;
const subsampled = ({ format }: Plan) => format.divisors[0] > 1;
const hasAlpha = ({ format }: Plan) => format.components.length === 4;

/** In the order of the viewer's panel. */
// biome-ignore format: the viewer's words on one line, and the command's on the next
export const SETTING_HELP: Readonly<Record<HelpKey, SettingHelp>> = {
  pixelFormat: { group: 'layout', label: 'Format', hint: 'Search by V4L2’s name or fourcc, or by another’s name, such as ros:rgb8',
    short: '--format', flag: ['<name>', "a V4L2 name or fourcc, or another's name, such as ffmpeg:rgb32 or ros:rgb8"] },
  width: { group: 'layout', label: 'Width', hint: 'In pixels', steps: true,
    flag: ['<n>', 'the width alone'] },
  height: { group: 'layout', label: 'Height', hint: 'In rows of the buffer', steps: true,
    flag: ['<n>', 'the height alone'] },
  bytesPerLine: { group: 'layout', label: 'Bytes per line', hint: 'The first plane’s stride, or one for each plane', steps: true,
    short: '--stride', flag: ['<n[,n…]>', "the first plane's bytes per line, or each plane's"] },
  packing: { group: 'layout', label: 'Packing', hint: 'How the samples really lie in their 16-bit words', applies: ({ format }) => !packingOverrideProblem(format, 'msb') },
  field: { group: 'layout', label: 'Field' },
  rotation: { group: 'layout', label: 'Rotation', hint: 'Degrees clockwise',
    flag: ['<degrees>', 'clockwise: 0, 90, 180, 270'] },
  flip: { group: 'layout', label: 'Flip', hint: 'Mirror left and right, after the rotation',
    flag: ['', 'mirror left and right, after the rotation'] },

  colorspace: { group: 'colour', label: 'Colorspace' },
  ycbcrEncoding: { group: 'colour', label: 'Y′CbCr matrix', applies: model('yuv') },
  quantization: { group: 'colour', label: 'Range', applies: (plan) => !model('hsv')(plan) },
  transferFunction: { group: 'colour', label: 'Transfer' },
  chromaSiting: { group: 'colour', label: 'Chroma siting', applies: subsampled },
  interlacedChroma: { group: 'colour', label: 'Interlaced chroma', hint: 'Whether chroma rows serve the frame, or each field in turn',
    applies: ({ format, settings }) => format.divisors[1] > 1 && settings.field.startsWith('interlaced') },
  hsvEncoding: { group: 'colour', label: 'Hue codes', applies: model('hsv') },
  levels: { group: 'colour', label: 'Levels', hint: 'black,white in codes, or auto', applies: ({ format }) => format.components.length === 1,
    flag: ['<black,white>', 'for grey and Bayer: the codes of black and white, or auto'] },
  whiteBalance: { group: 'colour', label: 'White balance', hint: 'red,green,blue gains, or auto', applies: model('bayer'),
    flag: ['<r,g,b>', 'for Bayer: gains, or auto'] },
  colorMap: { group: 'colour', label: 'Colour map', hint: 'False colour, for depth and thermal frames', applies: model('luma') },
  premultipliedAlpha: { group: 'colour', label: 'Premultiplied', applies: hasAlpha,
    flag: ['', 'colours are already multiplied by alpha'] },

  chromaFilter: { group: 'drawing', label: 'Chroma filter', applies: subsampled },
  demosaic: { group: 'drawing', label: 'Demosaic', applies: model('bayer') },
  deinterlace: { group: 'drawing', label: 'Deinterlace', applies: ({ settings }) => settings.field !== 'none' },
  alpha: { group: 'drawing', label: 'Alpha', applies: hasAlpha },
  colorManagement: { group: 'drawing', label: 'Manage colour' },
  backend: { group: 'drawing', label: 'Back end' },

  crop: { group: 'more', label: 'Crop', hint: 'x,y,width,height',
    flag: ['<x,y,w,h>', 'the part to show'] },
  pixelAspect: { group: 'more', label: 'Pixel aspect', hint: 'A number, or width:height',
    flag: ['<w:h>', "a pixel's shape on screen"] },
  offsets: { group: 'more', label: 'Plane offsets', hint: 'Where each plane starts in a frame, in bytes',
    flag: ['<n,n…>', 'where each plane starts in a frame'] },
  skip: { group: 'more', label: 'Skip bytes', hint: 'The length of a header before the first frame', steps: true,
    flag: ['<bytes>', 'the length of a header before the first frame'] },
  sizeImage: { group: 'more', label: 'Bytes per frame', hint: 'V4L2’s sizeimage: from one frame’s start to the next', steps: true,
    flag: ['<n[,n…]>', 'bytes from one raw frame to the next, or one plane to the next'] },
  partial: { group: 'more', label: 'Partial frames', hint: 'Show a frame that is cut short, with its missing part striped',
    flag: ['', 'show a raw frame that is cut short, with its missing part striped'] },
  frameRate: { group: 'more', label: 'Frame rate', hint: 'Frames a second', steps: true,
    flag: ['<fps>', 'frames a second: for playing a file, for a Y4M header, or to ask of a device'] },
};

/** The settings that have a flag, a link key and a control, in the table's order. */
export const HELP_KEYS = keysOf(SETTINGS).filter((key): key is HelpKey => key in SETTING_HELP);
