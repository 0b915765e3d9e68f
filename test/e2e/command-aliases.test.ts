import { readdirSync } from 'node:fs';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { ask, folderWith, useCommand, withoutRangeFinding } from '../support/command';

const { run, view } = useCommand();
const frame = noiseFrame({ pixelFormat: 'NV12', width: 8, height: 4 });

test.each([
  ['a -f NV12 -s 8x4 --colorspace bt709', { colorspace: 'rec709' }],
  ['-y -f rawvideo -pix_fmt nv12 -video_size 8x4 -r 25 -color_range pc -i a', { quantization: 'full' }],
  ['a -format NV12 --width=8 --height 4 --colorspace BT.601 --range tv', { colorspace: 'smpte170m' }],
  ['a --fourcc NV12 -w 8 -h 4 --ycbcr-encoding bt2020nc', { ycbcrEncoding: 'bt2020' }],
  ['a --set-fmt-video=width=8,height=4,pixelformat=NV12,quantization=full-range', { quantization: 'full' }],
  ['a -f NV12 -s 8x4 -chroma_sample_location topleft', { chromaSiting: 'top-left' }],
])('convert accepts %s', async (args, meaning) => {
  const { stdout, stderr } = await run(folderWith({ a: frame.data }), `convert ${args} -o -`);
  expect(withoutRangeFinding(stderr)).toBe('');
  const { data } = decode(stdout);
  const errors = referencePicture({ ...frame, ...meaning }).data.map((value, i) => Math.abs(255 * value - data[i]));
  expect(Math.max(...errors)).toBeLessThanOrEqual(1);
});

test("-pix_fmt has FFmpeg's meaning, and a value or a file that looks like a flag stays as it is", async () => {
  const folder = folderWith({ '-i': Uint8Array.of(1, 2, 3, 4) });
  // FFmpeg's rgb32 is B, G, R, A on a little-endian machine.
  const { stdout } = await run(folder, 'convert -pix_fmt rgb32 -s 1x1 -o - -- -i');
  expect([...decode(stdout).data]).toEqual([3, 2, 1, 255]);
  await run(folder, 'convert -f GREY -s 1x1 -o -s -- -i');
  expect(readdirSync(folder).sort()).toEqual(['-i', '-s']);
});

test('view accepts the same aliases, and passes the canonical names to the page', async () => {
  const { url } = await view(
    folderWith({ a: frame.data }),
    '--no-open -i a -f NV12 -s 8x4 --colorspace 709 --field tff',
  );
  expect(JSON.parse((await ask(url, '/source.json')).body).fields).toMatchObject({
    'pixel-format': 'NV12',
    'frame-width': '8',
    colorspace: 'rec709',
    field: 'interlaced_tb',
  });
});

test('a flag or value with no direct equivalent fails with advice', async () => {
  const folder = folderWith({ a: frame.data });
  const faults = [
    ['a', /subcommand.*\n {2}v4l2-canvas view a\n {2}v4l2-canvas convert a -o/],
    [['my clip.raw', '-o', 'o.png'], /\n {2}v4l2-canvas convert 'my clip.raw' -o o.png\n$/],
    ['--port 0 view a', /\n {2}v4l2-canvas view --port 0 a\n$/],
    ['veiw a', /Did you mean view/],
    ['convert a -o o.png -f image2', /--format.*the name after -o/],
    ['convert a -o o.png -frames:v 1', /--frames FIRST-LAST/],
    ['convert a -o o.png -vf scale=4:2', /--crop/],
    ['convert -pix_fmt nv12 -s 8x4 -i a -pix_fmt gray -o o.png', /-pix_fmt sets --format a second time/],
    ['convert a -o o.png --colorspace pc', /--quantization full/],
    ['convert a -o o.png --colorspace pq', /--transfer-function smpte2084/],
    ['convert a -o o.png -f NV12 -s 8x4 --colorspace nonsense', /colorspace must be one of.*rec709/],
    ['convert a -o o.png -s', /--size.*argument missing/],
  ];
  expect(await Promise.all(faults.map(([args]) => run(folder, args)))).toEqual(
    faults.map(([, message]) => ({ status: 1, stdout: Buffer.of(), stderr: expect.stringMatching(message) })),
  );
  expect(readdirSync(folder)).toEqual(['a']);
});
