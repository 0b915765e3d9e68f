import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { checkout } from '../support/installed';

const cache = join(checkout, 'node_modules/.cache/v4l2-canvas-driver');
const run = (program, args, options) => execFileSync(program, args, { maxBuffer: 2 ** 28, ...options });
const which = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

function checkTools() {
  const missing = ['qemu-system-x86_64', 'v4l2-ctl', 'xz', 'stdbuf', 'apt-get', 'dpkg'].filter((name) => !which(name));
  if (missing.length === 0 && process.arch === 'x64') return;
  throw new Error(
    `The driver test needs Debian 12 on amd64${missing.length ? `, and lacks ${missing.join(', ')}` : ''}. ` +
      'Run: sudo apt-get install --no-install-recommends qemu-system-x86 v4l-utils xz-utils',
  );
}

function kernelPackage() {
  const pattern = '^linux-image-6\\.12\\.[0-9]+\\+deb1[23]-amd64$';
  const newest = (names) =>
    names
      .filter((name) => new RegExp(pattern).test(name))
      .sort(new Intl.Collator('en', { numeric: true }).compare)
      .at(-1);
  const name =
    process.env.KERNEL_PKG ??
    newest(readdirSync(cache)) ??
    newest(String(run('apt-cache', ['search', '--names-only', pattern])).split(/\s/));
  if (!name) throw new Error('apt knows no Linux 6.12 image. Run sudo apt-get update, or name one in KERNEL_PKG.');
  return name;
}

/** Downloads and unpacks a Debian package, once. Nothing is installed. */
function unpacked(name) {
  const folder = join(cache, name);
  if (existsSync(folder)) return folder;
  const cwd = mkdtempSync(join(cache, 'part-'));
  try {
    run('apt-get', ['download', name], { cwd });
    run('dpkg', ['-x', readdirSync(cwd)[0], 'files'], { cwd });
    renameSync(join(cwd, 'files'), folder);
  } finally {
    rmSync(cwd, { recursive: true });
  }
  return folder;
}

/** Makes the guest's files in `folder`: busybox, the host's `v4l2-ctl`, and `vivid` with the modules that it needs. */
export function buildImage(folder) {
  checkTools();
  mkdirSync(cache, { recursive: true });
  const kernel = unpacked(kernelPackage());
  const kernelFiles = String(run('find', [kernel, '-type', 'f'])).split('\n');
  const busybox = ['bin', 'usr/bin'].map((bin) => join(unpacked('busybox-static'), bin, 'busybox')).find(existsSync);

  const root = join(folder, 'root');
  for (const name of ['bin', 'dev', 'etc', 'mod', 'proc', 'sys', 'tmp'])
    mkdirSync(join(root, name), { recursive: true });
  const add = (from, to = from) => cpSync(from, join(root, to), { dereference: true });
  add(busybox, 'bin/busybox');
  add(which('v4l2-ctl'), 'bin/v4l2-ctl');
  add(join(checkout, 'test/driver/init.sh'), 'init');
  for (const library of String(run('ldd', [which('v4l2-ctl')])).match(/\/\S+/g)) add(library);
  // What stdbuf preloads, at the same path, so that the shim need only pass on the environment.
  add(String(run('stdbuf', ['-o0', 'printenv', 'LD_PRELOAD'])).trim());
  writeFileSync(join(root, 'etc/passwd'), 'root:x:0:0::/:/bin/sh\nuser:x:1000:1000::/:/bin/sh\n');

  const order = new Set();
  function addModule(name) {
    if (order.has(name)) return;
    const file = kernelFiles.find((path) => basename(path).replaceAll('-', '_').startsWith(`${name}.ko`));
    const bytes = run('xz', ['-dcf', file]);
    writeFileSync(join(root, `mod/${name}.ko`), bytes);
    const [, depends] = /\0depends=([^\0]*)/.exec(bytes.toString('latin1'));
    for (const other of depends.split(',').filter(Boolean)) addModule(other.replaceAll('-', '_'));
    order.add(name);
  }
  addModule('vivid');
  order.delete('vivid');
  writeFileSync(join(root, 'mod/order'), [...order].join('\n'));

  const initrd = join(folder, 'initrd');
  const input = run('find', ['.'], { cwd: root });
  writeFileSync(initrd, run(busybox, ['cpio', '-o', '-H', 'newc'], { cwd: root, input, stdio: 'pipe' }));
  return { kernel: kernelFiles.find((path) => path.includes('/boot/vmlinuz-')), initrd };
}
