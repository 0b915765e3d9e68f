import { causeOf, errorCode } from '../system-error.js';
import type { Outcome } from './device-process.js';

const LIST = 'v4l2-ctl --list-devices shows the devices.';

/** What `v4l2-ctl` prints, and what to tell the user. */
const FAULTS: readonly (readonly [RegExp, (device: string) => string])[] = [
  [
    /Permission denied|Operation not permitted/,
    (device) =>
      `Permission to open ${device} was denied. Join its group, usually with sudo usermod -aG video $USER, and log in again.`,
  ],
  [
    /resource busy/i,
    (device) => `${device} is busy. Close the program that is using it: fuser -v ${device} shows which.`,
  ],
  [
    /Cannot open device|No such file or directory|No such device/,
    (device) => `${device} is not there. Check that it is plugged in; ${LIST}`,
  ],
  [
    /Unable to detect what device|not a v4l2 node|unsupported stream type|VIDIOC_G_FMT: failed: (Invalid|Inappropriate)/,
    (device) => `${device} is not a video capture device. A camera often has several nodes; ${LIST}`,
  ],
  [
    /unrecognized option.*stream-to-hdr/,
    () => 'This v4l2-ctl is too old. Install v4l-utils 1.16 or later, or use --listen.',
  ],
  [
    /VIDIOC_STREAMON.*No space left/,
    (device) => `The bus has too little bandwidth for ${device}. Try a smaller --size, or another USB port.`,
  ],
  [
    /VIDIOC_STREAMON.*(Broken pipe|Link has been severed)/,
    (device) => `The pipeline behind ${device} is not set up for this format. Set its links and pads with media-ctl.`,
  ],
];

/** Whether it printed a failure. Its exit status is 0 after most of those in streaming. */
export const complains = ({ text }: Outcome) => /: failed: |returned -1 /.test(text);

/** The last line that is more than a progress mark or a frame rate. */
function lastWords(text: string): string | undefined {
  const lines = text.split('\n').map((line) => line.replace(/^[<\s]+/, '').trim());
  return lines.findLast((line) => line && !/^[\d.]+ fps|^New timings found/.test(line))?.slice(0, 200);
}

/** Why `v4l2-ctl` gave up, and what to do about it. */
export function faultOf(device: string, { status, text, error }: Outcome): Error {
  if (errorCode(error) === 'ENOENT') {
    return new Error('v4l2-ctl was not found on the PATH. Install v4l-utils, as with sudo apt install v4l-utils.');
  }
  if (error) return new Error(`v4l2-ctl could not be run: ${causeOf(error)}. Check the v4l-utils installation.`);
  const known = FAULTS.find(([pattern]) => pattern.test(text));
  if (known) return new Error(known[1](device));
  const how = typeof status === 'string' ? ` by ${status}` : status ? ` with status ${status}` : '';
  const words = lastWords(text);
  return new Error(`v4l2-ctl ended${how} on ${device}${words ? `, saying "${words}"` : ''}.`);
}
