import { dataViewOf, latin1 } from '../util/bytes.js';
import { SourceError } from './errors.js';

/** How much of a file {@link rejectNonRawFile} should be given. */
export const SIGNATURE_BYTES = 1024;

const DECODE = 'Decode it first, as with ffmpeg -i FILE out.y4m.';
const UNPACK = 'Unpack it first.';

/** A file's first bytes, and the same as text and as hex with a space after each byte. */
interface Head {
  bytes: Uint8Array;
  text: string;
  hex: string;
}

type Test = (head: Head) => boolean;
const text =
  (pattern: RegExp): Test =>
  (head) =>
    pattern.test(head.text);
const hex =
  (pattern: RegExp): Test =>
  (head) =>
    pattern.test(head.hex);

/** The first segment must have a known name, or lead to a second. */
function isJpeg({ bytes, text, hex }: Head): boolean {
  if (!/^ff d8 ff (e.|db|dd|c[0-4]|fe) .. .. /.test(hex)) return false;
  const next = 4 + dataViewOf(bytes).getUint16(4);
  return (
    /^(JFIF|Exif|AVI1|Adobe|ICC_|http)/.test(text.slice(6)) || /^ff (e.|d[abd]|c[0-4]|fe) /.test(hex.slice(3 * next))
  );
}

/** A start code first, then these parameter sets. Coded data never has four zeros in a row, and dark pictures do. */
function annexB(sets: RegExp): Test {
  return ({ hex }) => {
    const found = /^(00 )?00 00 01 /.test(hex) && sets.exec(hex);
    return !!found && !hex.slice(0, found.index + found[0].length).includes('00 00 00 00 ');
  };
}

// Any bytes can be a picture, so each test takes in enough that no likely picture passes it.
const KINDS: readonly (readonly [name: string, advice: string, test: Test])[] = [
  ['JPEG or MJPEG', `${DECODE} Or capture in a raw format such as YUYV.`, isJpeg],
  ['PNG', DECODE, hex(/^89 50 4e 47 0d 0a 1a 0a /)],
  ['GIF', DECODE, text(/^GIF8[79]a/)],
  ['WebP', DECODE, text(/^RIFF.{4}WEBP/s)],
  ['BMP', DECODE, hex(/^42 4d (.. ){4}(00 ){4}.. .. 00 00 (28|6c|7c) 00 00 00 /)],
  ['TIFF or DNG', DECODE, hex(/^(49 49 2a 00 (?![2-6]. [2-6]. [0-4]. 00)|4d 4d 00 2a 0[0-7] (?!(.. ){3}4d))/)],
  ['PGM or PPM', `${DECODE} Or skip its header.`, text(/^P[56]\s+(#.*\n\s*)*\d+\s+\d+\s+\d+\s/)],
  ['MP4, MOV, HEIF or AVIF', DECODE, hex(/^00 00 0[01] .. 66 74 79 70 /)],
  ['Matroska or WebM', DECODE, (head) => head.hex.startsWith('1a 45 df a3 ') && /matroska|webm/.test(head.text)],
  ['AVI', DECODE, text(/^RIFF.{4}AVI /s)],
  ['IVF (VP8, VP9 or AV1)', DECODE, hex(/^44 4b 49 46 00 00 20 00 /)],
  ['MPEG-TS', DECODE, hex(/^47 40 (00|11) [13]. (.. ){184}47 (.. ){187}47 /)],
  ['H.264', DECODE, annexB(/00 00 01 [246]7 (42|4d|58|64|6e|7a|f4) (.. ){3,200}?00 00 01 [246]8 /)],
  ['H.265', DECODE, annexB(/00 00 01 40 01 (.. ){3,200}?00 00 01 42 01 /)],
  ['FWHT', 'Capture in a raw format such as YUYV.', hex(/^(4f ){4}(ff ){4}00 00 00 0[1-9] /)],
  ['gzip', UNPACK, hex(/^1f 8b 08 0[08] (.. ){4}0[024] (0[037ab]|13|ff) /)],
  ['bzip2', UNPACK, text(/^BZh\d1AY&SY/)],
  ['xz', UNPACK, hex(/^fd 37 7a 58 5a 00 /)],
  ['Zstandard', UNPACK, hex(/^28 b5 2f fd [02468ace][04] (?!(.. ){3}28 b5 )/)],
  ['ZIP', UNPACK, hex(/^50 4b 03 04 .. 0[03] .. .. 0[08] 00 /)],
  ['HTML', 'Check its address.', text(/^\s*<(!doctype html|html[\s>])/i)],
  ['a Git LFS pointer', 'Run git lfs pull.', text(/^version https:\/\/git-lfs/)],
  ['text from v4l2-ctl', 'It describes a capture: open the capture itself.', text(/^(Format Video \w|Driver Info)/)],
];

/** Throws if `bytes` start a kind of file that people mistake for raw frames. */
export function rejectNonRawFile(bytes: Uint8Array): void {
  const hex = Array.from(bytes, (byte) => `${byte.toString(16).padStart(2, '0')} `).join('');
  const head = { bytes, text: latin1(bytes), hex };
  const [name, advice] = KINDS.find(([, , test]) => test(head)) ?? [];
  if (name) throw new SourceError('not-raw', `This is ${name}, not raw frames. ${advice}`);
}
