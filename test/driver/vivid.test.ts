import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openClip } from '../../src/readers/clip';
import { FOURCCS } from '../fixtures/fwht/cases';
import { watch } from '../support/bridge';
import { useBrowser } from '../support/browser';
import { useCommand } from '../support/command';
import { expectRows, rowsOf } from '../support/expect-rows';
import { largestError } from '../support/fwht';
import { inMemory } from '../support/recordings';
import { vividRows } from '../support/vivid';
import { YUV_TOLERANCE } from '../support/vivid-model';
import { bootGuest } from './guest';
import { serveShim } from './shim-server';

const folder = mkdtempSync(join(tmpdir(), 'v4l2-canvas-driver-'));
let guest = null;
let shim = null;

beforeAll(async () => {
  guest = await bootGuest(folder);
  shim = await serveShim(guest, folder);
  console.log(await guest.sh('uname -r; v4l2-ctl --version'));
});
afterEach(() => guest?.killAll());
afterAll(async () => {
  await guest?.close();
  rmSync(folder, { recursive: true, force: true });
});

const browser = useBrowser();
const command = useCommand();

const [SINGLE, MULTI] = [1, 2];
const [TV, HDMI] = ['-i 2 -s ntsc', '-i 3 --set-dv-bt-timings=index=0'];
/** The driver's `ccs_cap_mode`. */
const [FIXED, SCALER, COMPOSER, CROPPER, COMPOSER_ONLY, ALL_THREE] = [0, 4, 6, 5, 2, 7];
const PLAIN_BARS = '-c test_pattern=1,osd_text_mode=2';

/** A fresh driver: /dev/video0 captures 100% colour bars, and /dev/video1 is an output. */
async function load(api, mode, ...settings) {
  const options = `multiplanar=${api} ccs_cap_mode=${mode} node_types=0x101 vid_cap_nr=0 vid_out_nr=1`;
  const steps = [...settings, PLAIN_BARS].map((setting) => `v4l2-ctl ${setting}`);
  await guest.sh(['rmmod vivid; true', `insmod /mod/vivid.ko ${options}`, ...steps].join(' && '));
}

/** Starts the bridge, and watches it from a browser and from a plain client. */
async function show(args) {
  const bridge = await command.view(folder, `--no-open ${args}`.trim(), shim.env);
  const page = await browser.newPage(bridge.url, { lib: false });
  const stop = () => bridge.child.kill('SIGINT') && bridge.stderr;
  return { ...bridge, page, stop, stream: await watch(bridge.url) };
}

async function expectShown(page, rows, tolerance) {
  await vi.waitFor(
    async () => {
      const pixels = await page.evaluate(async () => {
        const { width, height, data } = await document.querySelector('v4l2-canvas').readPixels();
        return { width, height, data: [...data] };
      });
      expectRows(pixels, rows, tolerance);
    },
    { timeout: 20_000, interval: 200 },
  );
}

// biome-ignore format: a table
const BARS = [
  [255, 255, 255], [255, 255, 0], [0, 255, 255], [0, 255, 0],
  [255, 0, 255], [255, 0, 0], [0, 0, 255], [0, 0, 0],
];

/** The eight colour bars, without their edges, where chroma is filtered. */
const bars = (width, height, colours = BARS) =>
  rowsOf(width, height, (x) => {
    const [left, right] = [x - 3, x + 3].map((at) => Math.floor((at * 8) / width));
    return left === right ? colours[left] : null;
  });

const streamers = async () => (await guest.sh('pidof v4l2-ctl; true')).trim();

async function failure(args, env) {
  const { stderr, status } = command.start(folder, `view --no-open --port 0 ${args}`, { ...shim.env, ...env });
  expect(await status).toBe(1);
  return stderr;
}

test('the guest has no network device', async () => {
  expect(await guest.sh('ls /sys/class/net')).toBe('lo\n');
  expect(await guest.sh('cat /sys/bus/pci/devices/*/class')).not.toMatch(/^0x02/m);
});

