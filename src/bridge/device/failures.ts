// Turns the output of a failed `v4l2-ctl` run into an error that tells the user the cause and the remedy.

import { describeError, errorCode } from '../../util/system-error.js';
import type { RunResult } from './v4l2-ctl.js';

const LIST_DEVICES_ADVICE = 'v4l2-ctl --list-devices shows the devices.';

/** The line that `--verbose` prints for a buffer with `V4L2_BUF_FLAG_ERROR`. */
export const FLAGGED_BUFFER = /bytesused:.*\berror\b/;

/** Patterns in `v4l2-ctl`'s output, each with its message for the user. The first match is used. */
const KNOWN_FAILURES: readonly (readonly [RegExp, (device: string, detail?: string) => string])[] = [
  [
    /(?:Failed to|Cannot) open.*(?:Permission denied|Operation not permitted)/,
    (device) =>
      `Permission to open ${device} was denied. ` +
      'Join its group, usually with sudo usermod -aG video $USER, and log in again.',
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
      `${device} would not start streaming (${cause}). The pipeline behind it is probably not set up for this ` +
      'format: set its links and pads with media-ctl, and see dmesg.',
  ],
  [
    /Cannot open device|Failed to open.*No such|No such device(?! or address)/,
    (device) => `${device} is not there. Check that it is plugged in; ${LIST_DEVICES_ADVICE}`,
  ],
  [
    new RegExp(
      'Unable to detect what device|not a v4l2 node|unsupported stream type|' +
        'VIDIOC_G_FMT: failed: (Invalid|Inappropriate)',
    ),
    (device) => `${device} is not a video capture device. A camera often has several nodes; ${LIST_DEVICES_ADVICE}`,
  ],
  [
    /unrecognized option.*stream-to-hdr/,
    () =>
      'This v4l2-ctl is too old. Install v4l-utils 1.18 or later, or send to --listen, leaving out --stream-lossless.',
  ],
];

/** Whether `v4l2-ctl` printed a failure. Its exit status is not enough, being 0 after most streaming failures. */
export const printedFailure = ({ text }: RunResult) => /: failed: |returned -1 /.test(text);

/** Returns the last line of output that is not a progress mark, a frame rate or a buffer's description. */
function lastMessage(text: string): string | undefined {
  const lines = text.split('\n').map((line) => line.replace(/^[<\s]+/, '').trim());
  return lines.findLast((line) => line && !/^[\d.]+ fps|^New timings found|bytesused:/.test(line))?.slice(0, 200);
}

export function explainFailure(device: string, { status, text, error }: RunResult): Error {
  if (errorCode(error) === 'ENOENT') {
    return new Error('v4l2-ctl was not found on the PATH. Install v4l-utils, as with sudo apt install v4l-utils.');
  }
  if (error) return new Error(`v4l2-ctl could not be run: ${describeError(error)}. Check the v4l-utils installation.`);
  for (const [pattern, advice] of KNOWN_FAILURES) {
    const match = pattern.exec(text);
    if (match) return new Error(advice(device, match[1]));
  }
  if (status === 'SIGSEGV' || status === 'SIGBUS') {
    const knownBug =
      'Version 1.16 reads past the end of a format with several buffers: install v4l-utils 1.18 or later.';
    return new Error(`v4l2-ctl crashed on ${device} with ${status}. ${knownBug}`);
  }
  let how = '';
  if (typeof status === 'string') how = ` by ${status}`;
  else if (status) how = ` with status ${status}`;
  const message = lastMessage(text);
  return new Error(`v4l2-ctl ended${how} on ${device}${message ? `, saying "${message}"` : ''}.`);
}
