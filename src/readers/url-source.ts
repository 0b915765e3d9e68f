import { STREAM_TYPE } from '../stream/protocol.js';
import { joinBytes } from '../util/bytes.js';
import { type ByteReader, chunkReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { SourceError } from './errors.js';

/** The first response is read this far and kept, so a small file takes one request. */
const HEAD_BYTES = 65536;

type Body = ByteReader & { cancel(): void };

export interface UrlSource extends ByteSource {
  /** Its strong ETag, if it has one. A read fails rather than give bytes of another version. */
  readonly version: string | undefined;
  /** Frees the connection that a server without ranges ties up between reads. The next read then starts over. */
  rest(): void;
}

const versionOf = ({ headers }: Response) => headers.get('etag')?.match(/^".*"$/)?.[0];

/**
 * A file on a server, read by ranges. From a server that ignores them it is read in order, and again from the start to go
 * back. Aborting `signal` ends any request that is still open.
 */
export async function urlSource(url: string, signal?: AbortSignal): Promise<UrlSource> {
  const name = url.length > 200 ? `${url.slice(0, 60)}…` : url;
  const failure = (cause: string) =>
    signal?.aborted ? signal.reason : new SourceError('unreadable', `Cannot load ${name}: ${cause}.`);

  let version: string | undefined;
  let mayAskForVersion = true;

  async function request(range?: string): Promise<Response> {
    const condition = mayAskForVersion ? version : undefined;
    const headers = { ...(range && { range: `bytes=${range}` }), ...(condition && { 'if-match': condition }) };
    const response = await fetch(url, { signal, headers }).catch(() => undefined);
    if (!response && condition) {
      // Another origin may show its ETag and yet not allow If-Match. The answer's ETag still tells.
      mayAskForVersion = false;
      return request(range);
    }
    const changed =
      response?.status === 412 || (response?.ok && version && (versionOf(response) ?? version) !== version);
    if (!changed && (response?.ok || response?.status === 416)) return response;
    response?.body?.cancel().catch(() => {});
    if (changed) throw failure('it has changed since it was opened');
    throw failure(response ? `HTTP ${response.status}` : 'the request failed');
  }

  function bodyOf(response: Response): Body {
    const chunks = response.body?.getReader();
    async function next(): Promise<Uint8Array | undefined> {
      // 416 says that the range starts past the end; its body is not the file's.
      if (!chunks || response.status === 416) return undefined;
      const { value } = await chunks.read().catch(() => Promise.reject(failure('the connection was cut')));
      return value;
    }
    return Object.assign(chunkReader(next), { cancel: () => void chunks?.cancel().catch(() => {}) });
  }

  // An open range makes Content-Length the file's size; Content-Range is hidden from other origins.
  const first = await request('0-');
  version = versionOf(first);
  const ranged = first.status === 206;
  const { headers } = first;
  if (headers.get('content-type')?.startsWith(STREAM_TYPE)) {
    bodyOf(first).cancel();
    throw new SourceError('live', `${name} is a live stream, not a file. The element plays it.`);
  }
  const stated = headers.get('content-range')?.match(/\/(\d+)$/)?.[1] ?? headers.get('content-length');
  let size = stated && !headers.has('content-encoding') ? Number(stated) : Number.POSITIVE_INFINITY;
  let body: Body | undefined = bodyOf(first);
  const head = await body.read(HEAD_BYTES);
  if (head.length < HEAD_BYTES && !(ranged && size < Number.POSITIVE_INFINITY)) size = head.length;
  // Another origin can hide that its length is that of compressed bytes.
  else if (!(size >= head.length)) size = Number.POSITIVE_INFINITY;
  if (ranged || size === head.length) {
    body.cancel();
    body = undefined;
  }

  async function readRange(offset: number, length: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    // A server may send less than was asked for.
    for (let at = offset; at < Math.min(offset + length, size); ) {
      const response = await request(`${at}-${offset + length - 1}`);
      const part = bodyOf(response);
      if (response.status === 200) await part.skip(at);
      const piece = await part.read(offset + length - at);
      // Reaching the body's end first leaves the connection fit for the next request.
      await part.skip(1);
      part.cancel();
      if (piece.length === 0) size = at;
      pieces.push(piece);
      at += piece.length;
    }
    return joinBytes(pieces);
  }

  /** The bytes just before `body`'s position, since readers read ahead and then come back. */
  let recent: Uint8Array = new Uint8Array();

  async function readInOrder(offset: number, length: number): Promise<Uint8Array> {
    let reader = body;
    // A failed read leaves no body, so the next one starts afresh.
    body = undefined;
    if (!reader || offset < reader.position - recent.length) {
      reader?.cancel();
      reader = bodyOf(await request());
    }
    const again = recent.subarray(recent.length - Math.max(0, reader.position - offset));
    if (again.length < length) {
      await reader.skip(offset - reader.position);
      recent = joinBytes([again, await reader.read(length - again.length)]);
      if (recent.length < length) size = reader.position;
    }
    body = reader;
    return (again.length < length ? recent : again).subarray(0, length);
  }

  let queue: Promise<unknown> = Promise.resolve();
  function readInTurn(offset: number, length: number): Promise<Uint8Array> {
    const bytes = queue.then(() => readInOrder(offset, length));
    queue = bytes.catch(() => {});
    return bytes;
  }

  return {
    get size() {
      return size;
    },
    version,
    rest() {
      queue = queue.then(() => {
        body?.cancel();
        body = undefined;
      });
    },
    sequential: !ranged && size > head.length,
    async read(offset, length) {
      const kept = head.subarray(offset, offset + length);
      const from = offset + kept.length;
      const rest = Math.min(offset + length, size) - from;
      return rest > 0 ? joinBytes([kept, await (ranged ? readRange : readInTurn)(from, rest)]) : kept;
    },
  };
}
