import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { mustBe } from '../../errors.js';
import { requireFormat } from '../../formats/lookup.js';
import { planFrame } from '../../plan/plan.js';
import { checkBackend, checkOptions } from '../../settings/table.js';
import { openClip, SourceError } from '../../sources/clip.js';
import { readName } from '../../sources/file-name.js';
import { checkHints, mergeHints } from '../../sources/hints.js';
import { fileSource } from '../file-source.js';
import { kindOf } from '../live/device-path.js';
import { streamRoute } from '../live/stream-route.js';
import { builtFile } from '../package-files.js';
import { listFiles } from '../server/file-list.js';
import { fileRoute, listRoute } from '../server/file-routes.js';
import { parseOrigin } from '../server/guards.js';
import { jsonRoute, pageRoutes } from '../server/routes.js';
import { type Route, startServer } from '../server/server.js';
import { addFormatFlags, asAttributes, type FormatFlags, type Given, parseWhole, readFlags } from './flags.js';
import { warnOfNames } from './formats.js';
import { startLive } from './live.js';
import { openBrowser } from './open-browser.js';
import { examples, reportFailure, say, warn } from './terminal.js';

export type ViewFlags = FormatFlags & {
  host: string;
  port: string;
  allowOrigin?: string[];
  open: boolean;
  listen?: string;
  frame?: string;
};

/** Fails in the terminal for what the page could not mend. The page reads the file's name, and guesses, by itself. */
async function checkFile(path: string, given: Given, frame: number | undefined): Promise<void> {
  const source = await fileSource(path);
  try {
    const named = await readName(path, source, given);
    warn(named.notes());
    const clip = await openClip(source, frame === undefined ? given : mergeHints(named.hints, given));
    planFrame(clip.format, given);
    if (frame !== undefined) await clip.frame(frame);
    warn(clip.warnings);
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
  } finally {
    await source.close();
  }
}

async function serveFiles(paths: string[], given: Given, frame: number | undefined): Promise<Served> {
  checkHints(given);
  if (given.pixelFormat !== undefined) requireFormat(given.pixelFormat);
  const list = await listFiles(paths);
  // Among several, one bad file must not keep the rest from being seen.
  const [only, ...others] = paths;
  if (only && others.length === 0 && (await list.find())?.named) await checkFile(only, given, frame);
  const rest = { fields: asAttributes(given), files: 'files.json', frame };
  const about: Route = async (request, response) => {
    const first = await list.find();
    const size = first && (await stat(first.path).catch(() => ({ size: 0 }))).size;
    const file = first ? { kind: 'file', name: first.name, size, url: 'file' } : { kind: 'none' };
    return jsonRoute({ ...file, ...rest })(request, response);
  };
  return {
    routes: [
      ['/source.json', about],
      ['/files.json', listRoute(list)],
      ['/file', fileRoute(list)],
    ],
  };
}

/** What the page is to show: `/source.json` tells it, and any other route serves it. */
interface Served {
  routes: [string, Route][];
  close?(): void;
}

async function serveSource(paths: string[], flags: ViewFlags, onFatal: (error: unknown) => void): Promise<Served> {
  const [path] = paths;
  const livePath = paths.find((each) => kindOf(each) !== 'file');
  if (livePath !== undefined && paths.length > 1) {
    throw new Error(
      `${livePath} is a live source, which is shown alone. Only files and folders can be given together.`,
    );
  }
  const frame = flags.frame === undefined ? undefined : parseWhole('--frame', flags.frame);
  if (frame !== undefined && (path === undefined || livePath !== undefined)) {
    throw new Error('--frame chooses a frame of a file, and no file was given.');
  }
  if (path === '-' && flags.formatFrom === '-')
    throw new Error('Standard input cannot be both the frames and --format-from.');
  const given = await readFlags(flags);
  warnOfNames(flags);
  checkBackend(given.backend);
  checkOptions(given);
  const live = await startLive(path, flags, given, onFatal);
  if (live) {
    const { name, hub, settings, close } = live;
    return {
      routes: [
        ['/source.json', jsonRoute({ kind: 'live', name, url: 'stream', fields: settings })],
        ['/stream', streamRoute(hub)],
      ],
      close,
    };
  }
  if (path !== undefined) return serveFiles(paths, given, frame);
  if (Object.keys(asAttributes(given)).length > 0)
    throw new Error('The format flags describe a file, and none was given.');
  return { routes: [['/source.json', jsonRoute({ kind: 'none' })]] };
}

async function viewCommand(paths: string[], flags: ViewFlags): Promise<void> {
  const port = parseWhole('--port', flags.port, 65535);
  const host = flags.host.replace(/^\[(.*)\]$/, '$1');
  // Node takes no host to mean every interface.
  if (!host) throw mustBe('bad-option', '--host', 'an address of this machine', flags.host);
  const allowedOrigins = (flags.allowOrigin ?? []).map(parseOrigin);
  const page = await pageRoutes(builtFile('viewer'));
  const life = new AbortController();
  const closeAtEnd = ({ close }: { close?(): void }) =>
    life.signal.aborted ? close?.() : life.signal.addEventListener('abort', () => close?.());
  const fail = (error: unknown) => {
    reportFailure(error);
    life.abort();
  };
  const source = await serveSource(paths, flags, fail);
  closeAtEnd(source);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => life.abort());
  const server = await startServer({ host, port, allowedOrigins, routes: new Map([...page, ...source.routes]) }).catch(
    fail,
  );
  if (server) closeAtEnd(server);
  if (!server || life.signal.aborted) return;

  process.stdout.write(`${server.url}\n`);
  say(...server.remoteUrls.map((url) => `From another machine: ${url}`), 'Press Ctrl-C to stop.');
  if (flags.open) openBrowser(server.url);
}

export const VIEW_EXAMPLES = [
  'view capture.raw',
  'view capture.raw --format NV12 --size 1920x1080 --stride 2048',
  'view before.raw after.raw --frame 3',
  'view captures/',
  'view clip.y4m --no-open --port 0',
  'view /dev/video0 --format YUYV --size 1280x720',
  'view /dev/video0 --read-as BGR24 --frame-rate 30',
  'view --listen 0.0.0.0:8362    # on the board: v4l2-ctl --stream-mmap --stream-lossless --stream-to-host THIS-HOST',
  'view - --format NV12 --size 1920x1080 < pipe',
];

export function addView(program: Command): void {
  addFormatFlags(
    program
      .command('view')
      .description('show files or a live source in the browser; for a file of no known format, the page offers guesses')
      .argument('[source...]', 'files and folders; or a V4L2 device such as /dev/video0, or - for standard input')
      .option('--frame <n>', 'open a file paused at this frame, counted from 0')
      .option(
        '--listen <host:port>',
        'receive v4l2-ctl --stream-to-host … --stream-lossless (1.14 lacks that flag, and needs none)',
      )
      .option('--read-as <format>', 'for a live source: draw the bytes as this format, whatever the driver calls them')
      .option('--host <address>', 'where to serve the page; off loopback, the URL holds a token', '127.0.0.1')
      .option('--port <n>', '0 picks a free one', '8363')
      .option(
        '--allow-origin <url>',
        "let this site's pages read the frames; repeatable",
        (url, urls: string[] = []) => [...urls, url],
      )
      .option('--no-open', 'only print the URL')
      .addHelpText('after', examples(...VIEW_EXAMPLES))
      .action(viewCommand),
  );
}
