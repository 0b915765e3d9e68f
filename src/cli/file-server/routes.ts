// The HTTP routes through which the viewer lists and reads files, with support for range and conditional requests.

import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { type Route, sendText } from '../../http/respond.js';
import { BINARY_TYPE, jsonRoute } from '../../http/routes.js';
import { describeError } from '../../util/system-error.js';
import type { ServedFileList } from './list.js';
import { type FileVersion, openListedFile, versionOf } from './version.js';

const CHUNK_BYTES = 2 ** 18;

/**
 * Parses a Range header into offsets, with `end` exclusive. Returns `undefined` for an invalid header or for several
 * ranges, which HTTP allows a server to ignore.
 */
function parseRange(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
  if (last && Number(last) < Number(first)) return undefined;
  return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
}

/**
 * Yields a range of a file, and checks for changes after every chunk, because a client may use the start of a response
 * without waiting for its end.
 */
async function* readChunks(version: FileVersion, start: number, end: number) {
  for (let offset = start; offset < end; offset += CHUNK_BYTES) {
    const length = Math.min(CHUNK_BYTES, end - offset);
    const chunk = await version.read(offset, length);
    if (chunk.length < length || !(await version.isUnchanged())) throw new Error('The file has changed.');
    yield chunk;
  }
}

async function sendFile(file: FileHandle, { headers, method }: IncomingMessage, response: ServerResponse) {
  const version = await versionOf(file, headers['if-match'] === '*' ? undefined : headers['if-match']);
  if (!version) return sendText(response, 412, 'The file has changed.');
  const { size, etag } = version;
  // A download that is resumed after the file has changed starts again from the beginning.
  const range = (headers['if-range'] ?? etag) === etag ? parseRange(headers.range, size) : undefined;
  const { start, end } = range ?? { start: 0, end: size };
  response.setHeader('etag', etag);
  if (range && start >= end) return response.writeHead(416, { 'content-range': `bytes */${size}` }).end();
  response.writeHead(range ? 206 : 200, {
    'accept-ranges': 'bytes',
    'content-type': BINARY_TYPE,
    'content-length': end - start,
    ...(range && { 'content-range': `bytes ${start}-${end - 1}/${size}` }),
  });
  return method === 'HEAD' ? response.end() : pipeline(readChunks(version, start, end), response);
}

/**
 * Serves the current content of a listed file. The `name` in the query is only looked up in the list, and is never used
 * as a path.
 */
export function fileRoute(list: ServedFileList): Route {
  return async (request, response) => {
    const listed = await list.find(new URLSearchParams(request.url?.split(/\?(.*)/s)[1]).get('name') ?? undefined);
    const file = listed ? await openListedFile(listed).catch(describeError) : 'no such file';
    if (typeof file === 'string') return sendText(response, 404, file);
    return sendFile(file, request, response).finally(() => file.close());
  };
}

/** Serves the list of file names. The list may be long, so it has an ETag, and is not sent again if it is unchanged. */
export function listRoute(list: ServedFileList): Route {
  return async (request, response) => {
    const names = await list.refresh().catch(describeError);
    if (typeof names === 'string') return sendText(response, 500, names);
    const etag = `"${createHash('sha256').update(names.join('\0')).digest('hex').slice(0, 32)}"`;
    response.setHeader('etag', etag);
    if (request.headers['if-none-match'] === etag) return response.writeHead(304).end();
    return jsonRoute({ names })(request, response);
  };
}
