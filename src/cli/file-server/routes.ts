import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { type Route, sendText } from '../../http/answer.js';
import { BINARY, jsonRoute } from '../../http/routes.js';
import { causeOf } from '../../util/system-error.js';
import type { FileList } from './list.js';
import { openListed, type Version, versionOf } from './version.js';

const CHUNK_BYTES = 2 ** 18;

/** The bytes from `start` up to `end` that a header asks for. Several ranges, or nonsense, may be ignored. */
function parseRange(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
  if (last && Number(last) < Number(first)) return undefined;
  return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
}

/** Each chunk is checked, since a client may use the start of an answer and leave the rest. */
async function* chunksOf(version: Version, start: number, end: number) {
  for (let at = start; at < end; at += CHUNK_BYTES) {
    const length = Math.min(CHUNK_BYTES, end - at);
    const chunk = await version.read(at, length);
    if (chunk.length < length || !(await version.isIntact())) throw new Error('The file has changed.');
    yield chunk;
  }
}

async function sendFile(file: FileHandle, { headers, method }: IncomingMessage, response: ServerResponse) {
  const version = await versionOf(file, headers['if-match'] === '*' ? undefined : headers['if-match']);
  if (!version) return sendText(response, 412, 'The file has changed.');
  const { size, tag } = version;
  // A download that is resumed on another version starts again.
  const range = (headers['if-range'] ?? tag) === tag ? parseRange(headers.range, size) : undefined;
  const { start, end } = range ?? { start: 0, end: size };
  response.setHeader('etag', tag);
  if (range && start >= end) return response.writeHead(416, { 'content-range': `bytes */${size}` }).end();
  response.writeHead(range ? 206 : 200, {
    'accept-ranges': 'bytes',
    'content-type': BINARY,
    'content-length': end - start,
    ...(range && { 'content-range': `bytes ${start}-${end - 1}/${size}` }),
  });
  return method === 'HEAD' ? response.end() : pipeline(chunksOf(version, start, end), response);
}

/** A listed file as it is now, whole or by ranges. The query's `name` is only ever looked up in the list. */
export function fileRoute(list: FileList): Route {
  return async (request, response) => {
    const listed = await list.find(new URLSearchParams(request.url?.split(/\?(.*)/s)[1]).get('name') ?? undefined);
    const file = listed ? await openListed(listed).catch(causeOf) : 'no such file';
    if (typeof file === 'string') return sendText(response, 404, file);
    return sendFile(file, request, response).finally(() => file.close());
  };
}

/** The list's names. They may be many, so a page that has them already is not sent them again. */
export function listRoute(list: FileList): Route {
  return async (request, response) => {
    const names = await list.refresh().catch(causeOf);
    if (typeof names === 'string') return sendText(response, 500, names);
    const tag = `"${createHash('sha256').update(names.join('\0')).digest('hex').slice(0, 32)}"`;
    response.setHeader('etag', tag);
    if (request.headers['if-none-match'] === tag) return response.writeHead(304).end();
    return jsonRoute({ names })(request, response);
  };
}