describe('a device', () => {
  test.each([
    ['single-planar YUYV', SINGLE, 'YUYV', '', 320],
    ['single-planar NV12, padded', SINGLE, 'NV12', '--stride 192', 192],
    ['a big-endian fourcc', SINGLE, 'XRGB555X', '', 320],
    ['multi-planar YUYV, which has a data_offset', MULTI, 'YUYV', '', 320],
    ['two planes, padded unequally', MULTI, 'NV12M', '--stride 192,256', [192, 256]],
    ['three planes, padded', MULTI, 'YUV420M', '--stride 192,96,128', [192, 96, 128]],
  ])('%s', async (_, api, pixelFormat, flags, bytesPerLine) => {
    await load(api, SCALER, HDMI);
    const { page, stream, stop } = await show(`/dev/video0 --format ${pixelFormat} --size 160x120 ${flags}`);
    await expectShown(page, bars(160, 120), YUV_TOLERANCE);
    expect(stream.last.format).toMatchObject({ pixelFormat, bytesPerLine });
    expect(await stop()).not.toMatch(/warning/);
  });

  test('padding that v4l2-ctl may strip, because the driver composes', async () => {
    await load(SINGLE, COMPOSER, HDMI);
    const { page, stream } = await show('/dev/video0 --format NV12 --size 160x120 --stride 256');
    await expectShown(page, bars(160, 120), YUV_TOLERANCE);
    const strips = /1\.(18|20|22)\./.test(await guest.sh('v4l2-ctl --version'));
    expect(stream.last.sizes).toEqual([(strips ? 160 : 256) * 180]);
  });

  test('a size that is not granted; live changes; complete frames with none held back; Ctrl-C', async () => {
    await load(SINGLE, SCALER);
    const { page, stream, stop, status } = await show('/dev/video0 --size 300x170');
    await expectShown(page, bars(320, 180), YUV_TOLERANCE);
    await guest.sh('v4l2-ctl -c horizontal_flip=1');
    await expectShown(page, bars(320, 180, BARS.toReversed()), YUV_TOLERANCE);

    await guest.sh('v4l2-ctl -c percentage_of_dropped_buffers=100');
    await expect.poll(() => stream.status.state).toBe('stalled');
    expect(shim.sent.at(-1) % (8 + 320 * 180 * 2)).toBe(0);

    await expect.poll(streamers).toMatch(/^\d+$/);
    expect(await stop()).toMatch(/granted the size 320×180, not 300×170/);
    expect(await status).toBe(0);
    await expect.poll(streamers).toBe('');
  });

  test.each([
    ['interlaced', 96],
    ['seq_tb', 96],
    ['bottom', 48],
    ['alternate', 48],
  ])('the field order %s', async (field, height) => {
    await load(SINGLE, SCALER, TV, `-v width=160,height=${height},field=${field}`);
    const { page, stream, stop } = await show('/dev/video0');
    await expectShown(page, bars(160, 96), YUV_TOLERANCE);
    expect(stream.last.format).toMatchObject({ field, height, colorspace: 'smpte170m' });
    expect(/fields alternate/.test(await stop())).toBe(field === 'alternate');
  });

  test("NTSC's pixel aspect, from a driver that crops and so reports one", async () => {
    await load(SINGLE, CROPPER, TV);
    const { stream } = await show('/dev/video0 --size 360x240');
    await expect.poll(() => stream.last?.format.pixelAspect).toBe(10 / 11);
  });

  test('no pixel aspect from a driver that scales', async () => {
    await load(SINGLE, ALL_THREE, TV, '-v width=640,height=480', '--set-selection=target=compose,width=640,height=480');
    const { stream } = await show('/dev/video0');
    await expect.poll(() => stream.last?.format.width).toBe(640);
    expect(stream.last.format).not.toHaveProperty('pixelAspect');
  });

  test.each([
    ['fixed', FIXED],
    ['composing', COMPOSER_ONLY],
  ])('an HDMI resolution change on a %s driver, which goes on filling buffers of the old size', async (_, mode) => {
    // The signal has the timings that the dv_timings control selects.
    await load(SINGLE, mode, HDMI, '-c dv_timings_signal_mode=4', '-c dv_timings=0');
    const { page, stream, stop } = await show('/dev/video0');
    await expect.poll(() => stream.last?.format).toMatchObject({ width: 640, height: 480 });
    await guest.sh('v4l2-ctl -c dv_timings=2');
    await expect.poll(() => stream.last.format).toMatchObject({ width: 720, height: 480 });
    await expectShown(page, bars(720, 480), YUV_TOLERANCE);
    expect(await stop()).toMatch(/format has changed/);
  });

  test('a stall restarts the capture, and a buffer that is flagged as an error is reported', async () => {
    await load(SINGLE, SCALER, '-v width=320,height=180');
    const { stream, stop } = await show('/dev/video0');
    await expect.poll(() => stream.status?.state).toBe('live');
    await guest.sh('v4l2-ctl -c inject_v4l2_buf_flag_error=1');
    const { sequence } = await vi.waitUntil(() => stream.last, 30_000);
    await expect.poll(() => stream.last.sequence).toBeGreaterThan(sequence + 4);
    // The shim brings back standard error only from a run that ends.
    await guest.killAll();
    await expect.poll(() => stream.states.some(({ message }) => /Trying again/.test(message))).toBe(true);
    await expect.poll(() => stream.status.state).toBe('live');
    const runs = shim.sent.length;
    await guest.sh('v4l2-ctl -c percentage_of_dropped_buffers=100');
    await expect.poll(() => shim.sent.length).toBe(runs + 1);
    await guest.sh('v4l2-ctl -c percentage_of_dropped_buffers=0');
    await expect.poll(() => stream.status.state).toBe('live');
    expect(await stop()).toMatch(/flags buffers as errors.*Starting the capture again/s);
  });

  test.each([
    [10, /^$/],
    [9, /granted the frame rate 10, not 9/],
  ])('the frame rate %i', async (rate, warning) => {
    await load(SINGLE, SCALER);
    const { stop } = await show(`/dev/video0 --size 320x180 --frame-rate ${rate}`);
    expect(await guest.sh('v4l2-ctl --get-parm')).toMatch(/Frames per second: 10\.000/);
    expect(/warning.*/.exec(await stop())?.[0] ?? '').toMatch(warning);
  });

  test('--read-as', async () => {
    await load(SINGLE, SCALER, HDMI);
    const { page } = await show('/dev/video0 --format RGB24 --size 160x120 --read-as BGR24');
    await expectShown(
      page,
      bars(
        160,
        120,
        BARS.map((colour) => colour.toReversed()),
      ),
      YUV_TOLERANCE,
    );
  });

  test('a failed STREAMON gets advice about the pipeline', async () => {
    await load(SINGLE, SCALER);
    // The fault lasts for one try, and the bridge makes a second to find the cause.
    const inject = 'v4l2-ctl -c inject_vidioc_streamon_error=1';
    expect(await failure('/dev/video0', { GUEST_BEFORE: inject })).toMatch(/would not start streaming.*media-ctl/);
  });

  test('sequential fields are woven as the driver weaves them', async () => {
    await load(SINGLE, SCALER, TV);
    await guest.sh('v4l2-ctl -c test_pattern=4,osd_text_mode=1,show_square=1');
    const { page } = await show('/dev/video0 --format RGB24 --size 100x96 --field seq_bt');
    // The first line of text is a clock.
    const rows = vividRows('fields/RGB3-interlaced.raw').map((row, y) => (y >= 16 && y < 32 ? row.fill(null) : row));
    await expectShown(page, rows, 0);
  });

  test('colorimetry: Rec. 709 at full range, against the RGB of the driver', async () => {
    await load(SINGLE, SCALER, HDMI);
    await guest.sh('v4l2-ctl -c test_pattern=2,colorspace=1,y_cbcr_encoding=2,quantization=1');
    const { page, stream } = await show('/dev/video0 --format YUYV --size 64x48 --chroma-filter nearest');
    await expectShown(page, vividRows('colour/RGB3-cs-rec709.raw'), YUV_TOLERANCE);
    expect(stream.last.format).toMatchObject({ colorspace: 'rec709', ycbcrEncoding: '709', quantization: 'full' });
  });

  test('unplugged, and back in another format', async () => {
    await load(SINGLE, SCALER, '-v width=320,height=180');
    const { page, stream, child } = await show('/dev/video0');
    await expectShown(page, bars(320, 180), YUV_TOLERANCE);
    // The driver comes back when its last user closes it, so one is kept until the node has gone.
    const holder = guest.start('exec sleep 600 < /dev/video0');
    await guest.sh('v4l2-ctl -c disconnect=1; true');
    await expect.poll(() => stream.status?.message).toMatch(/video0 is not there.*Trying again/);
    await expectShown(page, bars(320, 180), YUV_TOLERANCE);

    child.kill('SIGSTOP');
    onTestFinished(() => void child.kill('SIGCONT'));
    await holder.kill();
    await expect.poll(streamers).toBe('');
    await load(MULTI, SCALER, HDMI, '-v width=160,height=120,pixelformat=NM12');
    child.kill('SIGCONT');
    await expectShown(page, bars(160, 120), YUV_TOLERANCE);
    expect(stream.last.format.pixelFormat).toBe('NV12M');
  });

  test('busy, denied, absent, and not for capture', async () => {
    await load(SINGLE, SCALER);
    expect(await failure('/dev/video0', { GUEST_USER: 'user' })).toMatch(/denied.*usermod -aG video/);
    expect(await failure('/dev/video9')).toMatch(/video9 is not there/);
    expect(await failure('/dev/video1')).toMatch(/not a video capture device/);
    expect(await failure('/dev/null')).toMatch(/not a video capture device/);
    await once(guest.start('exec v4l2-ctl --stream-mmap --stream-to=-').stdout, 'data');
    expect(await failure('/dev/video0')).toMatch(/is busy.*fuser/);
    expect(await failure('/dev/video0 --size 320x180')).toMatch(/is busy.*fuser/);
  });
});

