// The help text of each setting: its flag in `--help`, and its label and tooltip in the viewer. It is kept apart from
// the settings table so that the library and the element do not load it.

import type { Format } from '../formats/format.js';
import { packingOverrideProblem } from '../formats/packing-override.js';
import type { Plan } from '../renderer/plan/plan.js';
import { keysOf, SETTINGS, type SettingKey } from './table.js';

export type HelpKey = Exclude<SettingKey, 'frameIndex'>;

/** How the viewer and the command present one setting. */
export interface SettingHelp {
  /** The section of the viewer's panel that holds the control. */
  group: 'layout' | 'levels' | 'colour' | 'geometry' | 'interlacing' | 'rendering' | 'file';
  label: string;
  /** The control's tooltip. */
  tooltip?: string;
  /** Whether the up and down arrow keys change the number in the control. */
  hasArrowKeys?: boolean;
  /** Tests whether the setting has any effect on the planned frame. By default it always does. */
  applies?: (plan: Plan) => boolean;
  /** The flag's argument, which is empty for a boolean, and its `--help` text. The default only lists the choices. */
  flag?: readonly [argument: string, help: string];
  /** A shorter spelling of the flag. The full spelling is always the setting's attribute name. */
  shortFlag?: string;
}

const hasModel = (model: Format['model']) => (plan: Plan) => plan.format.model === model;
const isSubsampled = ({ format }: Plan) => format.divisors[0] > 1;
const hasAlpha = ({ format }: Plan) => format.components.length === 4;

/** Builds the help of a flag that takes one of its setting's choices, which are listed after the description. */
const choiceFlag = (key: HelpKey, description: string): SettingHelp['flag'] => [
  '<name>',
  `${description}: ${SETTINGS[key].choices?.join(', ')}`,
];

