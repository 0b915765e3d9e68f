import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { folderWith, useCommand } from '../support/command';

const { run, view } = useCommand();

test('convert takes a prefixed name, and says when a bare one means something else elsewhere', async () => {
  const folder = folderWith({ a: Uint8Array.of(1, 2, 3) });
  const [prefixed, bare] = await Promise.all(
    ['ros:rgb8', 'rgb8'].map((name) => run(folder, `convert a -o - --size 1x1 --format ${name}`)),
  );
  expect([...decode(prefixed.stdout).data]).toEqual([1, 2, 3, 255]);
  expect(prefixed.stderr).toBe('');
  expect(bare).toMatchObject({ status: 0, stderr: expect.stringMatching(/read as RGB332.*ros:rgb8/) });
});

test("convert reads the depth in a file's name, and warns of a name that does not fit", async () => {
  const folder = folderWith({ 'raw10_8x2_RGGB.raw': new Uint8Array(20), 'a_8x2_SRGGB8.raw': new Uint8Array(20) });
  expect((await run(folder, 'convert raw10_8x2_RGGB.raw -o -')).stderr).toBe(
    "From the file's name: --format SRGGB10P --size 8x2\n",
  );
  expect((await run(folder, 'convert a_8x2_SRGGB8.raw -o -')).stderr).toMatch(/name may be wrong.*SRGGB10P/);
});

test.each([
  ['a_8x2_SRGGB8.raw', /name may be wrong/],
  ['- --format Y444 --size 2x2', /gst:Y444/],
])('view %s warns in the terminal', async (args, warning) => {
  const { child, stderr } = await view(folderWith({ 'a_8x2_SRGGB8.raw': new Uint8Array(20) }), `--no-open ${args}`);
  child.kill('SIGINT');
  expect(await stderr).toMatch(warning);
});

test('formats lists the foreign names', async () => {
  expect(String((await run('.', 'formats')).stdout)).toMatch(/^BGR24 .*libcamera:RGB888 .*ros:bgr8/m);
});
