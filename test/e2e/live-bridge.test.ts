import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import {
  greyFormat,
  greyFrame,
  greyStream,
  interrupt,
  openSocket,
  poll,
  upgradeStatus,
  useBridge,
  watch,
  write,
  writeInPieces,
} from '../support/bridge';
import { ask } from '../support/command';
import { fwhtRecording, hashOf } from '../support/fwht';
import { filled, hostFormat, hostStart, join, words } from '../support/recordings';
import { vividFile } from '../support/vivid';

const { listening, piped, run } = useBridge();
const expectLevel = (viewer, level) => poll(() => viewer.last?.bytes[0]).toBe(level);
const lastThird = (bytes) => Buffer.from(bytes.subarray((2 * bytes.length) / 3));

describe('standard input', () => {
  test.each([
    ['YUYV-128x96.raw', '--format YUYV --size 128x96', [24576]],
    ['NV12-128x96.hdr.bin', '--format NV12 --size 128x96', [18432]],
    ['NM12-128x96.hdr.bin', '--format NV12M --size 128x96', [12288, 6144]],
    ['NM12-128x96.host-lossless.bin', '', [12288, 6144]],
  ])('%s arrives unconverted, however it is split into chunks', async (name, flags, sizes) => {
    const { url, child } = await piped(flags);
    const viewer = await watch(url);
    await writeInPieces(child.stdin, vividFile(`stream/${name}`), 7);
    child.stdin.end();
    await poll(() => viewer.last?.sequence).toBe(2);
    expect(viewer.last).toMatchObject({ format: { width: 128, height: 96 }, sizes });
    expect(viewer.last.bytes.equals(lastThird(vividFile(`stream/${name.split('.')[0]}.raw`)))).toBe(true);
    await poll(() => viewer.status).toEqual({ state: 'ended', message: 'The input has ended.' });
  });

  test('Y4M needs no flags, and any that are given set its interpretation or draw options', async () => {
    const { url, child } = await piped('--colorspace rec709 --chroma-filter nearest');
    const viewer = await watch(url);
    await writeInPieces(child.stdin, join('YUV4MPEG2 W2 H2 F25:1 C420mpeg2\nFRAME\n', [[1, 2, 3, 4, 5, 6]]), 3);
    await expectLevel(viewer, 1);
    const format = { pixelFormat: 'YUV420', width: 2, height: 2, chromaSiting: 'left', colorspace: 'rec709' };
    expect(viewer.last).toMatchObject({ format, bytes: Buffer.of(1, 2, 3, 4, 5, 6) });
    expect(JSON.parse((await ask(url, '/source.json')).body)).toEqual({
      kind: 'live',
      name: 'standard input',
      url: 'stream',
      fields: { 'chroma-filter': 'nearest' },
    });
  });

  test('a truncated last frame is reported, and a late joiner gets the complete frame before it', async () => {
    const { url, child } = await piped('--format GREY --size 4x2');
    const early = await watch(url, { eager: false });
    child.stdin.end(join(filled(8, 1), filled(8, 2), filled(3, 3)));
    await poll(() => early.status).toEqual({ state: 'ended', message: expect.stringMatching(/8 bytes and has 3/) });
    const late = await watch(url);
    await expectLevel(late, 2);
    expect([early.sequences, late.sequences]).toEqual([[], [1]]);
  });

  test('input that can give no frame fails in the terminal', async () => {
    const faults = [
      ['', filled(64, 1), /needs --format and --size/],
      ['--format GREY --size 4x2', '', /no frame in standard input/],
      ['--format GREY --size 4x2', filled(5, 1), /8 bytes and has 5/],
      ['', 'YUV4MPEG2 W99999 H99999\nFRAME\n', /16384/],
      ['--listen 127.0.0.1:0', '', /not both/],
    ];
    const results = await Promise.all(
      faults.map(([flags, input]) => run('.', `view --no-open --port 0 - ${flags}`.trim(), input)),
    );
    expect(results).toMatchObject(
      faults.map(([, , message]) => ({ status: 1, stderr: expect.stringMatching(message) })),
    );
  });
});

