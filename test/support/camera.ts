import { chmodSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { watch } from './bridge';
import { folderWith, useCommand } from './command';
import { vividFile } from './vivid';

const standIn = readFileSync(new URL('./stand-in-v4l2-ctl.cjs', import.meta.url));
const LIST = String(Buffer.from(vividFile('text/single-planar.list-formats-ext.txt')));

function camera({ start, view }, device) {
  const folder = folderWith({ 'v4l2-ctl': `#!${process.execPath}\n${standIn}`, calls: '' });
  const at = (name) => join(folder, name);
  chmodSync(at('v4l2-ctl'), 0o755);
  function become({ bytes = '', ...rest }) {
    writeFileSync(at('stream'), bytes);
    writeFileSync(at('part'), JSON.stringify({ list: LIST, stream: 'stream', ...rest }));
    renameSync(at('part'), at('device.json'));
  }
  become(device);
  const env = { PATH: folder + delimiter + process.env.PATH };
  const calls = () => readFileSync(at('calls'), 'utf8').split('\n').filter(Boolean).map(JSON.parse);
  return {
    at,
    become,
    calls,
    /** Has the stream that is running write these bytes too. */
    send(bytes) {
      writeFileSync(at('part'), bytes);
      renameSync(at('part'), at('more'));
    },
    runs: () => calls().filter(({ args }) => args.includes('--stream-to-hdr=-')).length,
    sets: () => calls().flatMap(({ args }) => args.filter((arg) => arg.startsWith('--set'))),
    streamer: () => calls().find(({ args }) => args.includes('--stream-mmap')),
    start: (args, path = env.PATH) => start(folder, ['view', '--no-open', '--port', '0', ...args], { PATH: path }),
    async view(args = '/dev/video0', path = env.PATH) {
      const bridge = await view(folder, `--no-open ${args}`, { PATH: path });
      return { ...bridge, stream: await watch(bridge.url), stop: () => bridge.child.kill('SIGINT') && bridge.stderr };
    },
  };
}

/** Call at the top level of a test file. Gives a function that makes a folder in which `v4l2-ctl` plays a device. */
export function useCamera() {
  const command = useCommand();
  return (device) => camera(command, device);
}
