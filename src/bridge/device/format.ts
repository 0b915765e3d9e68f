import { formats } from '../../formats/lookup.js';
import type { HdrFacts } from '../../readers/containers/hdr.js';
import { composedSize, parseFormatText } from '../../readers/format-text.js';
import { canRead, type LayoutOverride } from '../../stream/server/read-as.js';
import type { FrameFormat } from '../../types.js';
import { sum } from '../../util/bytes.js';
import { complains, faultOf } from './faults.js';
import { type DeviceRequest, subOptions } from './request.js';
import type { V4l2Ctl } from './v4l2-ctl.js';
import type { Look } from './watchdog.js';

/** How a device's buffers are laid out. */
export interface Granted extends HdrFacts {
  format: FrameFormat;
  sizeImage?: number;
  look: Look;
}

interface Offer {
  isOurs: boolean;
  isCompressed: boolean;
  /** Our name for it, or its fourcc. */
  label: string;
  /** How `--set-fmt-video` is told of it. */
  id: string;
}

type Note = (line: string) => void;

async function ask(ctl: V4l2Ctl, option: string): Promise<string> {
  const outcome = await ctl.query(option);
  if (outcome.status !== 0 || complains(outcome)) throw faultOf(ctl.device, outcome);
  return outcome.text;
}

function parse(text: string): Pick<Granted, 'format' | 'sizeImage'> {
  const { sizeImage, frameRate, ...format } = parseFormatText(text);
  return { format: format as FrameFormat, sizeImage: sizeImage && sum([sizeImage].flat()) };
}

const currentFormat = async (ctl: V4l2Ctl) => parse(await ask(ctl, '--get-fmt-video')).format;
const isOurs = ({ pixelFormat }: FrameFormat) => formats.some(({ name }) => name === pixelFormat);
const layoutOf = ({ pixelFormat, width, height, bytesPerLine }: FrameFormat) =>
  [pixelFormat, width, height, bytesPerLine].join();

async function listOffers(ctl: V4l2Ctl): Promise<Offer[]> {
  const text = await ask(ctl, '--list-formats');
  const lines = text.matchAll(/^\s*(?:\[\d+\]|Pixel Format) *: '(.{4})'?(-BE)?(.*)/gm);
  return [...lines].map(([, code, be = '', rest = ''], index) => {
    const fourcc = code + be;
    const info = formats.find((format) => format.fourcc === fourcc);
    return {
      isOurs: info !== undefined,
      isCompressed: /\bcompressed[,)]/.test(rest),
      label: info?.name ?? fourcc.replaceAll(' ', ''),
      // Versions differ in how they read a fourcc with a space or -BE, but all take its index.
      id: /^[A-Za-z\d]{4}$/.test(fourcc) ? fourcc : String(index),
    };
  });
}

/** Asks the driver for `request`, and leaves the device in a format that can be drawn. */
export async function setFormat(
  ctl: V4l2Ctl,
  request: DeviceRequest,
  correction: LayoutOverride,
  note: Note,
): Promise<void> {
  async function set(offer: Offer | undefined): Promise<FrameFormat> {
    const argument = subOptions(request, offer?.id);
    if (argument) await ask(ctl, `--set-fmt-video=${argument}`);
    return currentFormat(ctl);
  }

  // This comes first because it is what fails most plainly on a node that does not capture.
  const before = await currentFormat(ctl);
  if (isOurs(before) && !request.format && !subOptions(request, undefined)) return;

  const offers = await listOffers(ctl);
  const offerOf = (name: unknown) => offers.find(({ label }) => label === name);
  const canDraw = (format: FrameFormat) =>
    isOurs(format) || (canRead(format, correction) && !offerOf(format.pixelFormat)?.isCompressed);
  const labels = offers.map(({ label }) => label).join(', ') || 'nothing';
  const wanted = offerOf(request.format);
  if (request.format && !wanted) note(`${ctl.device} does not offer ${request.format}. It offers ${labels}.`);
  const first = wanted || canDraw(before) ? await set(wanted) : before;
  if (canDraw(first)) return;

  const problem = `${ctl.device} was set to ${first.pixelFormat}, which is compressed or not supported`;
  for (const offer of offers.filter(({ isOurs }) => isOurs)) {
    const format = await set(offer);
    if (canDraw(format)) return note(`${problem}. Using ${format.pixelFormat} instead.`);
  }
  const isRaw = first.bytesPerLine !== undefined && !offerOf(first.pixelFormat)?.isCompressed;
  const advice = isRaw
    ? 'If its bytes lie as those of a format that is supported, name that with --read-as.'
    : `${correction.readAs ? '--read-as cannot undo compression. ' : ''}Decode it with FFmpeg, and pipe that to view -.`;
  throw new Error(`${problem}, and it grants no raw format: it offers ${labels}. ${advice}`);
}

/** For after `setFormat`, since setting the format resets a USB camera's rate. */
export async function setFrameRate(ctl: V4l2Ctl, { frameRate }: DeviceRequest, note: Note): Promise<void> {
  if (frameRate === undefined) return;
  const asked = Number(frameRate.toFixed(3));
  const { text } = await ctl.query(`--set-parm=${asked}`);
  const granted = Number(/Frame rate set to ([\d.]+)/.exec(text)?.[1]);
  // Both ways, the last of three decimals may be lost.
  if (Math.abs(granted - asked) < 0.0025) return;
  const [cause = 'it gave no rate'] = /(?<=: failed: ).{1,80}/.exec(text) ?? [];
  note(
    granted
      ? `The driver granted the frame rate ${granted}, not ${asked}.`
      : `The driver did not take the frame rate ${asked}: ${cause}. A sensor's is often set by its controls.`,
  );
}

/** The size and scan that a video receiver detects, whatever it is set to. */
async function detectSignal(ctl: V4l2Ctl): Promise<string | undefined> {
  const outcome = await ctl.query('--query-dv-timings');
  if (complains(outcome) || !/Active width: [1-9]/.test(outcome.text)) return undefined;
  return outcome.text.match(/(?:Active width|Active height|Frame format): \w+/g)?.join();
}

/** `v4l2-ctl` does this too as it starts to stream, but by then the format has been set, and it has read the old compose rectangle. */
export async function adoptSignal(ctl: V4l2Ctl): Promise<void> {
  if (await detectSignal(ctl)) await ctl.query('--set-dv-bt-timings=query');
}

/** Never rejects: a device that has failed ends its stream, which says why. */
export async function lookAt(ctl: V4l2Ctl): Promise<Look> {
  const unknown = () => undefined;
  const layout = await currentFormat(ctl).then(layoutOf, unknown);
  return { layout, signal: await detectSignal(ctl).catch(unknown) };
}

/** Only while the device streams is its format fixed: `v4l2-ctl` starts by adopting the signal's timings, which can change it. */
export async function readGranted(ctl: V4l2Ctl): Promise<Granted> {
  // Many drivers answer none of the second's questions.
  const [text, extra, signal] = await Promise.all([
    ask(ctl, '--get-fmt-video'),
    ctl.query('--get-cropcap', '--get-crop', '--get-selection=target=compose'),
    detectSignal(ctl),
  ]);
  const shapes = extra.text.match(/.*(?:Pixel Aspect|, Width \d+, Height ).*/g) ?? [];
  const { format, sizeImage } = parse([text, ...shapes].join('\n'));
  return {
    format,
    sizeImage,
    memoryPlanes: Number(/Number of planes *: (\d)/.exec(text)?.[1]) || 1,
    composed: composedSize(extra.text),
    look: { layout: layoutOf(format), signal },
  };
}
