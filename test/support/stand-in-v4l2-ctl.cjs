// Plays v4l2-ctl 1.22 from recordings. What the device is like is in device.json, in the working directory.
// A stream that is running also writes whatever is put in the file `more`.
const { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } = require('node:fs');

const args = process.argv.slice(2);
const device = JSON.parse(readFileSync('device.json', 'utf8'));
const option = (name) => args.find((arg) => arg.startsWith(name));
appendFileSync('calls', `${JSON.stringify({ args, pid: process.pid, buffering: process.env._STDBUF_O })}\n`);

function stream() {
  process.on('SIGTERM', () => device.stubborn || process.exit(1));
  process.stdout.on('error', () => device.stubborn || process.exit(1));
  process.stderr
    .on('error', () => {})
    .write('<'.repeat(device.chatter ?? 1) + ((option('--verbose') && device.remarks) || ''), () => {
      if (!device.noSignal) process.stdout.write(readFileSync(device.stream));
    });
  setInterval(() => {
    if (!existsSync('device.json')) process.exit(1);
    if (existsSync('more')) {
      const more = readFileSync('more');
      rmSync('more');
      process.stdout.write(more);
    }
    if (!JSON.parse(readFileSync('device.json', 'utf8')).fault) return;
    process.stderr.write('VIDIOC_DQBUF: failed: No such device\n', () => process.exit(0));
  }, 50);
}

if (device.fault) {
  console.error(device.fault);
  process.exitCode = 1;
} else if (option('--list-formats')) {
  console.log(device.list);
} else if (option('--get-fmt-video')) {
  console.log((!existsSync('was-set') && device.formatUntilSet) || device.format);
} else if (option('--set-fmt-video')) {
  writeFileSync('was-set', '');
} else if (option('--set-parm')) {
  if (device.rate) console.log(`Frame rate set to ${device.rate.toFixed(3)} fps`);
  else console.log('VIDIOC_S_PARM: failed: Inappropriate ioctl for device');
} else if (option('--query-dv-timings')) {
  const [width, height] = device.signal ?? [0, 0];
  if (!width) console.log('VIDIOC_QUERY_DV_TIMINGS: failed: Inappropriate ioctl for device');
  console.log(`\tActive width: ${width}\n\tActive height: ${height}`);
} else if (option('--stream-mmap')) {
  // As the real one does, it ends with status 0 when refused, and says nothing if its frames go to standard output.
  if (!device.refusal) stream();
  else if (!option('--stream-to')) console.error(`\t\t${device.refusal}`);
} else {
  console.log(device.selection ?? 'VIDIOC_G_SELECTION: failed: Inappropriate ioctl for device');
  process.exitCode = device.selection ? 0 : 255;
}
