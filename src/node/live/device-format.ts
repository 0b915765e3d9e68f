import type { FormatInfo } from '../../formats/format.js';
import { formats } from '../../formats/lookup.js';
import { parseFormatText } from '../../sources/format-text.js';
import type { FrameFormat } from '../../types.js';
import { complains, faultOf } from './device-faults.js';
import type { V4l2Ctl } from './device-process.js';
import { type DeviceRequest, subOptions } from './device-request.js';

/** How a device's buffers are laid out. */
export interface Granted {
  format: FrameFormat;
  memoryPlanes: number;
  /** The size of the compose rectangle, if the driver has one. */
  composed?: { width: number; height: number };
}

interface Offer {
  /** Ours, if it can be drawn. */
  info: FormatInfo | undefined;
  label: string;
  /** How `--set-fmt-video` is told of it. */
  id: string;
}

async function ask(ctl: V4l2Ctl, option: string): Promise<string> {
  const outcome = await ctl.query(option);
  if (outcome.status !== 0 || complains(outcome)) throw faultOf(ctl.device, outcome);
  return outcome.text;
}

function parse(text: string): FrameFormat {
  const { sizeImage, frameRate, ...format } = parseFormatText(text);
  return format as FrameFormat;
}

const currentFormat = async (ctl: V4l2Ctl) => parse(await ask(ctl, '--get-fmt-video'));
const canDraw = ({ pixelFormat }: FrameFormat) => formats.some(({ name }) => name === pixelFormat);

async function listOffers(ctl: V4l2Ctl): Promise<Offer[]> {
  const text = await ask(ctl, '--list-formats');
  return [...text.matchAll(/^\s*(?:\[\d+\]|Pixel Format) *: '(.{4})'?(-BE)?/gm)].map(([, code, be = ''], index) => {
    const fourcc = code + be;
    const info = formats.find((format) => format.fourcc === fourcc);
    // Versions differ in how they read a fourcc with a space or -BE, but all take its index.
    return { info, label: info?.name ?? fourcc.trim(), id: /^[A-Za-z\d]{4}$/.test(fourcc) ? fourcc : String(index) };
  });
}

/** Asks the driver for `request`, and leaves the device in a format that can be drawn. */
export async function setFormat(ctl: V4l2Ctl, request: DeviceRequest, note: (line: string) => void): Promise<void> {
  async function set(offer: Offer | undefined): Promise<FrameFormat> {
    const argument = subOptions(request, offer?.id);
    if (argument) await ask(ctl, `--set-fmt-video=${argument}`);
    return currentFormat(ctl);
  }

  // This comes first because it is what fails most plainly on a node that does not capture.
  const before = await currentFormat(ctl);
  if (canDraw(before) && !request.format && !subOptions(request, undefined)) return;

  const offers = await listOffers(ctl);
  const labels = offers.map(({ label }) => label).join(', ') || 'nothing';
  const wanted = request.format && offers.find(({ info }) => info === request.format);
  if (request.format && !wanted) note(`${ctl.device} does not offer ${request.format.name}. It offers ${labels}.`);
  const first = wanted || canDraw(before) ? await set(wanted) : before;
  if (canDraw(first)) return;

  const problem = `${ctl.device} was set to ${first.pixelFormat}, which is compressed or not supported`;
  for (const offer of offers.filter(({ info }) => info)) {
    const format = await set(offer);
    if (canDraw(format)) return note(`${problem}. Using ${format.pixelFormat} instead.`);
  }
  throw new Error(
    `${problem}, and it grants no raw format: it offers ${labels}. Decode it with FFmpeg, and pipe that to view -.`,
  );
}

/** Only while the device streams is its format fixed: `v4l2-ctl` starts by adopting the signal's timings, which can change it. */
export async function readGranted(ctl: V4l2Ctl): Promise<Granted> {
  // Many drivers answer neither of the second's questions.
  const [text, extra] = await Promise.all([
    ask(ctl, '--get-fmt-video'),
    ctl.query('--get-cropcap', '--get-selection=target=compose'),
  ]);
  const [aspect = ''] = /Pixel Aspect.*/.exec(extra.text) ?? [];
  const [, width, height] = /compose, .*Width (\d+), Height (\d+)/.exec(extra.text) ?? [];
  return {
    format: parse(`${text}\n${aspect}`),
    memoryPlanes: Number(/Number of planes *: (\d)/.exec(text)?.[1]) || 1,
    composed: Number(width) && Number(height) ? { width: Number(width), height: Number(height) } : undefined,
  };
}
