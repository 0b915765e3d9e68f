import { join } from 'node:path';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { INSTALL_TIMEOUT, installedPackage, newProject } from '../support/installed';
import { errorOf, frameSource, pixels } from '../support/package-frame';
import { run } from '../support/run';

beforeAll(installedPackage, INSTALL_TIMEOUT);

/**
 * Runs the body of an async function in a user's project, and resolves to what it returns. The process has to end by
 * itself, so anything left running fails the test.
 */
async function asUser(body, { packages = ['puppeteer-core'], env } = {}) {
  const { executablePath, env: browserEnv } = inject('bundledBrowser');
  const script = `
    import { convert, FrameError } from 'v4l2-canvas';
    import { openRenderer } from 'v4l2-canvas/puppeteer';
    const frame = ${frameSource};
    const failure = (promise) => promise.then(
      () => 'no error',
      (error) => error instanceof FrameError ? error.code : error.message,
    );
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const folder = await newProject({ 'main.js': script }, packages);
  const all = { ...browserEnv, ...(executablePath && { PUPPETEER_EXECUTABLE_PATH: executablePath }), ...env };
  return JSON.parse(await run(folder, process.execPath, [join(folder, 'main.js')], { env: all, timeout: 55_000 }));
}

describe.each(['webgpu', 'webgl2'])('openRenderer on %s', (backend) => {
  let seen: Record<string, unknown>;

  // One browser runs all the scenarios, because starting it takes most of the time.
  beforeAll(async () => {
    seen = await asUser(`
      const launch = { args: ['--lang=en'], executablePath: undefined };
      const gpu = await openRenderer({ backend: '${backend}', chromaFilter: 'nearest', launch });
      const plain = ({ width, height, data }) => ({ width, height, type: data.constructor.name, data: [...data] });
      const seen = { backend: gpu.backend };
      seen.bytes = plain(await gpu.render({ ...frame, timestamp: 1n }));
      seen.floats = plain(await gpu.render(frame, { type: 'float32' }));

      const data = Uint8Array.from({ length: 200 }, (_, i) => i * 37);
      const crop = { x: 1, y: 1, width: 5, height: 3 };
      const padded = {
        pixelFormat: 'YUV420', width: 7, height: 5, bytesPerLine: 10, offsets: [3, 70, 120], crop, data,
      };
      const options = { chromaFilter: 'bicubic' };
      seen.padded = [plain(await gpu.render(padded, options)), plain(convert(padded, options))];

      const reused = { pixelFormat: 'GREY', width: 4, height: 1, data: new Uint8Array(4), crop };
      seen.overlapping = await Promise.all([1, 2, 5, 3, 4].map((width) => {
        reused.data.fill(width * 10);
        Object.assign(crop, { x: 0, y: 0, width, height: 1 });
        return gpu.render(reused).then(({ data }) => [data.length / 4, data[0]], (error) => error.code);
      }));

      seen.refused = await Promise.all([
        gpu.render({ ...frame, height: 2 }),
        gpu.render({ ...frame, pixelFormat: 'MJPG' }),
        gpu.render(frame, { type: 'int8' }),
        gpu.render({ pixelFormat: 'GREY', width: 16384, height: 1, data: new Uint8Array(16384) }),
      ].map(failure));
      seen.afterRefusal = plain(await gpu.render(frame));

      const underWay = failure(gpu.render(frame));
      await Promise.all([gpu.close(), gpu.close()]);
      await gpu.close();
      seen.closed = [await underWay, await failure(gpu.render(frame))];
      return seen;`);
  });

  test('render returns both uint8 and float32 pixels', () => {
    expect(seen.backend).toBe(backend);
    expect(seen.bytes).toMatchObject({ width: 4, height: 1, type: 'Uint8ClampedArray' });
    expect(errorOf(seen.bytes.data)).toBeLessThanOrEqual(1);
    expect(seen.floats).toMatchObject({ type: 'Float32Array', data: { length: pixels.length } });
    expect(errorOf(seen.floats.data.map((value) => value * 255))).toBeLessThanOrEqual(1);
  });

  test('strides, offsets, the crop and options reach the page', () => {
    const [got, want] = seen.padded;
    expect(got).toMatchObject({ width: 5, height: 3 });
    expect(Math.max(...want.data.map((code, i) => Math.abs(code - got.data[i])))).toBeLessThanOrEqual(1);
  });

  test('overlapping calls each get their own picture, from a frame that is reused at once', () => {
    expect(seen.overlapping).toEqual([[1, 10], [2, 20], 'bad-crop', [3, 30], [4, 40]]);
  });

  test("a bad frame rejects with the main entry's FrameError, and the renderer keeps working", () => {
    // Only the page can tell that the last frame is too large, because SwiftShader limits textures to 8192.
    expect(seen.refused).toEqual(['buffer-too-small', 'unknown-format', 'bad-option', 'too-large']);
    expect(seen.afterRefusal).toEqual(seen.bytes);
  });

  test('close can be repeated, and rejects pending and later renders', () => {
    expect(seen.closed).toEqual([expect.stringContaining('closed before'), expect.stringContaining('has been closed')]);
  });
});

const open = 'return failure(openRenderer());';

test('without puppeteer-core, the error says what to install', async () => {
  expect(await asUser(open, { packages: [] })).toContain('npm install --save-dev puppeteer-core');
});

test('without a browser, the error says how to name one', async () => {
  // Only on Linux does the search for a browser depend on PATH alone.
  const body = `
    await import('puppeteer-core');
    Object.defineProperty(process, 'platform', { value: 'linux' });
    ${open}`;
  const env = { PATH: '', PUPPETEER_EXECUTABLE_PATH: '' };
  expect(await asUser(body, { env })).toMatch(/no browser.*PUPPETEER_EXECUTABLE_PATH/);
});

test('with a wrong path to the browser, the error names the path', async () => {
  expect(await asUser(open, { env: { PUPPETEER_EXECUTABLE_PATH: '/no/such/chrome' } })).toContain('/no/such/chrome');
});

test('an unavailable back end rejects, and the browser is closed', async () => {
  const body = `
    const launch = { args: ['--disable-webgl', '--disable-webgl2'] };
    return failure(openRenderer({ backend: 'webgl2', launch }));`;
  expect(await asUser(body)).toMatch(/WebGL2 is not available/);
});
