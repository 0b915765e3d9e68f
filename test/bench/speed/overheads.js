// What a frame's time does not show: starting up, JavaScript in draw, memory, and many views at once.

import '../../../src/element/index';
import { caseNamed } from './cases';
import { yuvCanvas } from './contenders';
import { framesAt, picturesAt, psnr } from './pictures';
import { nextTask, quantile } from './timing';

/** From nothing to a finished 1080p frame, once, since the browser keeps the shaders that it has compiled. */
export async function firstFrame(name) {
  const { open, format } = caseNamed(name);
  const [frame] = framesAt('1080p', format);
  await nextTask();
  const start = performance.now();
  const contender = await open(frame);
  contender.draw(frame);
  await contender.finish();
  const time = performance.now() - start;
  contender.close?.();
  return time;
}

/** The median time in `draw` outside the browser's upload calls, with each frame finished before the next. */
export async function timeBesideUploads(name, size, rounds) {
  const { open, format } = caseNamed(name);
  const frames = framesAt(size, format);
  const contender = await open();
  const [owner, method] = name.startsWith('WebGL2')
    ? [WebGL2RenderingContext, 'texSubImage2D']
    : [GPUQueue, 'writeTexture'];
  const upload = owner.prototype[method];
  let uploading = 0;
  owner.prototype[method] = function (...args) {
    const start = performance.now();
    upload.apply(this, args);
    uploading += performance.now() - start;
  };
  const times = [];
  for (let round = 0; round < rounds; round++) {
    uploading = 0;
    const start = performance.now();
    contender.draw(frames[round % 2]);
    times.push(performance.now() - start - uploading);
    await contender.finish();
  }
  owner.prototype[method] = upload;
  contender.close();
  return quantile(times, 0.5);
}

/** Growth in bytes over 10,000 small frames, after as many to warm up. Each is `NaN` where the page cannot measure it. */
export async function memoryGrowth(name) {
  const { open, format } = caseNamed(name);
  const frames = framesAt('small', format);
  const contender = await open();
  async function after(count) {
    for (let i = 0; i < count; i++) {
      contender.draw(frames[i % 2]);
      if (i % 100 < 99) continue;
      await contender.finish();
      await nextTask();
    }
    // Buffers are freed a collection after their owners.
    for (let i = 0; i < 3; i++) await globalThis.gc?.({ type: 'major', execution: 'async' });
    return [globalThis.gc && performance.memory?.usedJSHeapSize, await globalThis.residentBytes?.()];
  }
  const [before, end] = [await after(10_000), await after(10_000)];
  contender.close();
  return { heap: end[0] - before[0], resident: end[1] - before[1] };
}

function thumbnail(image) {
  const context = new OffscreenCanvas(320, 180).getContext('2d', { willReadFrequently: true });
  context.drawImage(image, 0, 0, 320, 180);
  return context.getImageData(0, 0, 320, 180).data;
}

const WALL_VIEWS = {
  element() {
    const node = Object.assign(document.createElement('v4l2-canvas'), { backend: 'webgl2' });
    const shown = new Promise((resolve) => node.addEventListener('frame', resolve));
    return { node, shown, canvas: node.shadowRoot.querySelector('canvas'), draw: (frame) => node.draw(frame) };
  },
  'yuv-canvas'() {
    const { canvas, draw, close } = yuvCanvas(true)();
    return { node: canvas, canvas, draw, close };
  },
};

/** Milliseconds for each refresh of 16 views, each 320×180 on the page, compositing included. */
export async function wall(kind, size, rounds) {
  const frames = framesAt(size, 'YUV420');
  const grid = document.body.appendChild(document.createElement('div'));
  grid.style.cssText = `position: fixed; inset: 0; display: grid; grid: repeat(4, 25%) / repeat(4, 25%)`;
  const views = Array.from({ length: 16 }, WALL_VIEWS[kind]);
  for (const { node, draw } of views) {
    grid.appendChild(node).style.cssText = 'width: 320px; height: 180px';
    draw(frames[0]);
  }
  await Promise.all(views.map(({ shown }) => shown));
  async function play(count) {
    for (let round = 0; round < count; round++) {
      for (const { draw } of views) draw(frames[round % 2]);
      await new Promise(requestAnimationFrame);
      await nextTask();
    }
    // Reading a view waits for all the work that is queued before it.
    views[15].draw(frames[1]);
    if (kind === 'element') await new Promise(requestAnimationFrame);
    return thumbnail(views[15].canvas);
  }
  await play(3);
  const start = performance.now();
  const pixels = await play(rounds);
  const time = (performance.now() - start) / rounds;
  const { data, width } = picturesAt(size)[1];
  const expected = thumbnail(await createImageBitmap(new ImageData(data, width)));
  grid.remove();
  for (const { close } of views) close?.();
  if (!(psnr(pixels, expected) > 18)) throw new Error(`The wall of ${kind} drew a wrong picture.`);
  return time;
}
