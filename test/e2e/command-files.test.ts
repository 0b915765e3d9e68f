import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { urlSource } from '../../src/readers/url-source';
import { ask, folderWith, useCommand } from '../support/command';

const { run, view } = useCommand();
const json = async (url, path) => JSON.parse((await ask(url, path)).body);
const named = (name) => `/file?${new URLSearchParams({ name })}`;
const answer = async (...request) => {
  const { status, body } = await ask(...request);
  return status < 300 ? String(body) : status;
};

test('every request gets the file as it is now, and an old version is refused', async () => {
  const folder = folderWith({ 'a.raw': 'first', 'b.raw': 'moved' });
  const path = join(folder, 'a.raw');
  const { url } = await view(folder, '--no-open a.raw');
  const changes = [
    ['moved', () => fs.renameSync(join(folder, 'b.raw'), path)],
    ['other', () => fs.writeFileSync(path, 'other', { flag: 'r+' })],
    ['much longer', () => fs.writeFileSync(path, 'much longer')],
    ['much', () => fs.truncateSync(path, 4)],
    ['', () => fs.truncateSync(path)],
  ];
  for (const [content, change] of changes) {
    const { etag } = (await ask(url, '/file', {}, 'HEAD')).headers;
    expect((await ask(url, '/file', { 'if-match': etag })).status).toBe(200);
    change();
    expect(await answer(url, '/file', { 'if-match': etag })).toBe(412);
    expect(await answer(url, '/file', { 'if-range': etag, range: 'bytes=1-' })).toBe(content);
    expect(await answer(url, '/file')).toBe(content);
    expect((await json(url, '/source.json')).size).toBe(content.length);
  }
  fs.rmSync(path);
  expect(await answer(url, '/file')).toBe(404);
  fs.writeFileSync(path, 'back');
  expect(await answer(url, '/file')).toBe('back');
});

test('a reader keeps its version while the file grows, and never gets bytes of another', async () => {
  const size = 200_000;
  const folder = folderWith({ 'a.raw': Buffer.alloc(size, 1) });
  const { url } = await view(folder, '--no-open a.raw');
  const source = await urlSource(`${url}file`);
  fs.appendFileSync(join(folder, 'a.raw'), Buffer.alloc(size, 2));
  expect(Buffer.from(await source.read(0, 2 * size)).equals(Buffer.alloc(size, 1))).toBe(true);
  fs.writeFileSync(join(folder, 'a.raw'), Buffer.alloc(3 * size, 3));
  await expect(source.read(0, size)).rejects.toThrow(/has changed since it was opened/);
});

test('a response is aborted if the file is rewritten while it is being sent', async () => {
  const folder = folderWith({ 'a.raw': '' });
  const path = join(folder, 'a.raw');
  // More than the sockets' buffers hold.
  fs.truncateSync(path, 2 ** 27);
  const { url } = await view(folder, '--no-open a.raw');
  const [response] = await once(get(`${url}file`), 'response');
  fs.writeFileSync(path, 'new', { flag: 'r+' });
  await expect(buffer(response)).rejects.toThrow(/aborted/);
});

test("a folder's visible regular files are listed in natural order, and nothing else is served", async () => {
  const outside = folderWith({ 'secret.txt': 'secret' });
  const odd = 'f3 &?#%<b>\n.raw';
  const folder = folderWith({ 'f10.raw': 'ten', 'f2.raw': 'two', [odd]: 'odd', '.hidden': 'secret' });
  const [secret, at] = [join(outside, 'secret.txt'), (name) => join(folder, name)];
  fs.mkdirSync(at('sub'));
  fs.writeFileSync(at('sub/inner.raw'), 'secret');
  fs.symlinkSync(secret, at('link.raw'));
  execFileSync('mkfifo', [at('pipe.raw')]);
  const { url } = await view(folder, '--no-open .');
  expect(await json(url, '/source.json')).toMatchObject({ kind: 'file', name: 'f2.raw', size: 3, url: 'file' });
  expect(await json(url, '/files.json')).toEqual({ names: ['f2.raw', odd, 'f10.raw'] });
  expect([await answer(url, '/file'), await answer(url, named(odd))]).toEqual(['two', 'odd']);

  // These two were regular files when they were listed.
  for (const name of ['f2.raw', 'f10.raw']) fs.rmSync(at(name));
  fs.symlinkSync(secret, at('f2.raw'));
  execFileSync('mkfifo', [at('f10.raw')]);
  const refused = [
    'f2.raw',
    'f10.raw',
    '.hidden',
    'sub',
    'sub/inner.raw',
    'link.raw',
    'pipe.raw',
    secret,
    `./${odd}`,
    '',
  ];
  for (const name of refused) expect([name, await answer(url, named(name))]).toEqual([name, 404]);

  const { etag } = (await ask(url, '/files.json')).headers;
  expect(await answer(url, '/files.json', { 'if-none-match': etag })).toBe(304);
  fs.writeFileSync(at('f1.raw'), 'one');
  expect(JSON.parse(await answer(url, '/files.json', { 'if-none-match': etag })).names).toEqual(['f1.raw', odd]);
});

test('files with the same name in two folders are distinct, and an explicit symbolic link is followed', async () => {
  const folder = folderWith({ 'x.raw': 'x' });
  for (const name of ['old', 'new']) fs.mkdirSync(join(folder, name));
  fs.writeFileSync(join(folder, 'old/cap.raw'), 'old');
  fs.symlinkSync('../x.raw', join(folder, 'new/cap.raw'));
  const { url } = await view(folder, '--no-open old/cap.raw new/cap.raw old');
  expect(await json(url, '/files.json')).toEqual({ names: ['new/cap.raw', 'old/cap.raw'] });
  expect([await answer(url, '/file'), await answer(url, named('new/cap.raw'))]).toEqual(['old', 'x']);
});

test('a folder of 10000 files is served with none held open, and one more is refused', async () => {
  const folder = folderWith(Object.fromEntries(Array.from({ length: 10_000 }, (_, i) => [`f${i}`, ''])));
  const { url, child } = await view(folder, '--no-open .');
  expect((await json(url, '/files.json')).names.slice(9, 11)).toEqual(['f9', 'f10']);
  for (let i = 0; i < 100; i++) expect(await answer(url, named(`f${i}`))).toBe('');
  if (process.platform === 'linux') expect(fs.readdirSync(`/proc/${child.pid}/fd`).length).toBeLessThan(60);
  fs.writeFileSync(join(folder, 'more'), '');
  expect((await run(folder, 'view --no-open --port 0 .')).stderr).toMatch(/more than 10000 files/);
  expect([await answer(url, '/files.json'), await answer(url, named('f7'))]).toEqual([500, '']);
});

test.each([
  ['a.raw missing.raw', /missing.raw: no such file/],
  ['a.raw -', /- is a live source, which is shown alone/],
  ['. --format NV13', /NV13/],
  ['a.raw --frame x', /--frame must be a whole number/],
  ['a.raw --format GREY --size 2x2 --frame 2', /no frame 2/],
  ['- --frame 1', /--frame chooses a frame of a file/],
])('view %s fails in the terminal', async (args, message) => {
  const result = await run(folderWith({ 'a.raw': '01234567' }), `view --no-open --port 0 ${args}`);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
