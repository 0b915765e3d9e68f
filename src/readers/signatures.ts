// Recognises the file types that users mistake for raw frames, such as JPEG, H.264 and ZIP, by their first bytes. The
// user then gets an error with a remedy instead of a picture of noise.

import { dataViewOf, latin1 } from '../util/bytes.js';
import { SourceError } from './errors.js';

/** The number of bytes from the start of a file that {@link rejectNonRawFile} needs. */
export const SIGNATURE_BYTES = 1024;

// The commands name FFmpeg's demuxer, because its own detection can go wrong on a short file that is named `.raw`.
const videoAdvice = (demuxer: string) =>
  `Decode it first, as with ffmpeg -f ${demuxer} -i FILE -pix_fmt yuv420p out.y4m.`;
/** Y4M would lose the matrix of a JPEG or the exact colours of an RGB picture, so these are decoded to PPM. */
const pictureAdvice = (demuxer: string) =>
  `Decode it first, as with ffmpeg -f ${demuxer} -i FILE -f image2pipe -c:v ppm out.ppm.`;
/** FFmpeg cannot decode most DNG files, and the first bytes do not always tell them from TIFF. */
const TIFF_ADVICE = "Save it as PGM or PPM first, as with LibRaw's unprocessed_raw for DNG, or tifftopnm for TIFF.";
const UNPACK_ADVICE = 'Unpack it first.';

/** A file's first bytes in three forms: binary, Latin-1 text, and hexadecimal with a space after each byte. */
interface FileHead {
  bytes: Uint8Array;
  text: string;
  hex: string;
}

type SignatureTest = (head: FileHead) => boolean;
const text =
  (pattern: RegExp): SignatureTest =>
  (head) =>
    pattern.test(head.text);
const hex =
  (pattern: RegExp): SignatureTest =>
  (head) =>
    pattern.test(head.hex);

/**
 * Raw pixels can start with JPEG's marker, so the first segment must also have a known name or be followed by a marker.
 */
function isJpeg({ bytes, text, hex }: FileHead): boolean {
  if (!/^ff d8 ff (e.|db|dd|c[0-4]|fe) .. .. /.test(hex)) return false;
  const nextMarker = 4 + dataViewOf(bytes).getUint16(4);
  return (
    /^(JFIF|Exif|AVI1|Adobe|ICC_|http)/.test(text.slice(6)) ||
    /^ff (e.|d[abd]|c[0-4]|fe) /.test(hex.slice(3 * nextMarker))
  );
}

/**
 * Tests for an Annex B byte stream that opens with a start code and contains `parameterSets`. Four zero bytes in a row
 * rule it out, because they are common in dark raw pictures and never occur in coded data.
 */
function annexB(parameterSets: RegExp): SignatureTest {
  return ({ hex }) => {
    const match = /^(00 )?00 00 01 /.test(hex) && parameterSets.exec(hex);
    return !!match && !hex.slice(0, match.index + match[0].length).includes('00 00 00 00 ');
  };
}

// Any sequence of bytes is a valid raw picture, so each test checks enough bytes that a real picture is unlikely to
// pass.
const FILE_TYPES: readonly (readonly [name: string, advice: string, test: SignatureTest])[] = [
  ['JPEG or MJPEG', `${pictureAdvice('mjpeg')} Or capture in a raw format such as YUYV.`, isJpeg],
  ['PNG', pictureAdvice('png_pipe'), hex(/^89 50 4e 47 0d 0a 1a 0a /)],
  ['GIF', pictureAdvice('gif'), text(/^GIF8[79]a/)],
  ['WebP', pictureAdvice('webp_pipe'), text(/^RIFF.{4}WEBP/s)],
  ['BMP', pictureAdvice('bmp_pipe'), hex(/^42 4d (.. ){4}(00 ){4}.. .. 00 00 (28|6c|7c) 00 00 00 /)],
  ['TIFF or DNG', TIFF_ADVICE, hex(/^(49 49 2a 00 (?![2-6]. [2-6]. [0-4]. 00)|4d 4d 00 2a 0[0-7] (?!(.. ){3}4d))/)],
  [
    'PBM, PAM or plain-text PGM or PPM',
    pictureAdvice('pgm_pipe'),
    text(/^P([1-4]\s+(#.*\n\s*)*\d+\s+\d+\s|7\n(#.*\n)*[A-Z]{5,8} )/),
  ],
  ['HEIF or AVIF', 'Save it as PPM first.', text(/^\0\0..ftyp(hei[cxms]|hev[cx]|m[is]f1|avi[fs])/s)],
  ['MP4 or MOV', videoAdvice('mov'), hex(/^00 00 0[01] .. 66 74 79 70 /)],
  [
    'Matroska or WebM',
    videoAdvice('matroska'),
    (head) => head.hex.startsWith('1a 45 df a3 ') && /matroska|webm/.test(head.text),
  ],
  ['AVI', pictureAdvice('avi'), text(/^RIFF.{4}AVI /s)],
  ['IVF (VP8, VP9 or AV1)', videoAdvice('ivf'), hex(/^44 4b 49 46 00 00 20 00 /)],
  ['MPEG-TS', videoAdvice('mpegts'), hex(/^47 40 (00|11) [13]. (.. ){184}47 (.. ){187}47 /)],
  ['H.264', videoAdvice('h264'), annexB(/00 00 01 [246]7 (42|4d|58|64|6e|7a|f4) (.. ){3,200}?00 00 01 [246]8 /)],
  ['H.265', videoAdvice('hevc'), annexB(/00 00 01 40 01 (.. ){3,200}?00 00 01 42 01 /)],
  ['FWHT', 'Capture in a raw format such as YUYV.', hex(/^(4f ){4}(ff ){4}00 00 00 0[1-9] /)],
  ['gzip', UNPACK_ADVICE, hex(/^1f 8b 08 0[08] (.. ){4}0[024] (0[037ab]|13|ff) /)],
  ['bzip2', UNPACK_ADVICE, text(/^BZh\d1AY&SY/)],
  ['xz', UNPACK_ADVICE, hex(/^fd 37 7a 58 5a 00 /)],
  ['Zstandard', UNPACK_ADVICE, hex(/^28 b5 2f fd [02468ace][04] (?!(.. ){3}28 b5 )/)],
  ['ZIP', UNPACK_ADVICE, hex(/^50 4b 03 04 .. 0[03] .. .. 0[08] 00 /)],
  ['HTML', 'Check its address.', text(/^\s*<(!doctype html|html[\s>])/i)],
  ['a Git LFS pointer', 'Run git lfs pull.', text(/^version https:\/\/git-lfs/)],
  ['text from v4l2-ctl', 'It describes a capture: open the capture itself.', text(/^(Format Video \w|Driver Info)/)],
];

/** Throws a `SourceError` with the code `'not-raw'` if `bytes` are the start of one of these file types. */
export function rejectNonRawFile(bytes: Uint8Array): void {
  const hex = Array.from(bytes, (byte) => `${byte.toString(16).padStart(2, '0')} `).join('');
  const head = { bytes, text: latin1(bytes), hex };
  const [name, advice] = FILE_TYPES.find(([, , test]) => test(head)) ?? [];
  if (name) throw new SourceError('not-raw', `This is ${name}, not raw frames. ${advice}`);
}
