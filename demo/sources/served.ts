// The sources that come over HTTP: the files or live stream of the `v4l2-canvas view` command, and the built-in driver
// capture.

import { urlSource } from '../../src/readers/index.js';
import captureUrl from '../captures/vivid-320x180-yuyv.raw?url';
import { pick, SETTING_NAMES, type SettingStrings } from '../state/setting-strings.js';
import { fileSource } from './file.js';
import { liveSource } from './live.js';
import type { CommandLineSettings, Source, SourceEntry } from './source.js';

/** The content of the command's `source.json`. */
type SourceJson = { fields?: SettingStrings } & (
  | { kind: 'none' }
  | { kind: 'file' | 'live'; name: string; url: string }
);
/** The content of the command's `opening.json`. `own` has the user's flags, and `files` is the file list's URL. */
type OpeningJson = { own?: SettingStrings; auto?: boolean; files?: string; frame?: number };

/** The sources that the command serves. */
export interface ServedSources {
  /** The entry to show first. It is undefined for an empty folder. */
  first: SourceEntry | undefined;
  /** The value of the command's `--frame` flag. */
  frame: number | undefined;
  /** Fetches the list of files. Resolves to `undefined` if it is unchanged or the command does not answer. */
  list?(): Promise<SourceEntry[] | undefined>;
}

/** Opens one buffer that `v4l2-ctl --stream-to` captured from vivid, the kernel's virtual capture driver. */
export async function captureSource(): Promise<Source> {
  return fileSource('vivid-320x180-yuyv.raw', await urlSource(captureUrl));
}

const tryFetch = (url: string, init?: RequestInit) => fetch(url, { cache: 'no-store', ...init }).catch(() => undefined);

const jsonOf = async <T>(response: Response | undefined): Promise<T | undefined> =>
  response?.ok ? response.json().catch(() => undefined) : undefined;

function servedFile(name: string, url: string, commandLine: CommandLineSettings): SourceEntry {
  async function throwExplained(error: unknown): Promise<never> {
    const response = await tryFetch(url, { headers: { range: 'bytes=0-0' } });
    if (!response) throw new Error(`The command does not answer, so ${name} may have changed.`);
    if (response.status !== 404) throw error;
    throw new Error(`${name} is gone (${(await response.text()).trim()}). It will be shown when it is back.`);
  }

  return {
    name,
    served: true,
    async open() {
      const bytes = await urlSource(url).catch(throwExplained);
      const { version } = bytes;
      const isCurrent = async () => (await tryFetch(url, { method: 'HEAD' }))?.headers.get('etag') === version;
      return { ...(await fileSource(name, bytes, commandLine)), ...(version && { isCurrent }) };
    },
  };
}

function createFileLister(url: string, entryFor: (name: string) => SourceEntry): ServedSources['list'] {
  let etag = '';
  return async () => {
    const response = await tryFetch(url, { headers: { 'if-none-match': etag } });
    if (response?.status === 500) throw new Error((await response.text()).trim());
    if (response?.status !== 200) return undefined;
    const { names }: { names: string[] } = await response.json();
    etag = response.headers.get('etag') ?? '';
    return names.map(entryFor);
  };
}

/**
 * Asks the page's server what it serves. Returns undefined for any server other than the command, since those answer
 * with a 404 or an HTML page.
 */
export async function queryServer(): Promise<ServedSources | undefined> {
  const response = await fetch('source.json', { cache: 'no-store' });
  if (response.status === 401 || response.status === 403) {
    throw new Error('The server refused this page. Open the whole URL that the command printed, with its token.');
  }
  const sourceJson = await jsonOf<SourceJson>(response);
  if (!sourceJson) return undefined;
  const { fields = {} } = sourceJson;
  const {
    files,
    frame,
    own: userFlags = fields,
    auto = false,
  } = (await jsonOf<OpeningJson>(await tryFetch('opening.json'))) ?? {};
  const commandLine = { flags: pick(fields, SETTING_NAMES), userFlags: pick(userFlags, SETTING_NAMES), auto };
  if (sourceJson.kind === 'live') {
    const source = liveSource(sourceJson.name, sourceJson.url, commandLine);
    return { first: { name: sourceJson.name, served: true, open: async () => source }, frame };
  }
  if (!files)
    return sourceJson.kind === 'file'
      ? { first: servedFile(sourceJson.name, sourceJson.url, commandLine), frame }
      : undefined;
  const entryFor = (name: string) => servedFile(name, `file?${new URLSearchParams({ name })}`, commandLine);
  return {
    first: sourceJson.kind === 'file' ? entryFor(sourceJson.name) : undefined,
    frame,
    list: createFileLister(files, entryFor),
  };
}
