import { gpuLaunchOptions } from '../../src/testing/puppeteer/launch';

const swiftShader = {
  browser: 'chrome',
  backends: ['webgl2', 'webgpu', 'webgpu-compute', 'cpu'],
  coarseSampler: false,
};

const stacks = {
  swiftshader: swiftShader,
  // What a machine with no browser gets. It has a name so that it can be tested on a machine with one.
  bundled: swiftShader,
  'chromium-llvmpipe': { browser: 'chrome', backends: ['webgl2'], coarseSampler: true },
  firefox: { browser: 'firefox', backends: ['webgl2', 'webgpu', 'webgpu-compute'], coarseSampler: true },
};

/** The browser and GPU driver under test, chosen by `GPU_STACK`. */
export const stack = process.env.GPU_STACK || 'swiftshader';
if (!Object.hasOwn(stacks, stack)) {
  throw new Error(`GPU_STACK is '${stack}'; it must be one of ${Object.keys(stacks).join(', ')}`);
}

export const { backends, coarseSampler } = stacks[stack];

/** Set in CI. Without it, `npm test` leaves out repeats of a case on further back ends and formats. */
export const everyBackend = Boolean(process.env.EVERY_BACKEND);

/** The GPU back end whose turn a case of this name is. */
export function turnOf(name) {
  const gpus = backends.filter((backend) => backend !== 'cpu');
  return gpus[[...name].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % gpus.length];
}

/** The back ends for a case that need not run on all in a quick run: the CPU, and one GPU one. */
export const backendsFor = (name) =>
  backends.filter((backend) => everyBackend || [turnOf(name), 'cpu'].includes(backend));

export const ONE_OF_EACH_KIND =
  `YUV420 NV12 YUYV Y41P NV15 M420 MT2110T Y10BPACK IPU3_Y10 RGB24 RGB48 SRGGB10P SBGGR12P Y14P
  Y12I DEPTH32F PISP_COMP1_BGGR NV12_10_COL128 RAW_CRU12 Mono14p yuva420p RGB8_Planar`.split(/\s+/);

/** For a test that takes formats through a path that they share: in a quick run, one for each kind of packing. */
export const formatsToRun = (names) => names.filter((name) => everyBackend || ONE_OF_EACH_KIND.includes(name));

/** For a long list whose items differ little: in a quick run, every third. */
export const someOf = (items) => items.filter((_, i) => everyBackend || i % 3 === 0);

/** For tests of resources, which the two WebGPU back ends manage with the same code. */
export const gpuApis = backends.filter(
  (backend) => backend !== 'cpu' && (everyBackend || backend !== 'webgpu-compute'),
);

export const needsBundledBrowser = () =>
  stack === 'bundled' || (stack === 'swiftshader' && !gpuLaunchOptions().executablePath);

export function launchOptions() {
  if (stacks[stack].browser === 'firefox') {
    return {
      browser: 'firefox',
      executablePath: process.env.FIREFOX_EXECUTABLE_PATH || '/usr/bin/firefox-esr',
      // Headless Firefox has no GL, so this one needs a display, such as xvfb-run's.
      headless: false,
      extraPrefsFirefox: {
        'dom.webgpu.enabled': true,
        'gfx.webgpu.ignore-blocklist': true,
        'webgl.force-enabled': true,
        'network.dns.disabled': true,
      },
    };
  }
  const options = gpuLaunchOptions();
  const args =
    stack === 'chromium-llvmpipe'
      ? [
          ...options.args.filter((arg) => !/swiftshader|vulkan/i.test(arg)),
          '--use-angle=gl-egl',
          '--ignore-gpu-blocklist',
        ]
      : options.args;
  const loopbackOnly = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';
  // Even headless, Chromium spends CPU time on loading its address bar's pop-ups.
  const noPopups = '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup';
  return { ...options, args: [...args, loopbackOnly, noPopups] };
}
