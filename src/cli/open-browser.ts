import { spawn } from 'node:child_process';
import { printMessage } from './terminal.js';

const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ['open'],
  // The usual `start` command would need a shell.
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Opens `url` in the default browser. If that fails, as on a headless machine, it only prints a message. */
export function openBrowser(url: string): void {
  const [program = 'xdg-open', ...args] = OPENERS[process.platform] ?? [];
  const advise = () => printMessage('No browser could be started. Open the URL above in your browser.');
  // The process is detached, so that Ctrl-C does not close a browser that this command started.
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', advise)
    .on('exit', (code) => {
      if (code) advise();
    })
    .unref();
}
