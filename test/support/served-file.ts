import { filled, join } from './recordings';

/** A grey Y4M whose frame `i` is all `first + i`. Each is larger than what a first response is read for. */
export const countingY4m = (count, first = 0) =>
  join(
    'YUV4MPEG2 W320 H240 F30000:1001 Cmono\n',
    Array.from({ length: count }, (_, i) => ['FRAME\n', filled(320 * 240, first + i)]).flat(),
  );

/** A request handler for `file.bytes`, which may be replaced. It keeps each request's range, and counts the responses that are `open`. */
export function servedFile(bytes, { ranges = true, delay = 0 } = {}) {
  const file = { bytes, version: 1, asked: [], open: 0, handler };
  async function handler(request, response) {
    file.asked.push(request.headers.range);
    file.open++;
    response.on('close', () => file.open--);
    await new Promise((resolve) => setTimeout(resolve, delay));
    const [, start, last] = (ranges && /(\d+)-(\d*)/.exec(request.headers.range ?? '')) || [];
    const part = file.bytes.subarray(Number(start ?? 0), last ? Number(last) + 1 : undefined);
    const range = start && {
      'content-range': `bytes ${start}-${Number(start) + part.length - 1}/${file.bytes.length}`,
    };
    response.writeHead(range ? 206 : 200, { 'content-length': part.length, etag: `"${file.version}"`, ...range });
    // Without ranges it never finishes, as with a file that is too long for the socket's buffers.
    if (range) response.end(part);
    else response.write(part.subarray(0, -1));
  }
  return file;
}
