import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { isLayoutFinding } from '../analysis/findings/index.js';
import { pathKind } from '../bridge/path-kind.js';
import { mustBe } from '../errors.js';
import { requireFormat } from '../formats/lookup.js';
import type { Route } from '../http/answer.js';
import { originCheck } from '../http/guards.js';
import { jsonRoute, pageRoutes } from '../http/routes.js';
import { startServer } from '../http/server.js';
import { openClip, SourceError } from '../readers/clip.js';
import { hasFormat } from '../readers/driver-format.js';
import { readName } from '../readers/file-name.js';
import { fileSource } from '../readers/file-source.js';
import { checkHints, mergeHints } from '../readers/hints.js';
import { planFrame } from '../renderer/plan/plan.js';
import { streamRoute } from '../stream/server/route.js';
import { builtFile } from '../util/package-files.js';
import { listFiles } from './file-server/list.js';
import { fileRoute, listRoute } from './file-server/routes.js';
import { autoOption, findingsIn, notesOnUnused, settle } from './findings.js';
import {
  addFormatFlags,
  asAttributes,
  type FormatFlags,
  type Given,
  parseWhole,
  readFlagsFor,
  readOwnFlags,
} from './flags.js';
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

/**
 * Fails in the terminal for what the page could not mend, and gives the flags with what `--auto` adds. The page reads the file's
 * name, and guesses, by itself.
 */
async function checkFile(path: string, given: Given, flags: ViewFlags, frame: number | undefined): Promise<Given> {
  const source = await fileSource(path);
  try {
    const named = await readName(path, source, given);
    const declared = mergeHints<Given>(named.hints, given);
    const findings = await findingsIn(source, declared, flags, frame ?? 0);
    const settled = settle(given, findings, flags);
    warn(named.notes(settled));
    // The page can mend a layout that does not even open.
    if (!flags.auto && findings.some((finding) => isLayoutFinding(finding) && finding.sure)) return given;
    const clip = await openClip(
      source,
      mergeHints(frame === undefined && !hasFormat(declared) ? {} : named.hints, settled),
    );
    warn(notesOnUnused(flags, planFrame(clip.format, settled)));
    if (frame !== undefined) await clip.frame(frame);
    warn(clip.warnings);
    return settled;
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
    return given;
  } finally {
    await source.close();
  }
}

/** `/opening.json`: what the page needs in order to open a source, and apply findings, as the command would. */
function openingRoute(flags: ViewFlags, more: { files?: string; frame?: number } = {}): [string, Route] {
  const own = asAttributes(readOwnFlags(flags));
  return ['/opening.json', jsonRoute({ own, auto: flags.auto === true, ...more })];
}

async function serveFiles(paths: string[], given: Given, flags: ViewFlags, frame: number | undefined): Promise<Served> {
  checkHints(given);
  if (given.pixelFormat !== undefined) requireFormat(given.pixelFormat);
  const list = await listFiles(paths);
  // Among several, one bad file must not keep the rest from being seen.
  const [path, ...others] = paths;
  const isLone = path && others.length === 0 && (await list.find())?.named;
  const settled = isLone ? await checkFile(path, given, flags, frame) : given;
  const fields = asAttributes(settled);
  const about: Route = async (request, response) => {
    const first = await list.find();
    const size = first && (await stat(first.path).catch(() => ({ size: 0 }))).size;
    const file = first ? { kind: 'file', name: first.name, size, url: 'file' } : { kind: 'none' };
    return jsonRoute({ ...file, fields })(request, response);
  };
  return {
    routes: [
      ['/source.json', about],
      openingRoute(flags, { files: 'files.json', frame }),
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
  const livePath = paths.find((each) => pathKind(each) !== 'file');
  if (livePath !== undefined && paths.length > 1) {
    throw new Error(
      `${livePath} is a live source, which is shown alone. Only files and folders can be given together.`,
    );
  }
  const frame = flags.frame === undefined ? undefined : parseWhole('--frame', flags.frame);
  if (frame !== undefined && (path === undefined || livePath !== undefined)) {
    throw new Error('--frame chooses a frame of a file, and no file was given.');
  }
  const given = await readFlagsFor(path, flags);
  const live = await startLive(path, flags, given, onFatal);
  if (live) {
    const { name, hub, settings, close } = live;
    return {
      routes: [
        ['/source.json', jsonRoute({ kind: 'live', name, url: 'stream', fields: settings })],
        openingRoute(flags),
        ['/stream', streamRoute(hub)],
      ],
      close,
    };
  }
  if (path !== undefined) return serveFiles(paths, given, flags, frame);
  if (Object.keys(asAttributes(given)).length > 0)
    throw new Error('The format flags describe a file, and none was given.');
  return { routes: [['/source.json', jsonRoute({ kind: 'none' })]] };
}

async function viewCommand(paths: string[], flags: ViewFlags): Promise<void> {
  const port = parseWhole('--port', flags.port, 65535);
  const host = flags.host.replace(/^\[(.*)\]$/, '$1');
  // Node takes no host to mean every interface.
  if (!host) throw mustBe('bad-option', '--host', 'an address of this machine', flags.host);
  const checkOrigin = originCheck(flags.allowOrigin ?? [], '--allow-origin');
  const page = await pageRoutes(builtFile('viewer'));
  const abortController = new AbortController();
  const closeAtEnd = ({ close }: { close?(): void }) =>
    abortController.signal.aborted ? close?.() : abortController.signal.addEventListener('abort', () => close?.());
  const fail = (error: unknown) => {
    reportFailure(error);
    abortController.abort();
  };
  const source = await serveSource(paths, flags, fail);
  closeAtEnd(source);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => abortController.abort());
  const server = await startServer({ host, port, checkOrigin, routes: new Map([...page, ...source.routes]) }).catch(
    fail,
  );
  if (server) closeAtEnd(server);
  if (!server || abortController.signal.aborted) return;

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
  'view --listen 0.0.0.0:8362    # on the board: v4l2-ctl --stream-mmap --stream-to-host THIS-HOST',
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
        'receive v4l2-ctl --stream-to-host, which is lossy unless it is given --stream-lossless',
      )
      .option('--read-as <format>', 'for a live source: draw the bytes as this format, whatever the driver calls them')
      .addOption(autoOption())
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
