// npm run bench -- [--stack NAME] [--only SECTION] [--case NAME [--size 4K] [--view WxH]] [--rounds N] [--page] [PNG…]

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { here, launch, servePage } from './harness.js';

const STACKS = {
  swiftshader: { stack: 'swiftshader', driver: /swiftshader/i },
  llvmpipe: { stack: 'chromium-llvmpipe', driver: /llvmpipe/i },
  firefox: { stack: 'firefox', driver: /llvmpipe/i, sections: ['cpu', 'small', 'wall'] },
};

const many = { type: 'string', multiple: true };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    stack: many,
    only: many,
    case: many,
    size: { type: 'string', default: '1080p' },
    view: { type: 'string' },
    rounds: { type: 'string', default: '15' },
    page: { type: 'boolean' },
  },
});

/** Over all the browser's processes, on Linux. */
async function residentBytes(browser) {
  const { processInfo } = await (await browser.target().createCDPSession()).send('SystemInfo.getProcessInfo');
  const kilobytes = (id) => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1]);
  return process.platform === 'linux' ? processInfo.reduce((sum, { id }) => sum + 1024 * kilobytes(id), 0) : undefined;
}

async function runOn(name, url) {
  if (!Object.hasOwn(STACKS, name))
    throw new Error(`--stack must be one of ${Object.keys(STACKS).join(', ')}; got '${name}'.`);
  if (name === 'firefox' && process.platform === 'linux' && !process.env.DISPLAY) {
    // Headless Firefox has no GL.
    const rest = process.argv.slice(2).filter((arg, i, all) => !arg.startsWith('--stack') && all[i - 1] !== '--stack');
    execFileSync('xvfb-run', ['-a', ...process.argv.slice(0, 2), '--stack', name, ...rest], { stdio: 'inherit' });
    return;
  }
  const { stack, driver, sections } = STACKS[name];
  const browser = await launch(stack);
  try {
    const page = await browser.newPage();
    await page.exposeFunction('residentBytes', () => residentBytes(browser));
    await page.goto(url);
    const [gpu, all] = await page.evaluate(() => [bench.describeGpu(), bench.sections]);
    if (!driver.test(gpu))
      throw new Error(`Asked for ${name}, the browser gave ${gpu}. See .ci/run for the packages needed.`);
    console.log(`## ${gpu}\n`);
    const options = {
      rounds: Number(values.rounds),
      cases: values.case,
      size: values.size,
      view: values.view?.split('x').map(Number),
    };
    for (const section of values.case ? ['compare'] : (values.only ?? sections ?? all)) {
      if (!values.case && !all.includes(section))
        throw new Error(`--only must be one of ${all.join(', ')}; got '${section}'.`);
      // A fresh page each, so that one section's contexts and garbage are not the next one's load.
      await page.goto(url);
      if (positionals.length > 0) await (await page.$('input')).uploadFile(...positionals);
      console.log(await page.evaluate((section, options) => bench.run(section, options), section, options));
    }
  } finally {
    await browser.close();
  }
}

for (const path of positionals) readFileSync(path);
const server = await servePage(here('speed'), { open: values.page });
if (values.page) {
  console.log(`${server.url}\nPress Ctrl-C to stop.`);
} else {
  try {
    for (const stack of values.stack ?? Object.keys(STACKS)) await runOn(stack, server.url);
  } finally {
    await server.close();
  }
}