/** Each section of the viewer's panel lists its controls in the order of these entries. */
export const SETTING_HELP: Readonly<Record<HelpKey, SettingHelp>> = {
  pixelFormat: {
    group: 'layout',
    label: 'Format',
    tooltip: 'The pixel format. Search by V4L2 name, by fourcc, or by another project’s name, such as ros:rgb8.',
    shortFlag: '--format',
    flag: [
      '<name>',
      "the pixel format: a V4L2 name or fourcc, or another project's name, such as ffmpeg:rgb32 or ros:rgb8",
    ],
  },
  width: {
    group: 'layout',
    label: 'Width',
    tooltip: 'The width of the frame, in pixels',
    hasArrowKeys: true,
    flag: ['<n>', 'the width of the frame, in pixels'],
  },
  height: {
    group: 'layout',
    label: 'Height',
    tooltip: 'The height of the frame, in rows of the buffer',
    hasArrowKeys: true,
    flag: ['<n>', 'the height of the frame, in rows of the buffer'],
  },
  bytesPerLine: {
    group: 'layout',
    label: 'Bytes per line',
    tooltip:
      'The stride: the bytes from one row to the next. Give it for the first plane, or for each plane with commas.',
    hasArrowKeys: true,
    shortFlag: '--stride',
    flag: ['<n[,n…]>', 'the bytes from one row to the next, for the first plane or for each plane'],
  },
  packing: {
    group: 'layout',
    label: 'Packing',
    tooltip: 'How samples are stored, if the hardware does not put them in 16-bit words as the format specifies',
    applies: ({ format }) => !packingOverrideProblem(format, 'msb'),
    flag: choiceFlag('packing', "how samples are stored, if not in the format's standard 16-bit words"),
  },
  field: {
    group: 'interlacing',
    label: 'Field order',
    tooltip: 'How the buffer stores the fields of interlaced video',
    flag: choiceFlag('field', 'how interlaced fields are stored (none is progressive)'),
  },
  rotation: {
    group: 'geometry',
    label: 'Rotation',
    tooltip: 'The clockwise rotation, in degrees',
    flag: ['<degrees>', 'rotate the picture clockwise: 0, 90, 180, 270'],
  },
  flip: {
    group: 'geometry',
    label: 'Mirror',
    tooltip: 'Mirror the picture left to right, after any rotation',
    flag: ['', 'mirror the picture left to right, after any rotation'],
  },

  colorspace: {
    group: 'colour',
    label: 'Colorspace',
    tooltip: 'The V4L2 colorspace. It gives the primaries, and the default matrix, range and transfer function.',
    flag: choiceFlag('colorspace', 'the V4L2 colorspace'),
  },
  ycbcrEncoding: {
    group: 'colour',
    label: 'Y′CbCr matrix',
    tooltip: 'The matrix that converts Y′CbCr to RGB. SD video usually uses 601, and HD video 709.',
    applies: hasModel('yuv'),
    flag: choiceFlag('ycbcrEncoding', "the Y'CbCr matrix"),
  },
  quantization: {
    group: 'colour',
    label: 'Range',
    tooltip: 'The range of the sample values. At 8 bits, full is 0 to 255 and limited is 16 to 235.',
    applies: ({ format }) => format.model !== 'hsv',
    flag: choiceFlag('quantization', 'the range of the sample values'),
  },
  transferFunction: {
    group: 'colour',
    label: 'Transfer curve',
    tooltip: 'The transfer function (gamma curve) that the frame is encoded with. Raw sensor data is linear light.',
    flag: choiceFlag('transferFunction', 'the transfer function (none is linear)'),
  },
  chromaSiting: {
    group: 'colour',
    label: 'Chroma siting',
    tooltip: 'The position of chroma samples relative to luma samples. H.264 and MPEG-2 video usually use “left”.',
    applies: isSubsampled,
    flag: choiceFlag('chromaSiting', 'the position of chroma samples relative to luma'),
  },
  interlacedChroma: {
    group: 'interlacing',
    label: 'Interlaced chroma',
    tooltip: 'Whether each chroma row covers adjacent rows of the frame, or belongs to one field as in MPEG video',
    applies: ({ format, settings }) => format.divisors[1] > 1 && settings.field.startsWith('interlaced'),
    flag: choiceFlag('interlacedChroma', 'whether interlaced 4:2:0 chroma was subsampled per frame or per field'),
  },
  hsvEncoding: {
    group: 'colour',
    label: 'Hue codes',
    tooltip: 'The number of hue values that span 360°',
    applies: hasModel('hsv'),
    flag: choiceFlag('hsvEncoding', 'the number of HSV hue values that span 360 degrees'),
  },
  levels: {
    group: 'levels',
    label: 'Levels',
    tooltip: 'The sample values to show as black and white, such as 64,1023. Type “auto” to measure them.',
    applies: ({ format }) => format.components.length === 1,
    flag: ['<black,white>', 'the sample values to show as black and white in grey and Bayer formats, or auto'],
  },
  whiteBalance: {
    group: 'levels',
    label: 'White balance',
    tooltip: 'The red, green and blue gains, such as 1.8,1,1.5. Type “auto” to estimate them.',
    applies: hasModel('bayer'),
    flag: ['<r,g,b>', 'the red, green and blue gains for Bayer formats, or auto'],
  },
  colorMap: {
    group: 'levels',
    label: 'Colour map',
    tooltip: 'Show grey values in false colour, which helps with depth and thermal frames',
    applies: hasModel('luma'),
    flag: choiceFlag('colorMap', 'the false-colour map for grey, depth and thermal frames'),
  },
  premultipliedAlpha: {
    group: 'rendering',
    label: 'Premultiplied',
    tooltip: 'Whether the colours are already multiplied by alpha',
    applies: hasAlpha,
    flag: ['', 'treat the colours as already multiplied by alpha'],
  },

  chromaFilter: {
    group: 'rendering',
    label: 'Chroma filter',
    tooltip: 'The filter that upsamples chroma. “guided” restores detail from luma, and is the best on coloured text.',
    applies: isSubsampled,
    flag: choiceFlag('chromaFilter', 'the filter that upsamples chroma'),
  },
  demosaic: {
    group: 'rendering',
    label: 'Demosaic',
    tooltip: 'The method that interpolates the missing colours of a Bayer frame',
    applies: hasModel('bayer'),
    flag: choiceFlag('demosaic', 'the demosaicing method for Bayer formats'),
  },
  deinterlace: {
    group: 'interlacing',
    label: 'Deinterlace',
    tooltip: '“weave” shows both fields. “bob” shows the older field and interpolates the rows in between.',
    applies: ({ settings }) => settings.field !== 'none',
    flag: choiceFlag('deinterlace', 'whether to show both fields or only the older one'),
  },
  alpha: {
    group: 'rendering',
    label: 'Alpha',
    tooltip: '“ignore” draws the picture opaque, and “keep” uses the format’s alpha channel',
    applies: hasAlpha,
    flag: choiceFlag('alpha', "what to do with the format's alpha channel"),
  },
  colorManagement: {
    group: 'rendering',
    label: 'Manage colour',
    tooltip:
      'Convert the primaries and transfer function to sRGB. “auto” converts only wide-gamut, PQ and linear frames.',
    flag: choiceFlag('colorManagement', 'whether to convert the primaries and transfer function to sRGB'),
  },
  backend: {
    group: 'rendering',
    label: 'Back end',
    tooltip: 'The graphics API that draws the picture. “auto” picks the best one available.',
    flag: choiceFlag('backend', 'the back end that the browser draws with'),
  },

  crop: {
    group: 'geometry',
    label: 'Crop',
    tooltip: 'The rectangle to show, in pixels, as x,y,width,height',
    flag: ['<x,y,w,h>', 'the rectangle to show, in pixels'],
  },
  pixelAspect: {
    group: 'geometry',
    label: 'Pixel aspect',
    tooltip: 'The shape of a pixel on screen, as width:height or as a single number',
    flag: ['<w:h>', 'the shape of a pixel on screen, as width:height or as a single number'],
  },
  offsets: {
    group: 'file',
    label: 'Plane offsets',
    tooltip: 'The byte offset of each plane within a frame, separated by commas',
    flag: ['<n,n…>', 'the byte offset of each plane within a frame'],
  },
  skip: {
    group: 'file',
    label: 'Skip bytes',
    tooltip: 'The number of bytes to skip before the first frame, such as the length of a header',
    hasArrowKeys: true,
    flag: ['<bytes>', 'the bytes to skip before the first frame, such as a header'],
  },
  sizeImage: {
    group: 'file',
    label: 'Bytes per frame',
    tooltip: 'The number of bytes from the start of one frame to the start of the next (V4L2’s sizeimage)',
    hasArrowKeys: true,
    flag: ['<n[,n…]>', "the bytes from one raw frame to the next (V4L2's sizeimage), or the size of each plane"],
  },
  partial: {
    group: 'file',
    label: 'Partial frames',
    tooltip: 'Show a frame that is cut short, with stripes where data is missing',
    flag: ['', 'show a raw frame that is cut short, with stripes where data is missing'],
  },
  frameRate: {
    group: 'file',
    label: 'Frame rate',
    tooltip: 'The playback rate, in frames per second',
    hasArrowKeys: true,
    flag: [
      '<fps>',
      'the frames per second at which to play a file, to write in a Y4M header, or to request from a device',
    ],
  },
};

/** The settings that have a flag, a key in viewer links and a control, in the order of the settings table. */
export const HELP_KEYS = keysOf(SETTINGS).filter((key): key is HelpKey => key in SETTING_HELP);
