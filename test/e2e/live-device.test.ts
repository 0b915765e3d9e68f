import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { poll } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { useCamera } from '../support/camera';
import { folderWith } from '../support/command';
import { expectRows } from '../support/expect-rows';
import { formatText, hdrBuffer } from '../support/recordings';
import { vividFile, vividRows } from '../support/vivid';

const browser = useBrowser();
const camera = useCamera();

const bytesOf = (name) => Buffer.from(vividFile(name));
const textOf = (name) => String(bytesOf(name));
const eventually = (check) => vi.waitFor(check, { timeout: 30_000 });
const word = (number) => Buffer.from(number.toString(16).padStart(8, '0'), 'hex');
/** One buffer as `--stream-to-hdr` writes it. */
const buffer = (bytes, declaredLength = bytes.length) =>
  Buffer.concat([Buffer.from('rdhV'), word(declaredLength), bytes]);

const YUYV = { format: textOf('stream/YUYV.txt'), bytes: bytesOf('stream/YUYV.hdr.bin') };
const NM12 = { format: textOf('stream/NM12-128x96.txt'), bytes: bytesOf('stream/NM12-128x96.hdr.bin') };
const MJPG = YUYV.format.replace(/'YUYV'.*/, "'MJPG' (Motion-JPEG)").replace(': 640', ': 0');
const lastOfThree = (name) => bytesOf(name).subarray((bytesOf(name).length * 2) / 3);

const expectBytes = (stream, bytes) => eventually(() => expect(stream.last?.bytes.equals(bytes)).toBe(true));

test('the browser shows what the driver granted, and the terminal says how that differs', async () => {
  const device = camera({
    format: textOf('padded/RGB3-bpl320.txt'),
    bytes: buffer(bytesOf('padded/RGB3-bpl320.raw')),
    chatter: 2 ** 22,
  });
  const { url, stop } = await device.view('/dev/video0 --format nv12 --size 101x77 --stride 128');
  const page = await browser.newPage(url, { lib: false });
  await eventually(async () => {
    const pixels = await page.evaluate(async () => {
      const { width, height, data } = await document.querySelector('v4l2-canvas').readPixels();
      return { width, height, data: [...data] };
    });
    expectRows(pixels, vividRows('detail/RGB3.raw'), 0);
  });
  expect(device.sets()).toEqual(['--set-fmt-video=width=101,height=77,pixelformat=NV12,bytesperline=128']);
  expect(await stop()).toMatch(/format RGB24, not NV12.*\n.*size 100×76, not 101×77.*\n.*stride 320, not 128/);
});

test('when the device goes, the state says why, and it comes back in its new format', async () => {
  const device = camera(YUYV);
  const { stream } = await device.view();
  await expectBytes(stream, lastOfThree('stream/YUYV.raw'));
  device.become({ fault: 'Cannot open device /dev/video0, exiting.' });
  await eventually(() => expect(stream.status?.message).toMatch(/video0 is not there.*Trying again/));
  device.become(NM12);
  await expectBytes(stream, lastOfThree('stream/NM12-128x96.raw'));
  expect(stream.last).toMatchObject({ format: { pixelFormat: 'NV12M' }, sizes: [12288, 6144] });
  expect(stream.status.state).toBe('live');
  expect(device.sets()).toEqual([]);
});

const grey = (width, ...levels) => ({
  format: formatText('GREY', width, 2, [[2 * width, width]]),
  bytes: Buffer.concat(levels.map((level) => hdrBuffer(Buffer.alloc(2 * width, level)))),
});

test.each([
  ['goes silent', () => {}],
  ['sends longer buffers', (device) => device.send(grey(8, 9).bytes)],
])('a device that changes its format and %s is started again', async (_, then) => {
  const device = camera(grey(4, 1));
  const { stream, stop } = await device.view();
  await expectBytes(stream, Buffer.alloc(8, 1));
  device.become(grey(8, 2));
  then(device);
  await expectBytes(stream, Buffer.alloc(16, 2));
  expect(stream.last).toMatchObject({ sequence: 1, format: { width: 8 } });
  expect(device.runs()).toBe(2);
  expect(await stop()).toMatch(/format has changed.*\nReceiving GREY 8×2/);
});

test("a receiver takes a new signal's timings before its format is set", async () => {
  const device = camera({ ...grey(4, 1), signal: [4, 2] });
  const { stream } = await device.view('/dev/video0 --format GREY');
  await expectBytes(stream, Buffer.alloc(8, 1));
  device.become({ ...grey(4, 2), signal: [8, 2] });
  await expectBytes(stream, Buffer.alloc(8, 2));
  const start = ['--set-dv-bt-timings=query', '--set-fmt-video=pixelformat=GREY'];
  expect(device.sets().slice(0, 4)).toEqual([...start, ...start]);
});

