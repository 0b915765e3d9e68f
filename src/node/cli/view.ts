import { basename } from 'node:path';
import { mustBe, oneOf } from '../../errors.js';
import { planFrame } from '../../plan/plan.js';
import { CHOICES, checkOptions } from '../../plan/settings.js';
import type { ByteSource } from '../../sources/bytes.js';
import { openClip, SourceError } from '../../sources/clip.js';
import { fileSource } from '../file-source.js';
import { builtFile } from '../package-files.js';
import { parseOrigin } from '../server/guards.js';
import { bytesRoute, jsonRoute, pageRoutes } from '../server/routes.js';
import { type Route, startServer } from '../server/server.js';
import { asAttributes, type FormatFlags, type Given, parseWhole, readFlags } from './flags.js';
import { openBrowser } from './open-browser.js';
import { say, warn } from './terminal.js';

export type ViewFlags = FormatFlags & { host: string; port: string; allowOrigin?: string[]; open: boolean };

/** Fails in the terminal for what the page could not mend. The page reads the file's name, and guesses, by itself. */
async function checkFile(source: ByteSource, given: Given): Promise<void> {
  oneOf('backend', given.backend, CHOICES.backend);
  checkOptions(given);
  try {
    const clip = await openClip(source, given);
    planFrame(clip.format, given);
    warn(clip.warnings);
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
  }
}

/** `/source.json` tells the page what to show; any other route serves that. */
async function sourceRoutes(path: string | undefined, given: Given): Promise<[string, Route][]> {
  const fields = asAttributes(given);
  if (path === undefined) {
    if (Object.keys(fields).length > 0) throw new Error('The format flags describe a file, and none was given.');
    return [['/source.json', jsonRoute({ kind: 'none' })]];
  }
  const source = await fileSource(path);
  await checkFile(source, given);
  return [
    ['/source.json', jsonRoute({ kind: 'file', name: basename(path), size: source.size, url: 'file', fields })],
    ['/file', bytesRoute(source)],
  ];
}

export async function viewCommand(path: string | undefined, flags: ViewFlags): Promise<void> {
  const port = parseWhole('--port', flags.port, 65535);
  const host = flags.host.replace(/^\[(.*)\]$/, '$1');
  // Node takes no host to mean every interface.
  if (!host) throw mustBe('bad-option', '--host', 'an address of this machine', flags.host);
  const allowedOrigins = (flags.allowOrigin ?? []).map(parseOrigin);
  const source = await sourceRoutes(path, await readFlags(flags));
  const routes = new Map([...(await pageRoutes(builtFile('viewer'))), ...source]);
  const server = await startServer({ host, port, allowedOrigins, routes });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, server.close);
  process.stdout.write(`${server.url}\n`);
  say(...server.remoteUrls.map((url) => `From another machine: ${url}`), 'Press Ctrl-C to stop.');
  if (flags.open) openBrowser(server.url);
}
