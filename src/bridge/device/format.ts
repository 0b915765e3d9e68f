// Negotiates a device's format and frame rate through `v4l2-ctl`, and reads back what the driver granted.

import { formats, fourccText } from '../../formats/lookup.js';
import type { HdrDriverInfo } from '../../readers/containers/hdr.js';
import { composedSize, parseFormatText } from '../../readers/format-text.js';
import { canRead, type LayoutOverride } from '../../stream/server/read-as.js';
import type { FrameFormat } from '../../types.js';
import { sum } from '../../util/bytes.js';
import { explainFailure, printedFailure } from './failures.js';
import { type DeviceRequest, setFormatArgument } from './request.js';
import type { V4l2Ctl } from './v4l2-ctl.js';
import type { DeviceStatus } from './watchdog.js';

/** The buffer layout that the driver granted. */
export interface GrantedFormat extends HdrDriverInfo {
  format: FrameFormat;
  sizeImage?: number;
  status: DeviceStatus;
}

/** One entry in the driver's list of formats. */
interface OfferedFormat {
  isSupported: boolean;
  isCompressed: boolean;
  /** The format's name in the format table, or its fourcc if it is not supported. */
  label: string;
  /** The value that selects this format in `--set-fmt-video`. */
  id: string;
}

type Note = (line: string) => void;

async function queryOrThrow(ctl: V4l2Ctl, option: string): Promise<string> {
  const result = await ctl.query(option);
  if (result.status !== 0 || printedFailure(result)) throw explainFailure(ctl.device, result);
  return result.text;
}

function parseFormat(text: string): Pick<GrantedFormat, 'format' | 'sizeImage'> {
  const { sizeImage, frameRate, ...format } = parseFormatText(text);
  return { format: format as FrameFormat, sizeImage: sizeImage && sum([sizeImage].flat()) };
}

const currentFormat = async (ctl: V4l2Ctl) => parseFormat(await queryOrThrow(ctl, '--get-fmt-video')).format;
const isSupported = ({ pixelFormat }: FrameFormat) => formats.some(({ name }) => name === pixelFormat);
const layoutKey = ({ pixelFormat, width, height, bytesPerLine }: FrameFormat) =>
  [pixelFormat, width, height, bytesPerLine].join();

async function listOffers(ctl: V4l2Ctl): Promise<OfferedFormat[]> {
  const text = await queryOrThrow(ctl, '--list-formats');
  const lines = text.matchAll(/^\s*(?:\[\d+\]|Pixel Format) *: '(.{4})'?(-BE)?(.*)/gm);
  return [...lines].map(([, code, bigEndianSuffix = '', rest = ''], index) => {
    const fourcc = code + bigEndianSuffix;
    const info = formats.find((format) => format.fourcc === fourcc);
    return {
      isSupported: info !== undefined,
      isCompressed: /\bcompressed[,)]/.test(rest),
      label: info?.name ?? fourcc.replaceAll(' ', ''),
      // Versions of v4l2-ctl parse a fourcc with a space or -BE differently, but all accept the format's index.
      id: /^[A-Za-z\d]{4}$/.test(fourcc) ? fourcc : String(index),
    };
  });
}

/** Asks the driver for `request`, and leaves the device in a format that can be drawn. */
export async function setFormat(
  ctl: V4l2Ctl,
  request: DeviceRequest,
  layoutOverride: LayoutOverride,
  note: Note,
): Promise<void> {
  async function set(offer: OfferedFormat | undefined): Promise<FrameFormat> {
    const argument = setFormatArgument(request, offer?.id);
    if (argument) await queryOrThrow(ctl, `--set-fmt-video=${argument}`);
    return currentFormat(ctl);
  }

  // This query comes first because it gives the clearest error on a node that is not a capture device.
  const initial = await currentFormat(ctl);
  if (isSupported(initial) && !request.format && !setFormatArgument(request, undefined)) return;

  const offers = await listOffers(ctl);
  const offerOf = (name: unknown) => offers.find(({ label }) => label === name);
  const canDraw = (format: FrameFormat) =>
    isSupported(format) || (canRead(format, layoutOverride) && !offerOf(format.pixelFormat)?.isCompressed);
  const labels = offers.map(({ label }) => label).join(', ') || 'nothing';
  const requestedOffer = offerOf(request.format);
  if (request.format && !requestedOffer) note(`${ctl.device} does not offer ${request.format}. It offers ${labels}.`);
  const granted = requestedOffer || canDraw(initial) ? await set(requestedOffer) : initial;
  if (canDraw(granted)) return;

  const name = typeof granted.pixelFormat === 'number' ? fourccText(granted.pixelFormat) : granted.pixelFormat;
  const problem = `${ctl.device} was set to ${name}, which is compressed or not supported`;
  for (const offer of offers.filter(({ isSupported }) => isSupported)) {
    const format = await set(offer);
    if (canDraw(format)) return note(`${problem}. Using ${format.pixelFormat} instead.`);
  }
  const isRaw = granted.bytesPerLine !== undefined && !offerOf(granted.pixelFormat)?.isCompressed;
  const readAsAdvice = layoutOverride.readAs ? '--read-as cannot undo compression. ' : '';
  const advice = isRaw
    ? 'If it has the same layout as a supported format, name that format with --read-as.'
    : `${readAsAdvice}Decode it with FFmpeg, and pipe that to view -.`;
  throw new Error(`${problem}, and it grants no raw format: it offers ${labels}. ${advice}`);
}

