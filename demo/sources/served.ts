// The sources that come over HTTP: the files or live stream of the `v4l2-canvas view` command, and the built-in driver
// capture.

import { type ByteSource, MAX_TEXT_BYTES, normalizeText, urlSource } from '../../src/readers/index.js';
import captureUrl from '../captures/vivid-320x180-yuyv.raw?url';
import { pick, SETTING_NAMES, type SettingStrings } from '../state/setting-strings.js';
import { type Description, findDescription, isTextName } from './description.js';
import { fileSource } from './file.js';
import { liveSource } from './live.js';
import type { CommandLineSettings, Source, SourceEntry } from './source.js';

/** The content of the command's `source.json`. */
type SourceJson = { fields?: SettingStrings } & (
  | { kind: 'none' }
  | { kind: 'file' | 'live'; name: string; url: string }
);

/** The content of the command's `opening.json`, which docs/command.md describes. */
interface OpeningJson {
  run?: string;
  own?: SettingStrings;
  declared?: SettingStrings;
  auto?: boolean;
  files?: string;
  frame?: number;
  single?: boolean;
}

/** One run of the command. */
export interface ServedSources {
  /** Differs between two runs unless they have the same flags and the same kind of source. */
  configuration: string;
  /** Whether the command was given a source. It may be a folder that is still empty. */
  hasSource: boolean;
  /** The name of the source to show first. */
  firstName: string | undefined;
  /** The value of the command's `--frame` flag. */
  frame: number | undefined;
  /** Fetches the list of sources. Resolves to the same array while it is unchanged or the command does not answer. */
  list(): Promise<readonly SourceEntry[]>;
  /** Checks whether the command has been stopped and started again. */
  hasRestarted(): Promise<boolean>;
}

/** Opens one buffer that `v4l2-ctl --stream-to` captured from vivid, the kernel's virtual capture driver. */
export async function captureSource(): Promise<Source> {
  return fileSource('vivid-320x180-yuyv.raw', await urlSource(captureUrl));
}

const tryFetch = (url: string, init?: RequestInit) => fetch(url, { cache: 'no-store', ...init }).catch(() => undefined);

const jsonOf = async <T>(response: Response | undefined): Promise<T | undefined> =>
  response?.ok ? response.json().catch(() => undefined) : undefined;

const fileUrl = (name: string) => `file?${new URLSearchParams({ name })}`;

/**
 * Opens the current version of a served file. After one read has failed, that version is taken to be gone, and later
 * reads fail without a request. Playback would otherwise send a refused request for every frame.
 */
async function openVersion(url: string): Promise<{ bytes: ByteSource; isCurrent: Source['isCurrent'] }> {
  const remote = await urlSource(url);
  let failure: unknown;
  async function read(offset: number, length: number): Promise<Uint8Array> {
    if (failure) throw failure;
    return remote.read(offset, length).catch((error: unknown) => {
      failure = error;
      throw error;
    });
  }
  const isCurrent = async () =>
    !failure && (await tryFetch(url, { method: 'HEAD' }))?.headers.get('etag') === remote.version;
  // A server that declares no version cannot be watched.
  return remote.version ? { bytes: { size: remote.size, read }, isCurrent } : { bytes: remote, isCurrent: undefined };
}

function servedFile(
  name: string,
  url: string,
  commandLine: CommandLineSettings,
  describe?: () => Promise<Description | undefined>,
): SourceEntry {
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
      const { bytes, isCurrent } = await openVersion(url).catch(throwExplained);
      const description = await describe?.();
      const text = description && (await openVersion(fileUrl(description.name)).catch(() => undefined));
      const areBothCurrent = async () => (await isCurrent?.()) !== false && (await text?.isCurrent?.()) !== false;
      return {
        ...(await fileSource(name, bytes, { commandLine, description })),
        isCurrent: isCurrent && areBothCurrent,
      };
    },
  };
}

async function readServedText(name: string): Promise<string> {
  const bytes = await urlSource(fileUrl(name));
  return bytes.size > MAX_TEXT_BYTES ? '' : normalizeText(await bytes.read(0, bytes.size));
}

function createFileLister(url: string, commandLine: CommandLineSettings): ServedSources['list'] {
  let etag = '';
  let folder = { dumps: [] as string[], texts: [] as string[] };
  let entries: SourceEntry[] = [];
  const entryFor = (name: string) =>
    servedFile(name, fileUrl(name), commandLine, () => findDescription(name, folder, readServedText));
  return async () => {
    const response = await tryFetch(url, { headers: { 'if-none-match': etag } });
    if (response?.status === 500) throw new Error((await response.text()).trim());
    if (response?.status !== 200) return entries;
    const { names }: { names: string[] } = await response.json();
    etag = response.headers.get('etag') ?? '';
    const texts = names.filter(isTextName);
    // An entry keeps its identity, so that the file on screen is reopened only if it may have a new description.
    const previous = new Map(texts.join() === folder.texts.join() ? entries.map((entry) => [entry.name, entry]) : []);
    folder = { dumps: names.filter((name) => !isTextName(name)), texts };
    entries = folder.dumps.map((name) => previous.get(name) ?? entryFor(name));
    return entries;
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
  const source = await jsonOf<SourceJson>(response);
  if (!source) return undefined;
  const readOpening = async () => jsonOf<OpeningJson>(await tryFetch('opening.json'));
  const { fields = {} } = source;
  const { run, files, frame, single, own = fields, declared = fields, auto = false } = (await readOpening()) ?? {};
  const commandLine = { flags: pick(declared, SETTING_NAMES), userFlags: pick(own, SETTING_NAMES), auto, frame };

  const entries: SourceEntry[] = [];
  if (source.kind === 'file') entries.push(servedFile(source.name, source.url, commandLine));
  if (source.kind === 'live') {
    const live = liveSource(source.name, source.url, commandLine);
    entries.push({ name: source.name, served: true, open: async () => live });
  }
  return {
    configuration: JSON.stringify([source.kind === 'live' && source.name, commandLine]),
    hasSource: source.kind !== 'none' || files !== undefined,
    firstName: entries[0]?.name,
    frame,
    // A file that was named alone is a capture, even if it has the extension of a text file.
    list: files && !single ? createFileLister(files, commandLine) : async () => entries,
    hasRestarted: async () => run !== undefined && ((await readOpening())?.run ?? run) !== run,
  };
}
