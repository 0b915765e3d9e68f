// The `view` subcommand. It starts a web server for the viewer page and for the files or the live source to show, and
// opens a browser.

import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { isLayoutFinding } from '../analysis/findings/index.js';
import { pathKind } from '../bridge/path-kind.js';
import { mustBe } from '../errors.js';
import { requireFormat } from '../formats/lookup.js';
import { originCheck } from '../http/guards.js';
import type { Route } from '../http/respond.js';
import { jsonRoute, pageRoutes } from '../http/routes.js';
import { startServer } from '../http/server.js';
import { openClip, SourceError } from '../readers/clip.js';
import { hasFormat } from '../readers/driver-format.js';
import { readHintsFromName } from '../readers/file-name.js';
import { fileSource } from '../readers/file-source.js';
import { checkHints, mergeHints } from '../readers/hints.js';
import { planFrame } from '../renderer/plan/plan.js';
import { streamRoute } from '../stream/server/route.js';
import { builtFilePath } from '../util/package-files.js';
import { listFiles } from './file-server/list.js';
import { fileRoute, listRoute } from './file-server/routes.js';
import { autoOption, findingsForFile, reportAndApplyFindings, unusedFlagWarnings } from './findings.js';
import {
  addFormatFlags,
  asAttributes,
  type CliSettings,
  type FormatFlags,
  parseIntegerFlag,
  parseSettingFlags,
  readFlagsFor,
} from './flags.js';
import { startLive } from './live.js';
import { openBrowser } from './open-browser.js';
import { examplesHelp, printMessage, reportFailure, warn } from './terminal.js';

export type ViewFlags = FormatFlags & {
  host: string;
  port: string;
  allowOrigin?: string[];
  open: boolean;
  listen?: string;
  frame?: string;
};

/**
 * Checks a file before the viewer opens, so that an error that the viewer could not fix is reported in the terminal.
 * Returns the command-line settings with any fixes from `--auto`. Settings from the file's name are not included,
 * because the viewer reads the name and guesses formats by itself.
 */
async function checkFile(
  path: string,
  cliSettings: CliSettings,
  flags: ViewFlags,
  frame: number | undefined,
): Promise<CliSettings> {
  const source = await fileSource(path);
  try {
    const fromName = await readHintsFromName(path, source, cliSettings);
    const declared = mergeHints<CliSettings>(fromName.hints, cliSettings);
    const findings = await findingsForFile(source, declared, flags, frame ?? 0);
    const settings = reportAndApplyFindings(cliSettings, findings, flags);
    warn(fromName.notes(settings));
    // The viewer applies a sure layout fix by itself, even if the file does not open without it.
    if (!flags.auto && findings.some((finding) => isLayoutFinding(finding) && finding.sure)) return cliSettings;
    const clip = await openClip(
      source,
      mergeHints(frame === undefined && !hasFormat(declared) ? {} : fromName.hints, settings),
    );
    warn(unusedFlagWarnings(flags, planFrame(clip.format, settings)));
    if (frame !== undefined) await clip.frame(frame);
    warn(clip.warnings);
    return settings;
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
    return cliSettings;
  } finally {
    await source.close();
  }
}

/**
 * Serves `/opening.json`, which the viewer needs in order to open the source and apply findings as the command would.
 * Its `own` key holds the settings that the user typed. `run` differs each time that the command starts, so that an
 * open page can tell when to ask for its source again.
 */
function openingRoute(flags: ViewFlags, more: object = {}): [string, Route] {
  const userSettings = asAttributes(parseSettingFlags(flags));
  return ['/opening.json', jsonRoute({ own: userSettings, auto: flags.auto === true, run: randomUUID(), ...more })];
}

async function serveFiles(
  paths: string[],
  cliSettings: CliSettings,
  flags: ViewFlags,
  frame: number | undefined,
): Promise<SourceRoutes> {
  checkHints(cliSettings);
  if (cliSettings.pixelFormat !== undefined) requireFormat(cliSettings.pixelFormat);
  const list = await listFiles(paths);
  // Only a single file is checked in advance, because one bad file among several must not prevent viewing the others.
  const [path, ...others] = paths;
  const isSingleFile = path && others.length === 0 && (await list.find())?.isExplicit;
  const settings = isSingleFile ? await checkFile(path, cliSettings, flags, frame) : cliSettings;
  const fields = asAttributes(settings);
  const sourceRoute: Route = async (request, response) => {
    const first = await list.find();
    const size = first && (await stat(first.path).catch(() => ({ size: 0 }))).size;
    const file = first ? { kind: 'file', name: first.name, size, url: 'file' } : { kind: 'none' };
    return jsonRoute({ ...file, fields })(request, response);
  };
  return {
    routes: [
      ['/source.json', sourceRoute],
      // `fields` includes the fixes from `--auto`. The viewer starts from `declared`, so that it can list and undo
      // them.
      openingRoute(flags, {
        files: 'files.json',
        frame,
        declared: asAttributes(cliSettings),
        single: Boolean(isSingleFile),
      }),
      ['/files.json', listRoute(list)],
      ['/file', fileRoute(list)],
    ],
  };
}

