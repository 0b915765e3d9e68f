import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { buildImage } from './image';

const PORTS = 10;

export const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Passes a command's output on as it comes, and resolves to what init.sh puts after it. */
function readAnswer(port, mark, stdout) {
  return new Promise((resolve) => {
    let held = Buffer.of();
    port.on('data', function read(chunk) {
      held = Buffer.concat([held, chunk]);
      let end = held.indexOf(mark);
      if (end < 0) {
        // Only what may be the start of a mark is held back.
        end = held.lastIndexOf(mark[0]);
        if (end < 0 || !held.subarray(end).equals(mark.subarray(0, held.length - end))) end = held.length;
      }
      stdout.write(held.subarray(0, end));
      held = held.subarray(end);
      if (held.indexOf(mark, 1) < 0) return;
      port.off('data', read);
      stdout.end();
      const [, status, stderr] = /^(\d+) (.*)$/s.exec(held.subarray(mark.length, -mark.length).toString());
      resolve({ status: Number(status), stderr });
    });
  });
}

/** Boots Debian's kernel under QEMU, with serial ports and no network device. Its files go in `folder`. */
export async function bootGuest(folder) {
  const { kernel, initrd } = buildImage(folder);
  const free = [];
  const path = join(folder, 'ports');
  const server = createServer((port) => free.push(port.on('error', () => {})));
  await once(server.listen(path), 'listening');
  const ports = Array.from({ length: PORTS }, (_, i) => [
    ...['-chardev', `socket,id=port${i},path=${path}`],
    ...['-device', `virtserialport,chardev=port${i}`],
  ]);
  const qemu = spawn('qemu-system-x86_64', [
    ...'-accel tcg -m 512 -nodefaults -nic none -display none -serial stdio -no-reboot'.split(' '),
    ...['-kernel', kernel, '-initrd', initrd, '-append', 'console=ttyS0 quiet panic=-1 mitigations=off'],
    ...['-device', 'virtio-serial-pci', ...ports.flat()],
  ]);
  const kill = () => qemu.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(qemu, 'exit').finally(() => server.close());

  let log = '';
  const timer = setTimeout(kill, 180_000);
  await new Promise((resolve, reject) => {
    for (const output of [qemu.stdout, qemu.stderr]) {
      output.on('data', (more) => {
        log += more;
        if (log.includes('Guest ready')) resolve();
      });
    }
    exited.then(() => reject(new Error(`The guest did not boot:\n${log}`)));
  }).finally(() => clearTimeout(timer));

  const running = new Set();

  /** Starts one line of shell. For `kill` to reach a program, the line must `exec` it. */
  function start(command) {
    const port = free.shift();
    if (!port) throw new Error('Every serial port is in use');
    const [id, mark, stdout] = [randomUUID(), randomUUID(), new PassThrough()];
    const job = {
      stdout,
      ended: readAnswer(port, Buffer.from(`\x01${mark}`), stdout).finally(() => {
        running.delete(job);
        free.push(port);
      }),
      async kill() {
        if (running.has(job)) await sh(`until [ -s /tmp/${id}.pid ]; do :; done; kill $(cat /tmp/${id}.pid); true`);
        await job.ended;
      },
    };
    running.add(job);
    port.write(`${id} ${mark} ${command}\n`);
    return job;
  }

  /** Resolves to what a line of shell prints, and rejects if it fails. */
  async function sh(command) {
    const { stdout, ended } = start(command);
    const [output, { status, stderr }] = await Promise.all([text(stdout), ended]);
    if (status !== 0) throw new Error(`${command} ended with ${status}: ${output}${stderr}`);
    return output;
  }

  return {
    start,
    sh,
    killAll: () => Promise.all([...running].map((job) => job.kill())),
    async close() {
      kill();
      await exited;
    },
  };
}
