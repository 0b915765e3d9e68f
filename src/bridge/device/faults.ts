import { causeOf, errorCode } from '../../util/system-error.js';
import type { Outcome } from './v4l2-ctl.js';

const LIST = 'v4l2-ctl --list-devices shows the devices.';

/** The line that `--verbose` prints for a buffer with `V4L2_BUF_FLAG_ERROR`. */
export const FLAGGED_BUFFER = /bytesused:.*\berror\b/;

/** What `v4l2-ctl` prints, and what to tell the user. The first that matches counts. */
const FAULTS: readonly (readonly [RegExp, (device: string, detail?: string) => string])[] = [
  [
    /(?:Failed to|Cannot) open.*(?:Permission denied|Operation not permitted)/,
    (device) =>
      `Permission to open ${device} was denied. Join its group, usually with sudo usermod -aG video $USER, and log in again.`,
  ],
  [
    /resource busy/i,
    (device) => `${device} is busy. Close the program that is using it: fuser -v ${device} shows which.`,
  ],
  [
    /VIDIOC_STREAMON.*No space left/,
    (device) => `The bus has too little bandwidth for ${device}. Try a smaller --size, or another USB port.`,
  ],
  [
    /VIDIOC_STREAMON(?: returned -1 \(|: failed: )([^)\n]{1,80})/,
    (device, cause) =>
      `${device} would not start streaming (${cause}). The pipeline behind it is probably not set up for this format: set its links and pads with media-ctl, and see dmesg.`,
  ],
  [
    /Cannot open device|Failed to open.*No such|No such device(?! or address)/,
    (device) => `${device} is not there. Check that it is plugged in; ${LIST}`,
  ],
  [
    /Unable to detect what device|not a v4l2 node|unsupported stream type|VIDIOC_G_FMT: failed: (Invalid|Inappropriate)/,
    (device) => `${device} is not a video capture device. A camera often has several nodes; ${LIST}`,
  ],
  [
    /unrecognized option.*stream-to-hdr/,
    () =>
      'This v4l2-ctl is too old. Install v4l-utils 1.18 or later, or send to --listen, leaving out --stream-lossless.',
  ],
];

/** Whether it printed a failure. Its exit status is 0 after most of those in streaming. */
export const complains = ({ text }: Outcome) => /: failed: |returned -1 /.test(text);

/** The last line that is more than a progress mark, a frame rate or a buffer's description. */
function lastWords(text: string): string | undefined {
  const lines = text.split('\n').map((line) => line.replace(/^[<\s]+/, '').trim());
  return lines.findLast((line) => line && !/^[\d.]+ fps|^New timings found|bytesused:/.test(line))?.slice(0, 200);
}

/** Why `v4l2-ctl` gave up, and what to do about it. */
export function faultOf(device: string, { status, text, error }: Outcome): Error {
  if (errorCode(error) === 'ENOENT') {
    return new Error('v4l2-ctl was not found on the PATH. Install v4l-utils, as with sudo apt install v4l-utils.');
  }
  if (error) return new Error(`v4l2-ctl could not be run: ${causeOf(error)}. Check the v4l-utils installation.`);
  for (const [pattern, advice] of FAULTS) {
    const match = pattern.exec(text);
    if (match) return new Error(advice(device, match[1]));
  }
  if (status === 'SIGSEGV' || status === 'SIGBUS') {
    const known = 'Version 1.16 reads past the end of a format with several buffers: install v4l-utils 1.18 or later.';
    return new Error(`v4l2-ctl crashed on ${device} with ${status}. ${known}`);
  }
  const how = typeof status === 'string' ? ` by ${status}` : status ? ` with status ${status}` : '';
  const words = lastWords(text);
  return new Error(`v4l2-ctl ended${how} on ${device}${words ? `, saying "${words}"` : ''}.`);
}