/**
 * The routes for one source. `/source.json` describes the source to the viewer, and the other routes serve its data.
 */
interface SourceRoutes {
  routes: [string, Route][];
  close?(): void;
}

async function serveSource(
  paths: string[],
  flags: ViewFlags,
  onFatal: (error: unknown) => void,
): Promise<SourceRoutes> {
  const [path] = paths;
  const livePath = paths.find((candidate) => pathKind(candidate) !== 'file');
  if (livePath !== undefined && paths.length > 1) {
    throw new Error(
      `${livePath} is a live source, which is shown alone. Only files and folders can be given together.`,
    );
  }
  const frame = flags.frame === undefined ? undefined : parseIntegerFlag('--frame', flags.frame);
  if (frame !== undefined && (path === undefined || livePath !== undefined)) {
    throw new Error('--frame chooses a frame of a file, and no file was given.');
  }
  const cliSettings = await readFlagsFor(path, flags);
  const live = await startLive(path, flags, cliSettings, onFatal);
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
  if (path !== undefined) return serveFiles(paths, cliSettings, flags, frame);
  if (Object.keys(asAttributes(cliSettings)).length > 0)
    throw new Error('Format flags were given, but no source. Name a file or a device, or - for standard input.');
  return { routes: [['/source.json', jsonRoute({ kind: 'none' })], openingRoute(flags)] };
}

async function viewCommand(paths: string[], flags: ViewFlags): Promise<void> {
  const port = parseIntegerFlag('--port', flags.port, 65535);
  const host = flags.host.replace(/^\[(.*)\]$/, '$1');
  // Node would treat an empty host as every interface.
  if (!host) throw mustBe('bad-option', '--host', 'an address of this machine', flags.host);
  const checkOrigin = originCheck(flags.allowOrigin ?? [], '--allow-origin');
  const page = await pageRoutes(builtFilePath('viewer'));
  const abortController = new AbortController();
  const closeOnAbort = ({ close }: { close?(): void }) => {
    if (abortController.signal.aborted) close?.();
    else abortController.signal.addEventListener('abort', () => close?.());
  };
  const fail = (error: unknown) => {
    reportFailure(error);
    abortController.abort();
  };
  const source = await serveSource(paths, flags, fail);
  closeOnAbort(source);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => abortController.abort());
  const server = await startServer({ host, port, checkOrigin, routes: new Map([...page, ...source.routes]) }).catch(
    fail,
  );
  if (server) closeOnAbort(server);
  if (!server || abortController.signal.aborted) return;

  process.stdout.write(`${server.url}\n`);
  printMessage(...server.remoteUrls.map((url) => `From another machine: ${url}`), 'Press Ctrl-C to stop.');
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
      .description(
        'show files or a live source in the browser; the viewer suggests formats for a file whose format is unknown',
      )
      .argument(
        '[source...]',
        'files and folders, or one live source: a V4L2 device such as /dev/video0, or - for standard input',
      )
      .option('--frame <n>', 'open a file paused at this frame, counted from 0')
      .option(
        '--listen <host:port>',
        'receive frames from v4l2-ctl --stream-to-host; they are lossy unless v4l2-ctl also has --stream-lossless',
      )
      .option(
        '--read-as <format>',
        'interpret a live source as this pixel format, instead of the one that the driver reports',
      )
      .addOption(autoOption())
      .option(
        '--host <address>',
        'the address to serve the viewer on; unless it is a loopback address, the URL includes an access token',
        '127.0.0.1',
      )
      .option('--port <n>', 'the port, or 0 for any', '8363')
      .option(
        '--allow-origin <url>',
        'allow web pages from this origin to read the frames; may be repeated',
        (url, urls: string[] = []) => [...urls, url],
      )
      .option('--no-open', 'print the URL without opening a browser')
      .addHelpText('after', examplesHelp(...VIEW_EXAMPLES))
      .action(viewCommand),
  );
}