describe('real time', () => {
  test('the newest frame wins', async () => {
    const { url, send } = await listening();
    const [slow, quick] = [await watch(url, { eager: false }), await watch(url)];
    const sender = await send(greyStream(0));
    slow.next();
    await expectLevel(slow, 0);
    await write(sender, join(Array.from({ length: 50 }, (_, i) => greyFrame(i + 1))));
    await expectLevel(quick, 50);
    slow.next();
    await expectLevel(slow, 50);
    expect(slow.sequences).toEqual([0, 50]);
  });

  test('stalled viewers hold up neither the source nor another viewer, and memory stays flat', async () => {
    const { url, send, child } = await listening();
    const megabytes = () => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) / 1024;
    const [neverRequests, neverReads, healthy] = [
      await watch(url, { eager: false }),
      await watch(url),
      await watch(url),
    ];
    neverReads.socket.pause();
    const sender = await send(join(hostStart(), greyFormat(2048, 1024)));
    const frame = greyFrame(0, 2 ** 21);
    let before = 0;
    for (let i = 0; i < 250; i++) {
      if (i === 50) before = megabytes();
      for (let requests = 0; requests < 20; requests++) neverReads.next();
      await write(sender, frame.fill(i, frame.length - 2 ** 21));
    }
    await expectLevel(healthy, 249);
    // A queue would have taken 400 MB since.
    expect(megabytes() - before).toBeLessThan(150);
    expect(neverRequests.sequences).toEqual([]);

    neverReads.socket.resume();
    await expectLevel(neverReads, 249);
    // The only frames before the newest are those that fitted in the kernel's socket buffers.
    expect(neverReads.sequences.length).toBeLessThan(25);
  });
});

describe('FWHT', () => {
  const { stream, start, frames, hashes } = fwhtRecording('long');
  const expectFrame = (viewer, index) => poll(() => viewer.last && hashOf(viewer.last.bytes)).toBe(hashes[index]);

  test('on standard input, joined late', async () => {
    const bridge = await piped();
    const viewer = await watch(bridge.url);
    await writeInPieces(bridge.child.stdin, join(start, frames.slice(7)), 5);
    await expectFrame(viewer, 24);
    expect(viewer.last.sequence).toBe(14);
    expect(await interrupt(bridge)).toMatch(/is lossy.*up to the next key frame/s);
  });

  test('at the port: a damaged frame ends its connection only, and the lossy codec is reported once', async () => {
    const bridge = await listening();
    const viewer = await watch(bridge.url);
    await poll(() => viewer.status?.message).toMatch(/add --stream-lossless.*--stream-mmap --stream-to-host 127/);
    const sender = await bridge.send(join(start, frames.slice(0, 4)));
    await expectFrame(viewer, 3);
    await write(sender, join(frames[4]).fill(0xff, 76));
    await sender.ended;
    await poll(() => viewer.status.message).toMatch(/has gone.*FWHT coding is damaged/);
    await bridge.send(stream);
    await expectFrame(viewer, 24);
    expect((await interrupt(bridge)).match(/The picture is lossy.*--stream-lossless/g)).toHaveLength(1);
  });
});