test('a short buffer costs no restart, and dropped buffers are reported', async () => {
  const remarks = 'cap dqbuf: 0 seq:      0 bytesused: 8 ts: 1.000000 (error, ts-monotonic, ts-src-eof)\n';
  const device = camera({ ...grey(4, 1), remarks: remarks + remarks });
  const { stream, stop } = await device.view();
  device.send(Buffer.concat([grey(2, 7).bytes, grey(4, 2).bytes]));
  await expectBytes(stream, Buffer.alloc(8, 2));
  expect(device.runs()).toBe(1);
  expect((await stop()).match(/flags buffers as errors/g)).toHaveLength(1);
});

test.each([
  [29.97, []],
  [15, [expect.stringMatching(/granted the frame rate 15, not 29.97/)]],
  [undefined, [expect.stringMatching(/did not take the frame rate 29.97: Inappropriate ioctl/)]],
])('the frame rate is asked for after the format, and the driver grants %s', async (rate, warnings) => {
  const device = camera({ ...grey(4, 1), rate });
  const { stop } = await device.view('/dev/video0 --size 4x2 --frame-rate 30000/1001');
  // A call is logged as it starts, so only the stream shows that the last one has answered.
  await poll(device.runs).toBe(1);
  expect(device.sets()).toEqual(['--set-fmt-video=width=4,height=2', '--set-parm=29.97']);
  expect((await stop()).match(/warning.*/g) ?? []).toEqual(warnings);
});

test.each([
  [720, 59 / 54],
  [768, undefined],
])('the pixel aspect of PAL that is captured %i wide', async (width, aspect) => {
  const { stream } = await camera({
    format: formatText('GREY', width, 576, [[width * 576, width]]),
    selection:
      'Crop Capability Video Capture:\n\tDefault     : Left 0, Top 0, Width 720, Height 576\n\tPixel Aspect: 54/59',
    bytes: hdrBuffer(Buffer.alloc(width * 576)),
  }).view();
  await eventually(() => expect(stream.last).toBeDefined());
  expect(stream.last.format.pixelAspect).toBe(aspect);
});

test('a compressed format gives way to a raw one, by its index if the fourcc is awkward', async () => {
  const device = camera({
    list: "\t[0]: 'MJPG' (Motion-JPEG, compressed)\n\t[1]: 'Y16 -BE' (16-bit Greyscale BE)",
    formatUntilSet: MJPG,
    format: YUYV.format.replace("'YUYV'", "'Y16 -BE'"),
    bytes: YUYV.bytes,
  });
  const { stop } = await device.view('/dev/video0 --format NV12');
  await poll(device.runs).toBe(1);
  expect(await stop()).toMatch(/does not offer NV12. It offers MJPG, Y16_BE.\n.*set to MJPG.*Using Y16_BE instead/);
  expect(device.sets()).toEqual(['--set-fmt-video=pixelformat=1']);
});

test.each([
  ['padding', undefined, 76],
  ['all but the compose rectangle', 'Selection Video Capture: compose, Left 0, Top 0, Width 100, Height 40', 40],
])('v4l2-ctl may strip %s', async (_, selection, height) => {
  const rows = bytesOf('detail/YUYV.raw').subarray(0, 200 * height);
  const bytes = Buffer.concat([buffer(Buffer.alloc(rows.length), 256 * 76), buffer(rows, 256 * 76)]);
  const { stream } = await camera({ format: textOf('padded/YUYV-bpl256.txt'), selection, bytes }).view();
  await expectBytes(stream, rows);
  expect(stream.last.format).toMatchObject({ width: 100, height });
  expect(stream.last.format).not.toHaveProperty('bytesPerLine');
});

test('text and short buffers are skipped, with no stdbuf, through a link to a device', async () => {
  const field = bytesOf('fields/YUYV-alternate.raw').subarray(0, 9600);
  const bytes = Buffer.concat([Buffer.from('New timings found\n'), buffer(field.subarray(0, 99)), buffer(field)]);
  const device = camera({ format: textOf('fields/YUYV-alternate.txt'), bytes });
  symlinkSync('/dev/null', device.at('--all'));
  symlinkSync(process.execPath, device.at('node'));
  const { stream, stop } = await device.view('-- --all', device.at(''));
  await expectBytes(stream, field);
  expect(stream.last.format).toMatchObject({ field: 'alternate', colorspace: 'smpte170m' });
  expect(device.streamer().args.slice(0, 2)).toEqual(['--device', expect.stringMatching(/^\/.*\/--all$/)]);
  expect(await stop()).toMatch(/fields alternate.*\n.*too short/);
});

