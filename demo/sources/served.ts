import { urlSource } from '../../src/sources/index.js';
import captureUrl from '../captures/vivid-320x180-yuyv.raw?url';
import { NAMES, pick, type Texts } from '../state/texts.js';
import { fileSource } from './file.js';
import { liveSource } from './live.js';
import type { Source } from './source.js';

/** What the command's `source.json` says. */
type Served = { kind: 'none' } | { kind: 'file' | 'live'; name: string; url: string; fields?: Texts };

/** One buffer from `v4l2-ctl --stream-to` on the kernel's virtual capture driver. */
export async function captureSource(): Promise<Source> {
  return fileSource('vivid-320x180-yuyv.raw', await urlSource(captureUrl));
}

/** The source that the command serves. Any other server answers with a 404 or a page, and has none. */
export async function servedSource(): Promise<Source | undefined> {
  const response = await fetch('source.json', { cache: 'no-store' });
  if (response.status === 401 || response.status === 403) {
    throw new Error('The server refused this page. Open the whole URL that the command printed, with its token.');
  }
  const served: Served | undefined = response.ok ? await response.json().catch(() => undefined) : undefined;
  if (served?.kind !== 'file' && served?.kind !== 'live') return undefined;
  const { kind, name, url } = served;
  const flags = pick(served.fields ?? {}, NAMES);
  return kind === 'live' ? liveSource(name, url, flags) : fileSource(name, await urlSource(url), flags);
}
