import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { beforeAll, expect, test } from 'vitest';
import { backends, useBrowser } from '../support/browser';
import { copyWorkingTree, INSTALL_TIMEOUT, installedPackage, NPM_INSTALL, writeProject } from '../support/installed';
import { oncePerRun } from '../support/once-per-run';
import { bytes, errorOf, frameSource } from '../support/package-frame';
import { run } from '../support/run';

const browser = useBrowser();

beforeAll(installedPackage, INSTALL_TIMEOUT);

const headers = { 'content-security-policy': "default-src 'self' 'wasm-unsafe-eval'" };

/** Opens a page under a policy with neither unsafe-eval nor unsafe-inline. Violations collect in its `violations`. */
async function openStrict(path, html) {
  browser.serve(
    '/violations.js',
    `self.violations = [];
    addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective));`,
  );
  const url = browser.serve(path, `<!doctype html><script src="/violations.js"></script>${html}`, headers);
  return browser.newPage(url, { lib: false });
}

const tag = `<v4l2-canvas src="/frame.raw" pixel-format="YUYV" frame-width="4" frame-height="1" chroma-filter="nearest"></v4l2-canvas>`;

/** Opens a page with the element and this script, and waits until the screen shows the frame. */
async function expectElementShows(name, script) {
  browser.serve('/frame.raw', Buffer.from(bytes));
  browser.serve(`/${name}.js`, script);
  const page = await openStrict(`/${name}.html`, `<script type="module" src="${name}.js"></script><body>${tag}`);
  const box = await (await page.$('v4l2-canvas')).boundingBox();
  expect(box).toMatchObject({ width: 4, height: 1 });
  const onScreen = async () => {
    const { data, channels } = decode(await page.screenshot({ clip: box, captureBeyondViewport: false }));
    return [0, 1, 2, 3].flatMap((x) => [...data.subarray(x * channels, x * channels + 3), 255]);
  };
  await expect.poll(async () => errorOf(await onScreen()), { timeout: 30_000 }).toBeLessThanOrEqual(1);
  return page;
}

async function expectDraws(page, url) {
  for (const backend of backends) {
    const data = await page.evaluate(`load('${url}').then(async ({ createRenderer }) => {
      const renderer = await createRenderer(document.createElement('canvas'), { backend: '${backend}' });
      renderer.draw(${frameSource}, { chromaFilter: 'nearest' });
      const { data } = await renderer.readPixels();
      renderer.destroy();
      return [...data];
    })`);
    expect(errorOf(data), backend).toBeLessThanOrEqual(1);
  }
  expect(await page.evaluate('violations')).toEqual([]);
}

async function expectPackageDraws(name, packageFolder) {
  const dist = join(packageFolder, 'dist');
  for (const file of readdirSync(dist).filter((file) => file.endsWith('.js'))) {
    browser.serve(`/${name}/${file}`, readFileSync(join(dist, file)));
  }
  await expectDraws(await openStrict(`/${name}/index.html`, ''), `/${name}/index.js`);
}

test('installed from a tarball, it draws', async () => {
  await expectPackageDraws('tarball', (await installedPackage()).packageFolder);
});

test('installed from a git URL, it has the same files and draws', { timeout: INSTALL_TIMEOUT }, async () => {
  const folder = await oncePerRun('git', async (folder) => {
    const source = join(folder, 'source');
    await copyWorkingTree(source);
    // For the second npm, which installs the clone's dependencies. The one script that runs is the package's own prepare.
    writeFileSync(join(source, '.npmrc'), 'ignore-scripts=true\nprefer-offline=true\n');
    const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    const git = (...args) => run(source, 'git', [...settings.flatMap((setting) => ['-c', setting]), ...args]);
    await git('init');
    await git('add', '.');
    await git('commit', '-m', 'Copy the working tree');
    const url = `git+${pathToFileURL(source)}`;
    await run(writeProject(join(folder, 'project')), 'npm', [...NPM_INSTALL, '--ignore-scripts=false', url]);
  });
  const packageFolder = join(folder, 'project/node_modules/v4l2-canvas');
  // A chunk's name ends in a hash that can depend on where it was built.
  const files = (root) =>
    readdirSync(root, { recursive: true })
      .map((file) => file.replace(/-[\w-]{8}\.js$/, ''))
      .sort();
  expect(files(packageFolder)).toEqual(files((await installedPackage()).packageFolder));
  await expectPackageDraws('git', packageFolder);
});

test('the single file works alone, from a plain script tag', async () => {
  const { packageFolder } = await installedPackage();
  const page = await expectElementShows('single', readFileSync(join(packageFolder, 'dist/v4l2-canvas.js')));
  await expectDraws(page, '/single.js');
});
