import { spawn } from 'node:child_process';
import { say } from './terminal.js';

const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ['open'],
  // `start` would need a shell.
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Asks the desktop to open `url`. There may be none, which is no failure. */
export function openBrowser(url: string): void {
  const [program = 'xdg-open', ...args] = OPENERS[process.platform] ?? [];
  const advise = () => say('No browser could be opened: open that URL yourself.');
  // Detached, so that Ctrl-C does not close a browser that this started.
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', advise)
    .on('exit', (code) => code && advise())
    .unref();
}