/** Sets the frame rate. Call this after `setFormat`, because setting the format resets a USB camera's rate. */
export async function setFrameRate(ctl: V4l2Ctl, { frameRate }: DeviceRequest, note: Note): Promise<void> {
  if (frameRate === undefined) return;
  const requested = Number(frameRate.toFixed(3));
  const { text } = await ctl.query(`--set-parm=${requested}`);
  const granted = Number(/Frame rate set to ([\d.]+)/.exec(text)?.[1]);
  // The tolerance allows for the third decimal being truncated in both the request and the reply.
  if (Math.abs(granted - requested) < 0.0025) return;
  const [cause = 'it gave no rate'] = /(?<=: failed: ).{1,80}/.exec(text) ?? [];
  note(
    granted
      ? `The driver granted the frame rate ${granted}, not ${requested}.`
      : `The driver did not take the frame rate ${requested}: ${cause}. A sensor's rate is often set by its controls.`,
  );
}

/** Returns the size and scan type that an HDMI or SDI receiver detects, regardless of its configured timings. */
async function detectSignal(ctl: V4l2Ctl): Promise<string | undefined> {
  const result = await ctl.query('--query-dv-timings');
  if (printedFailure(result) || !/Active width: [1-9]/.test(result.text)) return undefined;
  return result.text.match(/(?:Active width|Active height|Frame format): \w+/g)?.join();
}

/**
 * Sets a receiver's timings to those of the detected signal. `v4l2-ctl` also does this when it starts streaming, but
 * that is too late: the format has been set by then, and it has read the old compose rectangle.
 */
export async function adoptSignal(ctl: V4l2Ctl): Promise<void> {
  if (await detectSignal(ctl)) await ctl.query('--set-dv-bt-timings=query');
}

/** Queries the device for the watchdog. Errors are ignored, because a failed device also ends its stream. */
export async function queryStatus(ctl: V4l2Ctl): Promise<DeviceStatus> {
  const unknown = () => undefined;
  const layout = await currentFormat(ctl).then(layoutKey, unknown);
  return { layout, signal: await detectSignal(ctl).catch(unknown) };
}

/**
 * Reads the format that the driver granted. Call this only once the device is streaming, because `v4l2-ctl` starts by
 * adopting the signal's timings, which can change the format.
 */
export async function readGrantedFormat(ctl: V4l2Ctl): Promise<GrantedFormat> {
  // Many drivers support none of the crop and selection queries, so their failure is not an error.
  const [text, geometry, signal] = await Promise.all([
    queryOrThrow(ctl, '--get-fmt-video'),
    ctl.query('--get-cropcap', '--get-crop', '--get-selection=target=compose'),
    detectSignal(ctl),
  ]);
  const geometryLines = geometry.text.match(/.*(?:Pixel Aspect|, Width \d+, Height ).*/g) ?? [];
  const { format, sizeImage } = parseFormat([text, ...geometryLines].join('\n'));
  return {
    format,
    sizeImage,
    memoryPlanes: Number(/Number of planes *: (\d)/.exec(text)?.[1]) || 1,
    composed: composedSize(geometry.text),
    status: { layout: layoutKey(format), signal },
  };
}
