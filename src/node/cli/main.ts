#!/usr/bin/env node
import { Command, Option } from 'commander';
import { version } from '../../../package.json';
import { convertCommand } from './convert.js';
import { addFormatFlags } from './flags.js';
import { formatsCommand } from './formats.js';
import { READ_AS_IS_LIVE } from './live.js';
import { reportFailure, say, survivePipes } from './terminal.js';
import { viewCommand } from './view.js';

const VIEW_EXAMPLES = [
  'view capture.raw',
  'view capture.raw --format NV12 --size 1920x1080 --stride 2048',
  'view clip.y4m --no-open --port 0',
  'view /dev/video0 --format YUYV --size 1280x720',
  'view /dev/video0 --read-as BGR24 --frame-rate 30',
  'view --listen 0.0.0.0:8362    # on the board: v4l2-ctl --stream-mmap --stream-lossless --stream-to-host THIS-HOST',
  'view - --format NV12 --size 1920x1080 < pipe',
];
const CONVERT_EXAMPLES = [
  'convert capture.raw -o frame.png --format YUYV --size 640x480',
  'convert capture.raw -o frame.png --format-from format.txt --frame 30',
  'convert cam_1920x1080_nv12.yuv -o frame.png --colorspace rec709',
];
const FORMATS_EXAMPLES = ['formats | grep -i bayer'];

const examples = (...lines: string[]) => `\nExamples:\n${lines.map((line) => `  v4l2-canvas ${line}`).join('\n')}`;

const program = new Command('v4l2-canvas')
  .description('Shows and converts raw V4L2 frames: plain dumps, Y4M, and the stream files of v4l2-ctl.')
  .version(version)
  .configureOutput({ outputError: (text) => say(...text.trimEnd().split('\n')) })
  .addHelpText('after', examples(...VIEW_EXAMPLES, ...CONVERT_EXAMPLES, ...FORMATS_EXAMPLES));

addFormatFlags(
  program
    .command('view')
    .description('show a file or a live source in the browser; for a file of no known format, the page offers guesses')
    .argument('[source]', 'a file, a V4L2 device such as /dev/video0, or - for standard input')
    .option(
      '--listen <host:port>',
      'receive v4l2-ctl --stream-to-host … --stream-lossless (1.14 lacks that flag, and needs none)',
    )
    .option('--read-as <format>', 'for a live source: draw the bytes as this format, whatever the driver calls them')
    .option('--host <address>', 'where to serve the page; off loopback, the URL holds a token', '127.0.0.1')
    .option('--port <n>', '0 picks a free one', '8363')
    .option('--allow-origin <url>', "let this site's pages read the frames; repeatable", (url, urls: string[] = []) => [
      ...urls,
      url,
    ])
    .option('--no-open', 'only print the URL')
    .addHelpText('after', examples(...VIEW_EXAMPLES))
    .action(viewCommand),
);

addFormatFlags(
  program
    .command('convert')
    .description('write one frame as a PNG, with no browser')
    .argument('<file>', 'the file to read')
    .requiredOption('-o, --output <png>', 'the file to write; - is standard output')
    .option('--frame <n>', 'which frame, from 0', '0')
    .addOption(new Option('--read-as <format>').hideHelp())
    .on('option:read-as', () => program.error(`error: ${READ_AS_IS_LIVE}`))
    .addHelpText('after', examples(...CONVERT_EXAMPLES))
    .action(convertCommand),
  ['backend', 'frameRate'],
);

program
  .command('formats')
  .description('list the pixel formats')
  .option('--json', 'as JSON')
  .addHelpText('after', examples(...FORMATS_EXAMPLES))
  .action(formatsCommand);

survivePipes();
program.parseAsync().catch(reportFailure);