test.each([
  [{ fault: 'Failed to open /dev/video0: Permission denied' }, /denied.*usermod -aG video/],
  [{ fault: 'Cannot open device /dev/video0, exiting.' }, /not there.*--list-devices/],
  [{ fault: 'VIDIOC_G_FMT: failed: Invalid argument' }, /not a video capture device.*--list-devices/],
  [{ fault: 'Something \x1b[2Jnew' }, /status 1 on \/dev\/video0, saying "Something \\u001b\[2Jnew"/],
  [{ ...YUYV, refusal: 'VIDIOC_REQBUFS returned -1 (Device or resource busy)' }, /busy.*fuser -v \/dev\/video0/],
  ...['Operation not permitted', 'No such device or address', 'No such device', 'Invalid argument', 'Broken pipe'].map(
    (cause) => [
      { ...YUYV, refusal: `VIDIOC_STREAMON returned -1 (${cause})` },
      // A fault that takes over three seconds to show follows the message about waiting for a frame.
      new RegExp(`^error: /dev/video0 would not start streaming \\(${cause}\\).*pipeline.*media-ctl`, 'm'),
    ],
  ),
  [{ ...YUYV, refusal: 'VIDIOC_STREAMON returned -1 (No space left on device)' }, /too little bandwidth/],
  [{ fault: 'VIDIOC_G_FMT: failed: Permission denied' }, /saying "VIDIOC_G_FMT: failed: Permission denied"/],
  [{ format: formatText('ABCD', 4, 2, [[8, 4]]), list: "\t[0]: 'ABCD' (Odd)" }, /offers ABCD.*--read-as/],
  [{ ...YUYV, bytes: Buffer.concat(Array(40).fill(buffer(Buffer.alloc(9)))) }, /have 9 bytes.*needs/],
  [{ format: MJPG, list: "\t[0]: 'MJPG' (Motion-JPEG, compressed)" }, /no raw format: it offers MJPG.*FFmpeg/],
  [{ ...YUYV, bytes: buffer(Buffer.alloc(2 ** 17), 2 ** 32 - 1) }, /4294967295/],
])('a fault at the start ends the command: %#', async (device, message) => {
  const { status, stderr } = camera(device).start(['/dev/video0']);
  expect([await status, await stderr]).toEqual([1, expect.stringMatching(message)]);
});

test('a missing v4l2-ctl is named', async () => {
  const PATH = folderWith();
  symlinkSync(process.execPath, join(PATH, 'node'));
  const { status, stderr } = camera(YUYV).start(['/dev/video0'], PATH);
  expect([await status, await stderr]).toEqual([1, expect.stringMatching(/v4l2-ctl was not found.*install v4l-utils/)]);
});

test("the user's text never reaches v4l2-ctl", async () => {
  const device = camera(YUYV);
  const flags = [
    '--format=YUYV,field=top',
    '--field=top,width=1',
    '--stride=1.5',
    '--size=0x1',
    '--format=MJPG',
    '--frame-rate=1,x',
    '--frame-rate=0',
    '--read-as=MJPG',
  ];
  const statuses = await Promise.all(flags.map((flag) => device.start(['/dev/video0', flag]).status));
  expect([statuses, device.calls()]).toEqual([flags.map(() => 1), []]);
});

test.each([
  ['SIGINT', false],
  ['SIGTERM', false],
  ['SIGTERM', true],
])('%s ends a child that ignores SIGTERM (before any frame: %s)', async (signal, noSignal) => {
  const device = camera({ ...YUYV, stubborn: true, noSignal });
  const { child, status } = noSignal ? device.start(['/dev/video0']) : await device.view();
  const { pid, buffering } = await vi.waitUntil(device.streamer, 30_000);
  expect(buffering).toBe('0');
  child.kill(signal);
  expect(await status).toBe(0);
  // An orphan stays a zombie where nothing reaps it.
  const state = () => (existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/stat`, 'utf8') : ') Z');
  await eventually(() => expect(state()).toMatch(/\) Z/));
});

test('a named pipe and /dev/stdin are read as pipes, and /dev/shm holds files', async () => {
  const device = camera(YUYV);
  execFileSync('mkfifo', [device.at('pipe'), device.at('idle')]);
  const [named, stdin, idle] = await Promise.all(
    ['pipe', '/dev/stdin', 'idle'].map((path) => device.view(`${path} --format GREY --size 5x2`)),
  );
  await writeFile(device.at('pipe'), '0123456789');
  stdin.child.stdin.end('9876543210');
  await expectBytes(named.stream, Buffer.from('0123456789'));
  await expectBytes(stdin.stream, Buffer.from('9876543210'));
  await idle.stop();
  expect(await idle.status).toBe(0);
  expect(await device.start(['/dev/shm/v4l2-canvas-absent.raw']).stderr).toMatch(/no such file/);
  expect(device.calls()).toEqual([]);
});
