import { urlSource } from '../../src/sources/url.js';
import captureUrl from '../captures/vivid-320x180-yuyv.raw?url';
import { NAMES, pick, type Texts } from '../state/texts.js';
import { fileSource } from './file.js';
import type { Source } from './source.js';

/** What the command's `source.json` says. */
type Served = { kind: 'none' } | { kind: 'file'; name: string; url: string; fields?: Texts };

/** A URL with the page's token, which goes to the page's own server only. */
export function withToken(path: string): string {
  const url = new URL(path, location.href);
  const token = new URLSearchParams(location.search).get('token');
  if (token !== null && url.origin === location.origin) url.searchParams.set('token', token);
  return url.href;
}

/** One buffer from `v4l2-ctl --stream-to` on the kernel's virtual capture driver. */
export async function captureSource(): Promise<Source> {
  return fileSource('vivid-320x180-yuyv.raw', await urlSource(withToken(captureUrl)));
}

/** The source that the command serves. Any other server answers with a 404 or a page, and has none. */
export async function servedSource(): Promise<Source | undefined> {
  const response = await fetch(withToken('source.json'), { cache: 'no-store' });
  if (response.status === 401 || response.status === 403) {
    throw new Error('The server refused this page. Open the whole URL that the command printed, with its token.');
  }
  const served: Served | undefined = response.ok ? await response.json().catch(() => undefined) : undefined;
  if (served?.kind !== 'file') return undefined;
  return fileSource(served.name, await urlSource(withToken(served.url)), pick(served.fields ?? {}, NAMES));
}
