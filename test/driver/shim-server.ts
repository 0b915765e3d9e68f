import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { checkout } from '../support/installed';
import { quote } from './guest';

/** Returns an `env` in which `v4l2-ctl` runs in the guest, and `sent`, the byte count of each streaming run. */
export async function serveShim(guest, folder) {
  const sent = [];
  const server = createServer(async (request, response) => {
    const { args, user, before, env } = await json(request);
    if (before) await guest.sh(before);
    const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    const command = `exec env ${[...variables, 'v4l2-ctl', ...args].map(quote).join(' ')}`;
    const job = guest.start(user ? `exec su ${user} -c ${quote(command)}` : command);
    const index = args.some((arg) => arg.startsWith('--stream-to')) ? sent.push(0) - 1 : -1;
    response.on('close', job.kill).flushHeaders();
    for await (const chunk of job.stdout) {
      if (index >= 0) sent[index] += chunk.length;
      response.write(chunk);
    }
    const { status, stderr } = await job.ended;
    response.addTrailers({ status, stderr: encodeURIComponent(stderr) });
    response.end();
  });
  const [socket, bin] = [join(folder, 'shim'), join(folder, 'bin')];
  await once(server.listen(socket).unref(), 'listening');
  mkdirSync(bin);
  symlinkSync(join(checkout, 'test/driver/shim.js'), join(bin, 'v4l2-ctl'));
  return { sent, env: { PATH: bin + delimiter + process.env.PATH, GUEST_SOCKET: socket } };
}
