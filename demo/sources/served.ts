import { urlSource } from '../../src/readers/index.js';
import captureUrl from '../captures/vivid-320x180-yuyv.raw?url';
import { NAMES, pick, type SettingStrings } from '../state/setting-strings.js';
import { fileSource } from './file.js';
import { liveSource } from './live.js';
import type { Entry, Source, Told } from './source.js';

/** What the command's `source.json` and `opening.json` say. */
type About = { fields?: SettingStrings } & ({ kind: 'none' } | { kind: 'file' | 'live'; name: string; url: string });
type Opening = { own?: SettingStrings; auto?: boolean; files?: string; frame?: number };

/** What the command serves. */
export interface Served {
  /** What to show first. An empty folder has nothing yet. */
  first: Entry | undefined;
  /** The frame that the command was told to open at. */
  frame: number | undefined;
  /** All its files, or `undefined` if they are as they were at the last call. */
  list?(): Promise<Entry[] | undefined>;
}

/** One buffer from `v4l2-ctl --stream-to` on the kernel's virtual capture driver. */
export async function captureSource(): Promise<Source> {
  return fileSource('vivid-320x180-yuyv.raw', await urlSource(captureUrl));
}

const ask = (url: string, init?: RequestInit) => fetch(url, { cache: 'no-store', ...init }).catch(() => undefined);

const jsonOf = async <T>(response: Response | undefined): Promise<T | undefined> =>
  response?.ok ? response.json().catch(() => undefined) : undefined;

function servedFile(name: string, url: string, told: Told): Entry {
  async function explain(error: unknown): Promise<never> {
    const response = await ask(url, { headers: { range: 'bytes=0-0' } });
    if (!response) throw new Error(`The command does not answer, so ${name} may have changed.`);
    if (response.status !== 404) throw error;
    throw new Error(`${name} is gone (${(await response.text()).trim()}). It will be shown when it is back.`);
  }

  return {
    name,
    served: true,
    async open() {
      const bytes = await urlSource(url).catch(explain);
      const { version } = bytes;
      const isCurrent = async () => (await ask(url, { method: 'HEAD' }))?.headers.get('etag') === version;
      return { ...(await fileSource(name, bytes, told)), ...(version && { isCurrent }) };
    },
  };
}

function lister(url: string, entryFor: (name: string) => Entry): Served['list'] {
  let tag = '';
  return async () => {
    const response = await ask(url, { headers: { 'if-none-match': tag } });
    if (response?.status === 500) throw new Error((await response.text()).trim());
    if (response?.status !== 200) return undefined;
    const { names }: { names: string[] } = await response.json();
    tag = response.headers.get('etag') ?? '';
    return names.map(entryFor);
  };
}

/** Any server but the command's answers with a 404 or a page, and serves nothing. */
export async function askServer(): Promise<Served | undefined> {
  const response = await fetch('source.json', { cache: 'no-store' });
  if (response.status === 401 || response.status === 403) {
    throw new Error('The server refused this page. Open the whole URL that the command printed, with its token.');
  }
  const about = await jsonOf<About>(response);
  if (!about) return undefined;
  const { fields = {} } = about;
  const { files, frame, own = fields, auto = false } = (await jsonOf<Opening>(await ask('opening.json'))) ?? {};
  const told = { flags: pick(fields, NAMES), own: pick(own, NAMES), auto };
  if (about.kind === 'live') {
    const source = liveSource(about.name, about.url, told);
    return { first: { name: about.name, served: true, open: async () => source }, frame };
  }
  if (!files) return about.kind === 'file' ? { first: servedFile(about.name, about.url, told), frame } : undefined;
  const entryFor = (name: string) => servedFile(name, `file?${new URLSearchParams({ name })}`, told);
  return { first: about.kind === 'file' ? entryFor(about.name) : undefined, frame, list: lister(files, entryFor) };
}