describe('the listening port', () => {
  const huge = 2 ** 32 - 1;
  const FAULTS = [
    [Buffer.from('GET / HTTP/1.1\r\n\r\n'), /not a stream from v4l2-ctl/],
    [hostStart(3), /version is 3/],
    [join(hostStart(), greyFormat(65536, 2)), /16384/],
    [join(hostStart(), hostFormat('GREY', 4, 2, [[huge, 4]])), /sizeimage/],
    [join(hostStart(), hostFormat('GREY', 4, 2, [[2 ** 28, 4]])), /sizeimage is 268435456/],
    [join(hostStart(), words('junk', huge)), /unknown packet/],
    [join(hostStart(), greyFormat(), words('frmv', 0, 32, 1, 0, 32, huge, huge)), /claims 4294967295/],
    [join(hostStart(), hostFormat('MJPG', 4, 2, [[8, 0]])), /compressed/],
  ];

  test('junk, absurd lengths and a broken connection end that connection only', async () => {
    const bridge = await listening();
    const viewer = await watch(bridge.url);
    const sender = await bridge.send(greyStream(1));
    await expectLevel(viewer, 1);
    for (const [bytes] of FAULTS) await (await bridge.send(bytes)).ended;
    await (await bridge.send(greyStream(99).subarray(0, -3))).end().ended;
    (await bridge.send(hostStart())).resetAndDestroy();
    await write(sender, greyFrame(2));
    await expectLevel(viewer, 2);
    expect([viewer.sequences, viewer.status.state]).toEqual([[0, 1], 'live']);

    await write(sender, filled(16, 0));
    await sender.ended;
    await poll(() => viewer.status).toEqual({ state: 'waiting', message: expect.stringMatching(/has gone.*packet/) });
    await bridge.send(greyStream(3));
    await expectLevel(viewer, 3);
    const stderr = await interrupt(bridge);
    for (const [, message] of FAULTS) expect(stderr).toMatch(message);
  });

  test('idle connections cannot lock a sender out, and a new sender replaces one that hangs', async () => {
    const { url, send } = await listening();
    const viewer = await watch(url);
    const crowd = async () => {
      const idle = [];
      for (let i = 0; i < 20; i++) idle.push(await send());
      await poll(() => idle.filter((socket) => !socket.destroyed).length).toBeLessThanOrEqual(8);
    };
    await crowd();
    const first = await send(greyStream(1));
    await expectLevel(viewer, 1);
    await crowd();
    await write(first, greyFrame(2));
    await expectLevel(viewer, 2);
    await poll(() => viewer.status.state).toBe('stalled');
    await send(greyStream(3));
    await expectLevel(viewer, 3);
    await first.ended;
  });
});

describe('the guards', () => {
  const both = async (url, path, headers) => [
    (await ask(url, path, headers)).status,
    await upgradeStatus(url, path, headers),
  ];

  test('a foreign Host or Origin gets neither the stream nor its description', async () => {
    const { url } = await listening('--allow-origin http://a.test');
    for (const headers of [{}, { origin: url.slice(0, -1) }, { origin: 'http://a.test' }]) {
      expect(await both(url, '/stream', headers)).toEqual([200, 101]);
    }
    for (const headers of [
      { host: 'c.test' },
      { host: 'c.test', origin: 'http://c.test' },
      { origin: 'http://c.test' },
      { origin: 'http://127.0.0.1:1' },
      { origin: 'null' },
    ]) {
      expect(await both(url, '/stream', headers)).toEqual([403, 403]);
    }
    expect(await upgradeStatus(url, '/source.json')).toBe(404);
  });

  test('off loopback, the stream needs the token', async () => {
    const { url } = await listening('--host 0.0.0.0');
    expect(await both(url, `${new URL(url).pathname}stream`)).toEqual([200, 101]);
    expect(await both(url, '/stream')).toEqual([403, 403]);
    expect(await both(url, `/${'0'.repeat(32)}/stream`)).toEqual([403, 403]);
  });

  test('viewers are bounded in number, and in what they may send', async () => {
    const { url } = await piped();
    const viewers = await Promise.all(Array.from({ length: 128 }, () => watch(url)));
    expect(await upgradeStatus(url, '/stream')).toBe(0);
    viewers[0].socket.send('x'.repeat(129));
    await once(viewers[0].socket, 'close');
    await poll(() => upgradeStatus(url, '/stream')).toBe(101);
  });
});

test('Ctrl-C ends the bridge, whoever is connected', async () => {
  const [listener, pipe] = await Promise.all([listening(), piped('--format GREY --size 4x2')]);
  const senders = [await listener.send(greyStream(1)), await listener.send()];
  await write(pipe.child.stdin, filled(11, 1));
  for (const bridge of [listener, pipe]) {
    const viewer = await watch(bridge.url);
    await expectLevel(viewer, 1);
    viewer.socket.pause();
    await openSocket(new URL(bridge.url).port, 'GET / HT');
    expect(await interrupt(bridge)).not.toMatch(/error/);
  }
  await Promise.all(senders.map((sender) => sender.ended));
});
