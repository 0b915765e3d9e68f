import { beforeAll, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { INSTALL_TIMEOUT, installedPackage } from '../support/installed';
import { pageWithPackage } from './entries';
import { usePins } from './pins';
import { FILE, overBase, SETTINGS } from './samples';

const { pin } = usePins('page');
const browser = useBrowser();
beforeAll(installedPackage, INSTALL_TIMEOUT);

const FRAME = { pixelFormat: 'NV12', width: 8, height: 8, bytes: [...FILE] };

/** In the page: an element with these attributes, as it is at its first `frame` or `error`. */
async function show(attributes) {
  const element = document.createElement('v4l2-canvas');
  for (const [name, text] of Object.entries(attributes)) element.setAttribute(name, text);
  document.body.replaceChildren(element);
  const event = await new Promise((resolve) => {
    for (const type of ['frame', 'error']) element.addEventListener(type, resolve);
  });
  if (event.type === 'frame') {
    return { box: `${element.clientWidth}x${element.clientHeight}`, ...summary(await element.readPixels()) };
  }
  const part = (name) => element.shadowRoot.querySelector(`[part~=${name}]`);
  const shown = part('message').textContent === event.message;
  return { event: event.constructor.name, code: event.error.code, shown, picture: part('canvas').localName };
}

test("the element's attributes keep their effects", async () => {
  const page = await pageWithPackage(browser);
  const src = browser.serve('/noise.raw', FILE);
  const own = [
    'frame-index=1',
    'frame-index=1&size-image=128',
    'pixel-aspect=2:1',
    'width=40',
    'height=24',
    'crop=9,9,1,1',
  ];
  for (const settings of [...SETTINGS, ...own]) {
    pin(settings, await page.evaluate(show, { ...overBase(settings), src, backend: 'cpu' }));
  }
  pin(
    'a name that states the format',
    await page.evaluate(show, { src: browser.serve('/a_8x8.yuyv', FILE), backend: 'cpu' }),
  );
});

const PROPERTIES = {
  src: 'a.raw',
  alt: 'A card',
  frameIndex: 2,
  skip: 16,
  sizeImage: [64, 32],
  pixelFormat: 'NV12',
  frameWidth: 8,
  frameHeight: 6,
  bytesPerLine: 16,
  offsets: [0, 96],
  crop: { x: 1, y: 2, width: 3, height: 4 },
  chromaSiting: 'left',
  colorspace: 3,
  transferFunction: '709',
  ycbcrEncoding: '601',
  quantization: 'full',
  hsvEncoding: '256',
  field: 'top',
  premultipliedAlpha: true,
  pixelAspect: 1.5,
  backend: 'cpu',
  alpha: 'keep',
  chromaFilter: 'lanczos',
  colorManagement: 'off',
  deinterlace: 'bob',
  demosaic: 'none',
  levels: { black: 16, white: 200 },
  whiteBalance: [2, 1, 0.5],
};

test('its properties reflect them', async () => {
  const page = await pageWithPackage(browser);
  const reflect = (name, value) => {
    const [written, read] = [new lib.V4l2CanvasElement(), new lib.V4l2CanvasElement()];
    const unset = String(written[name]);
    written[name] = value;
    const [{ name: attribute, value: text }] = written.attributes;
    read.setAttribute(attribute, text);
    written[name] = undefined;
    const observed = lib.V4l2CanvasElement.observedAttributes.includes(attribute);
    return { unset, attribute, text, value: read[name], observed, cleared: written.getAttribute(attribute) };
  };
  for (const [name, value] of Object.entries(PROPERTIES)) pin(`.${name}`, await page.evaluate(reflect, name, value));
});

test('its methods keep their order of precedence', async () => {
  const page = await pageWithPackage(browser);
  const drawn = await page.evaluate(async ({ bytes, ...format }) => {
    document.body.innerHTML =
      '<v4l2-canvas backend="webgl2" quantization="full" chroma-filter="lanczos" frame-width="2">';
    const element = document.body.firstChild;
    element.draw({ ...format, data: new Uint8Array(bytes), quantization: 'limited' }, { chromaFilter: 'nearest' });
    await new Promise((resolve) => element.addEventListener('frame', resolve));
    const floats = (await element.readPixels({ type: 'float32' })).data.constructor.name;
    const { activeBackend, streamState } = element;
    return { activeBackend, streamState: String(streamState), floats, ...summary(await element.readPixels()) };
  }, FRAME);
  pin('draw', drawn);
});

test('a renderer keeps its back ends', async () => {
  const page = await pageWithPackage(browser);
  const render = async ({ bytes, ...format }, backend) => {
    const renderer = await lib.createRenderer(new OffscreenCanvas(1, 1), { backend });
    renderer.draw({ ...format, data: new Uint8Array(bytes) });
    const picture = summary(await renderer.readPixels());
    renderer.destroy();
    return { backend: renderer.backend, ...picture };
  };
  for (const backend of ['cpu', 'webgl2', 'webgpu', 'webgpu-compute']) {
    pin(`renderer on ${backend}`, await page.evaluate(render, FRAME, backend));
  }
});

test('fit keeps its defaults and its values', async () => {
  const page = await pageWithPackage(browser);
  // A square with a white top row, in a wide target: `contain` leaves the corner clear, and `cover` crops the row.
  const corners = await page.evaluate(async () => {
    const frame = { pixelFormat: 'GREY', width: 8, height: 8, data: new Uint8Array(64).fill(255, 0, 8) };
    const nameOf = ([red, , , alpha]) => (alpha < 128 ? 'clear' : red < 128 ? 'black' : 'white');
    const corners = {};
    for (const fit of [undefined, 'resize', 'contain', 'cover', 'fill']) {
      const canvas = new OffscreenCanvas(16, 8);
      (await lib.createRenderer(canvas, { backend: 'cpu', fit })).draw(frame);
      const { data } = canvas.getContext('2d').getImageData(0, 0, 1, 1);
      corners[`renderer, fit ${fit}`] = `${nameOf(data)} of ${canvas.width}x${canvas.height}`;
    }
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
    for (const fit of [undefined, 'contain', 'cover', 'fill']) {
      const texture = device.createTexture({ size: [16, 8], format: 'rgba8unorm', usage });
      const converter = lib.createTextureConverter(device, { fit });
      converter.convert(frame, texture);
      const buffer = device.createBuffer({ size: 4, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
      const encoder = device.createCommandEncoder();
      encoder.copyTextureToBuffer({ texture }, { buffer }, [1, 1]);
      device.queue.submit([encoder.finish()]);
      await buffer.mapAsync(GPUMapMode.READ);
      corners[`texture converter, fit ${fit}`] = nameOf(new Uint8Array(buffer.getMappedRange()));
      converter.destroy();
    }
    return corners;
  });
  for (const [label, corner] of Object.entries(corners)) pin(label, corner);
});
