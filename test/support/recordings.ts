// Files and streams put together by hand, from the formats' descriptions.

export const join = (...parts) => new Uint8Array(Buffer.concat(parts.flat().map((part) => Buffer.from(part))));

export const filled = (length, value) => new Uint8Array(length).fill(value);

export const fromHex = (text) => new Uint8Array(Buffer.from(text.replaceAll(' ', ''), 'hex'));

/** Big-endian words. Text is a fourcc. */
export function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) {
    bytes.writeUInt32BE(typeof value === 'string' ? Buffer.from(value).readUInt32LE() : value, 4 * i);
  }
  return bytes;
}

export const inMemory = (bytes) => ({
  size: bytes.length,
  read: async (offset, length) => bytes.slice(offset, offset + length),
});

export const hostStart = (version = 2) => words('V4L2', version);

/** `planes` are `[sizeimage, bytesperline]`; `colour` is colorspace, encoding, quantization and transfer function. */
export function hostFormat(
  fourcc,
  width,
  height,
  planes,
  { field = 1, colour = [0, 0, 0, 0], flags = 0, aspect = [1, 1] } = {},
) {
  const header = words('fmtv', 52 + 12 * planes.length, 48, planes.length, fourcc, width, height, field);
  return join(
    header,
    words(...colour, flags, ...aspect),
    planes.map((plane) => words(8, ...plane)),
  );
}

/** `planes` are `[decoded size, bytes]`. The sizes are overstated, as v4l2-ctl's are. */
export function hostFrame(planes, field = 1) {
  const size = planes.reduce((sum, [, bytes]) => sum + 36 + bytes.length, 36);
  const bodies = planes.flatMap(([decoded, bytes]) => [words(32, decoded, bytes.length), bytes]);
  return join(words('frmv', size, 32, field, 0), bodies);
}

/** An FWHT frame whose `code` is 16-bit words. The `flags` are by default those of one grey plane. */
export function fwhtFrame(width, height, code, { key = true, version = 3, flags = 0x100180, field = 1 } = {}) {
  const body = Buffer.from(Uint16Array.from(code).buffer).swap16();
  const header = words(
    0x4f4f4f4f,
    0xffffffff,
    version,
    width,
    height,
    flags | (key ? 0x400 : 0),
    0,
    0,
    0,
    0,
    body.length,
  );
  const coded = header.length + body.length;
  return join(words('frmV', 72 + coded, 32, field, 0, 32, width * height, coded), header, body);
}

export const hdrBuffer = (...planes) =>
  join(
    words('Vhdr'),
    planes.flatMap((bytes) => [words(bytes.length), bytes]),
  );

/** What `v4l2-ctl --get-fmt-video` prints. `planes` are `[sizeimage, bytesperline]`. */
export const formatText = (fourcc, width, height, planes) =>
  [
    `Format Video Capture${planes.length > 1 ? ' Multiplanar' : ''}:`,
    `Width/Height      : ${width}/${height}`,
    `Pixel Format      : '${fourcc}'`,
    'Field             : None',
    ...(planes.length > 1 ? [`Number of planes  : ${planes.length}`] : []),
    ...planes.flatMap(([size, stride], i) => [
      ...(planes.length > 1 ? [`Plane ${i}           :`] : []),
      `Bytes per Line    : ${stride}`,
      `Size Image        : ${size}`,
    ]),
    'Colorspace        : Default\n',
  ].join('\n\t');

/** A frame's bytes as a raw file would hold them. */
export const bytesOf = ({ frame }) => join([frame.data].flat());

export async function allFrames(clip) {
  const frames = [];
  for (let index = 0; index < clip.frameCount; index++) frames.push(await clip.frame(index));
  return frames;
}
