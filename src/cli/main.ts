#!/usr/bin/env node
import { Command } from 'commander';
import { version } from '../../package.json';
import { addConvert, CONVERT_EXAMPLES } from './convert.js';
import { inOwnWords } from './flag-aliases.js';
import { formatsCommand } from './formats.js';
import { addInspect, INSPECT_EXAMPLES } from './inspect.js';
import { examples, reportFailure, say, survivePipes } from './terminal.js';
import { addView, VIEW_EXAMPLES } from './view.js';

const FORMATS_EXAMPLES = ['formats | grep -i bayer'];

const program = new Command('v4l2-canvas')
  .description('Shows, inspects and converts raw V4L2 frames: plain dumps, Y4M, and the stream files of v4l2-ctl.')
  .version(version)
  .configureOutput({ outputError: (text) => say(...text.trimEnd().split('\n')) })
  .addHelpText('after', examples(...VIEW_EXAMPLES, ...INSPECT_EXAMPLES, ...CONVERT_EXAMPLES, ...FORMATS_EXAMPLES));

addView(program);
addInspect(program);
addConvert(program);
program
  .command('formats')
  .description('list the pixel formats')
  .option('--json', 'as JSON')
  .addHelpText('after', examples(...FORMATS_EXAMPLES))
  .action(formatsCommand);

survivePipes();
try {
  await program.parseAsync(inOwnWords(program, process.argv.slice(2)), { from: 'user' });
} catch (error) {
  reportFailure(error);
}