describe('--listen', () => {
  /** Runs `v4l2-ctl --stream-to-host` against the guest's loopback, and relays its bytes to the bridge. */
  async function send(flags) {
    const shown = await show('--listen 127.0.0.1:0');
    const [, port] = await vi.waitUntil(() => /127\.0\.0\.1:(\d+)/.exec(shown.stream.states[0]?.message), 30_000);
    const socket = connect(port, '127.0.0.1').on('error', () => {});
    onTestFinished(() => void socket.destroy());
    // Its input must stay open, or nc would shut the connection.
    guest.start('rm -f /tmp/idle; mkfifo /tmp/idle; exec nc -l -p 8362 <> /tmp/idle').stdout.pipe(socket);
    await guest.sh('until netstat -ltn | grep -q :8362; do usleep 50000; done');
    guest.start(`exec v4l2-ctl --stream-mmap --stream-to-host=127.0.0.1 ${flags}`);
    return shown;
  }

  test('lossless, two padded planes', async () => {
    await load(MULTI, SCALER, HDMI, '-v width=160,height=120,pixelformat=NM12,bytesperline=192,bytesperline=256');
    await expectShown((await send('--stream-lossless')).page, bars(160, 120), YUV_TOLERANCE);
  });

  test('alternate fields have their parity', async () => {
    await load(SINGLE, SCALER, TV, '-v width=160,height=48,field=alternate');
    const { page, stream } = await send('--stream-lossless');
    await expectShown(page, bars(160, 96), YUV_TOLERANCE);
    await expect.poll(() => [...stream.fields].sort()).toEqual(['bottom', 'top']);
  });

  test('FWHT, as typed with no flag: key frames and predicted ones', async () => {
    await load(SINGLE, SCALER, HDMI, '-v width=256,height=128');
    const { page, stream, stop } = await send('');
    await expectShown(page, bars(256, 128), YUV_TOLERANCE);
    await guest.sh('v4l2-ctl -c horizontal_flip=1');
    const { sequence } = stream.last;
    await expect.poll(() => stream.last.sequence).toBeGreaterThan(sequence + 20);
    await expectShown(page, bars(256, 128, BARS.toReversed()), YUV_TOLERANCE);
    expect((await stop()).match(/is lossy.*--stream-lossless/g)).toHaveLength(1);
  });

  test('FWHT keeps the parity of alternate fields', async () => {
    await load(SINGLE, SCALER, TV, '-v width=256,height=48,field=alternate');
    const { page, stream } = await send('');
    await expectShown(page, bars(256, 96), YUV_TOLERANCE);
    await expect.poll(() => [...stream.fields].sort()).toEqual(['bottom', 'top']);
  });

  test('FWHT from a driver with a data_offset gets advice', async () => {
    await load(MULTI, SCALER, HDMI, '-v width=256,height=128,pixelformat=YUYV');
    const { stream } = await send('');
    await expect.poll(() => stream.status.message).toMatch(/no header.*data_offset/);
  });
});

