import { beforeAll, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { INSTALL_TIMEOUT, installedPackage } from '../support/installed';
import { pageWithPackage } from './entries';
import { FIRST_RELEASE, SECOND_RELEASE, usePins } from './pins';
import { FILE, overBase, SECOND_SETTINGS, SETTINGS, Y4M_FILE } from './samples';

const { pin } = usePins(FIRST_RELEASE, 'page');
const second = usePins(SECOND_RELEASE, 'page');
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

/** In the page: how a property and its attribute follow each other. */
function reflect(name, value) {
  const [written, read] = [new lib.V4l2CanvasElement(), new lib.V4l2CanvasElement()];
  const unset = String(written[name]);
  written[name] = value;
  const [{ name: attribute, value: text }] = written.attributes;
  read.setAttribute(attribute, text);
  written[name] = undefined;
  const observed = lib.V4l2CanvasElement.observedAttributes.includes(attribute);
  return { unset, attribute, text, value: read[name], observed, cleared: written.getAttribute(attribute) };
}

test('its properties reflect them', async () => {
  const page = await pageWithPackage(browser);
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

second.test("the second release's attributes keep their effects", async () => {
  const page = await pageWithPackage(browser);
  const src = browser.serve('/noise.raw', FILE);
  for (const settings of SECOND_SETTINGS) {
    second.pin(settings, await page.evaluate(show, { ...overBase(settings), src, backend: 'cpu' }));
  }
  // A server that renders React's properties as HTML writes the attributes without hyphens.
  const spelledAsProperties = { pixelFormat: 'GREY', frameWidth: 8, frameHeight: 6, frameIndex: 1, colorMap: 'turbo' };
  second.pin('spelled as properties', await page.evaluate(show, { ...spelledAsProperties, src, backend: 'cpu' }));
});

second.test("the second release's properties reflect their attributes", async () => {
  const page = await pageWithPackage(browser);
  const properties = {
    adaptive: true,
    partial: true,
    packing: 'msb14',
    interlacedChroma: 'field',
    rotation: 270,
    flip: true,
    chromaFilter: 'guided',
    colorMap: 'inferno',
    levels: 'auto',
    whiteBalance: 'auto',
  };
  for (const [name, value] of Object.entries(properties)) {
    second.pin(`.${name}`, await page.evaluate(reflect, name, value));
  }
});

second.test('decode waits for the file, whose frameCount and frameRate are then known', async () => {
  const page = await pageWithPackage(browser);
  const decode = async (src) => {
    const element = Object.assign(new lib.V4l2CanvasElement(), { src, backend: 'cpu' });
    const before = [typeof element.frameCount, typeof element.frameRate];
    const outcome = await element.decode().then(
      () => 'resolved',
      ({ name, code }) => ({ name, code }),
    );
    return { before, outcome, frameCount: element.frameCount, frameRate: element.frameRate };
  };
  second.pin('decode of a Y4M file', await page.evaluate(decode, browser.serve('/a.y4m', Y4M_FILE)));
  second.pin('decode of a file with no format', await page.evaluate(decode, browser.serve('/noise.raw', FILE)));
});

second.test("each back end takes the second release's fields and options", async () => {
  const page = await pageWithPackage(browser);
  const render = async ({ bytes, ...format }, backend) => {
    const renderer = await lib.createRenderer(new OffscreenCanvas(1, 1), { backend });
    const frame = { ...format, pixelFormat: 'Y10', packing: 'msb', height: 6, rotation: 90, flip: true };
    renderer.draw({ ...frame, data: new Uint8Array(bytes) }, { levels: 'auto', colorMap: 'inferno' });
    const picture = summary(await renderer.readPixels());
    renderer.destroy();
    return picture;
  };
  for (const backend of ['cpu', 'webgl2', 'webgpu', 'webgpu-compute']) {
    second.pin(`renderer on ${backend}`, await page.evaluate(render, FRAME, backend));
  }
});

second.test('fromVideoFrame keeps its frame', async () => {
  const page = await pageWithPackage(browser);
  const adapted = await page.evaluate(async ({ bytes }) => {
    const videoFrame = new VideoFrame(new Uint8Array(bytes), {
      format: 'I420',
      codedWidth: 8,
      codedHeight: 8,
      timestamp: 0,
      colorSpace: { primaries: 'bt709', transfer: 'bt709', matrix: 'smpte170m', fullRange: false },
      rotation: 90,
      flip: true,
    });
    const frame = await lib.fromVideoFrame(videoFrame);
    videoFrame.close();
    const { data, ...fields } = frame;
    return { fields, ...summary(lib.convert(frame)) };
  }, FRAME);
  second.pin('fromVideoFrame', adapted);
});
