// A `ByteSource` for a file on an HTTP server. It also works with servers that ignore range requests or declare no
// length.

import { STREAM_TYPE } from '../stream/protocol.js';
import { joinBytes } from '../util/bytes.js';
import { type ByteReader, chunkReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { SourceError } from './errors.js';

/** This many bytes of the first response are cached, so that a small file needs only one request. */
const HEAD_BYTES = 65536;

type BodyReader = ByteReader & { cancel(): void };

export interface UrlSource extends ByteSource {
  /**
   * The file's strong ETag, if it has one. If the ETag changes, reads fail rather than mix two versions of the file.
   */
  readonly version: string | undefined;
  /**
   * Closes the response that stays open between reads if the server ignores ranges. The next read then has to download
   * the file from its start.
   */
  releaseConnection(): void;
}

const strongEtagOf = ({ headers }: Response) => headers.get('etag')?.match(/^".*"$/)?.[0];

/**
 * Opens a file on a server, and reads it with range requests. If the server ignores ranges, the file is read
 * sequentially, and seeking backwards downloads it again from the start. Aborting `signal` cancels any request that is
 * still open.
 */
export async function urlSource(url: string, signal?: AbortSignal): Promise<UrlSource> {
  const name = url.length > 200 ? `${url.slice(0, 60)}…` : url;
  const loadError = (cause: string) =>
    signal?.aborted ? signal.reason : new SourceError('unreadable', `Cannot load ${name}: ${cause}.`);

  let version: string | undefined;
  let canSendIfMatch = true;

  async function request(range?: string): Promise<Response> {
    const ifMatch = canSendIfMatch ? version : undefined;
    const headers = { ...(range && { range: `bytes=${range}` }), ...(ifMatch && { 'if-match': ifMatch }) };
    const response = await fetch(url, { signal, headers }).catch(() => undefined);
    if (!response && ifMatch) {
      // A cross-origin server may expose its ETag but not allow the If-Match header. A change can still be detected
      // from the ETag of the response.
      canSendIfMatch = false;
      return request(range);
    }
    const changed =
      response?.status === 412 || (response?.ok && version && (strongEtagOf(response) ?? version) !== version);
    if (!changed && (response?.ok || response?.status === 416)) return response;
    response?.body?.cancel().catch(() => {});
    if (changed) throw loadError('it has changed since it was opened');
    throw loadError(response ? `HTTP ${response.status}` : 'the request failed');
  }

  function bodyReaderOf(response: Response): BodyReader {
    const chunks = response.body?.getReader();
    async function next(): Promise<Uint8Array | undefined> {
      // Status 416 means that the range starts past the end of the file. The body of that response is not file data.
      if (!chunks || response.status === 416) return undefined;
      const { value } = await chunks.read().catch(() => Promise.reject(loadError('the connection was cut')));
      return value;
    }
    return Object.assign(chunkReader(next), { cancel: () => void chunks?.cancel().catch(() => {}) });
  }

  // With an open-ended range, Content-Length is the file's size. That matters because CORS hides Content-Range by
  // default.
  const firstResponse = await request('0-');
  version = strongEtagOf(firstResponse);
  const supportsRanges = firstResponse.status === 206;
  const { headers } = firstResponse;
  if (headers.get('content-type')?.startsWith(STREAM_TYPE)) {
    bodyReaderOf(firstResponse).cancel();
    throw new SourceError('live', `${name} is a live stream, not a file. The <v4l2-canvas> element can play it.`);
  }
  const declaredLength = headers.get('content-range')?.match(/\/(\d+)$/)?.[1] ?? headers.get('content-length');
  let size = declaredLength && !headers.has('content-encoding') ? Number(declaredLength) : Number.POSITIVE_INFINITY;
  let body: BodyReader | undefined = bodyReaderOf(firstResponse);
  const head = await body.read(HEAD_BYTES);
  if (head.length < HEAD_BYTES && !(supportsRanges && size < Number.POSITIVE_INFINITY)) size = head.length;
  // CORS can also hide Content-Encoding. A declared length below what has been read must be the compressed length.
  else if (!(size >= head.length)) size = Number.POSITIVE_INFINITY;
  if (supportsRanges || size === head.length) {
    body.cancel();
    body = undefined;
  }

  async function readRange(offset: number, length: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    // A server may send less than the requested range, so request the remainder until it is complete.
    for (let position = offset; position < Math.min(offset + length, size); ) {
      const response = await request(`${position}-${offset + length - 1}`);
      const part = bodyReaderOf(response);
      if (response.status === 200) await part.skip(position);
      const piece = await part.read(offset + length - position);
      // Reading to the end of the body before cancelling it lets the connection be reused for the next request.
      await part.skip(1);
      part.cancel();
      if (piece.length === 0) size = position;
      pieces.push(piece);
      position += piece.length;
    }
    return joinBytes(pieces);
  }

  /**
   * The bytes just before `body`'s position. Parsers read ahead and then step back, which must not restart the
   * download.
   */
  let recent: Uint8Array = new Uint8Array();

  async function readSequentially(offset: number, length: number): Promise<Uint8Array> {
    let reader = body;
    // `body` is restored only on success, so that the read after a failed one makes a new request.
    body = undefined;
    if (!reader || offset < reader.position - recent.length) {
      reader?.cancel();
      reader = bodyReaderOf(await request());
    }
    const overlap = recent.subarray(recent.length - Math.max(0, reader.position - offset));
    if (overlap.length < length) {
      await reader.skip(offset - reader.position);
      recent = joinBytes([overlap, await reader.read(length - overlap.length)]);
      if (recent.length < length) size = reader.position;
    }
    body = reader;
    return (overlap.length < length ? recent : overlap).subarray(0, length);
  }

  let queue: Promise<unknown> = Promise.resolve();
  function queueSequentialRead(offset: number, length: number): Promise<Uint8Array> {
    const bytes = queue.then(() => readSequentially(offset, length));
    queue = bytes.catch(() => {});
    return bytes;
  }

  return {
    get size() {
      return size;
    },
    version,
    releaseConnection() {
      queue = queue.then(() => {
        body?.cancel();
        body = undefined;
      });
    },
    sequential: !supportsRanges && size > head.length,
    async read(offset, length) {
      const cached = head.subarray(offset, offset + length);
      const from = offset + cached.length;
      const remaining = Math.min(offset + length, size) - from;
      return remaining > 0
        ? joinBytes([cached, await (supportsRanges ? readRange : queueSequentialRead)(from, remaining)])
        : cached;
    },
  };
}
