#!/usr/bin/env node
// The entry point of the v4l2-canvas command. It registers the subcommands and reports any failure.

import { Command } from 'commander';
import { version } from '../../package.json';
import { addConvert, CONVERT_EXAMPLES } from './convert.js';
import { translateAliases } from './flag-aliases.js';
import { formatsCommand } from './formats.js';
import { addInspect, INSPECT_EXAMPLES } from './inspect.js';
import { examplesHelp, ignoreBrokenPipes, printMessage, reportFailure } from './terminal.js';
import { addView, VIEW_EXAMPLES } from './view.js';

const FORMATS_EXAMPLES = ['formats | grep -i bayer'];

const program = new Command('v4l2-canvas')
  .description('Shows, inspects and converts V4L2 frames from raw dumps, Y4M files and v4l2-ctl stream files.')
  .version(version)
  .configureOutput({ outputError: (text) => printMessage(...text.trimEnd().split('\n')) })
  .addHelpText('after', examplesHelp(...VIEW_EXAMPLES, ...INSPECT_EXAMPLES, ...CONVERT_EXAMPLES, ...FORMATS_EXAMPLES));

addView(program);
addInspect(program);
addConvert(program);
program
  .command('formats')
  .description('list the supported pixel formats and their other names')
  .option('--json', 'print the list as JSON')
  .addHelpText('after', examplesHelp(...FORMATS_EXAMPLES))
  .action(formatsCommand);

ignoreBrokenPipes();
try {
  await program.parseAsync(translateAliases(program, process.argv.slice(2)), { from: 'user' });
} catch (error) {
  reportFailure(error);
}
