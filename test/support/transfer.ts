/** A frame as JSON. Whole buffers travel, so that views keep their type, offset, length and neighbours. */
export function packFrame({ data, ...format }) {
  const parts = Array.isArray(data) ? data : [data];
  const buffers = [...new Set(parts.map((part) => part.buffer ?? part))];
  return {
    format,
    split: Array.isArray(data),
    buffers: buffers.map((buffer) => ({
      shared: buffer instanceof SharedArrayBuffer,
      base64: Buffer.from(buffer).toString('base64'),
    })),
    parts: parts.map((part) => ({
      buffer: buffers.indexOf(part.buffer ?? part),
      view: ArrayBuffer.isView(part) && [part[Symbol.toStringTag], part.byteOffset, part.length ?? part.byteLength],
    })),
  };
}

export function unpackPixels(base64, type = 'uint8') {
  const bytes = new Uint8ClampedArray(Buffer.from(base64, 'base64'));
  return type === 'float32' ? new Float32Array(bytes.buffer) : bytes;
}

/** Runs in the page, and defines the other halves: `unpackFrame(packed)` and `packPixels(typedArray)`. */
export function installTransfer() {
  const decode = (text) => Uint8Array.fromBase64?.(text) ?? Uint8Array.from(atob(text), (c) => c.charCodeAt(0));

  globalThis.unpackFrame = ({ format, split, buffers, parts }) => {
    const memory = buffers.map(({ shared, base64 }) => {
      const bytes = decode(base64);
      const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(bytes.length);
      new Uint8Array(buffer).set(bytes);
      return buffer;
    });
    const data = parts.map(({ buffer, view }) =>
      view ? new globalThis[view[0]](memory[buffer], view[1], view[2]) : memory[buffer],
    );
    return { ...format, data: split ? data : data[0] };
  };

  globalThis.packPixels = ({ buffer, byteOffset, byteLength }) => {
    const bytes = new Uint8Array(buffer, byteOffset, byteLength);
    return bytes.toBase64?.() ?? btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  };
}