test("FWHT reproduces the driver's buffer in every format that v4l2-ctl can encode", async () => {
  await load(SINGLE, SCALER, HDMI, '-c alpha_component=200');
  const file = (name) => buffer(guest.start(`cat /tmp/${name}`).stdout);
  for (const fourcc of FOURCCS) {
    await guest.sh(
      `v4l2-ctl -v width=128,height=64,pixelformat=${fourcc} --stream-mmap --stream-count=1 --stream-to=/tmp/raw; ` +
        'rm -f /tmp/idle; mkfifo /tmp/idle; nc -l -p 8362 <> /tmp/idle > /tmp/sent & ' +
        'until netstat -ltn | grep -q :8362; do usleep 50000; done; ' +
        'v4l2-ctl --stream-mmap --stream-count=3 --stream-to-host=127.0.0.1; ' +
        'until tail -c 4 /tmp/sent | grep -q dne; do usleep 50000; done; kill $!; wait',
    );
    const { frame, lossy } = await (await openClip(inMemory(await file('sent')))).frame(2);
    expect(lossy, fourcc).toBe(true);
    // The bars are aligned to blocks, so only each block's mean is coded. The codec drops a mean that is within 2 code
    // values of grey.
    expect(largestError(frame.data, await file('raw')), fourcc).toBeLessThanOrEqual(2);
  }
}, 300_000);

test('standard input', async () => {
  await load(SINGLE, SCALER, HDMI, '-v width=160,height=120,pixelformat=NV12');
  const { page, child } = await show('- --format NV12 --size 160x120');
  guest.start('exec v4l2-ctl --stream-mmap --stream-to=-').stdout.pipe(child.stdin.on('error', () => {}));
  await expectShown(page, bars(160, 120), YUV_TOLERANCE);
  await guest.sh('v4l2-ctl -c horizontal_flip=1');
  await expectShown(page, bars(160, 120, BARS.toReversed()), YUV_TOLERANCE);
});
