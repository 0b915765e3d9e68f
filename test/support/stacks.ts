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

// Compiling shaders on a software GPU takes most of the suite's time, so a run has one of three depths:
//
//     (default)        a third of each long list of cases, each on one GPU back end
//     EVERY_CASE=1     every case, on WebGL2 and on one of the two WebGPU back ends; this is what CI runs
//     EVERY_BACKEND=1  every case on every back end
export const everyBackend = Boolean(process.env.EVERY_BACKEND);
export const everyCase = everyBackend || Boolean(process.env.EVERY_CASE);

/** Chooses which third of the cases and which back ends a run takes. CI derives it from the commit, so that all get run. */
const seed = Number(process.env.TEST_SEED ?? 0);
if (!Number.isInteger(seed) || seed < 0) {
  throw new Error(`TEST_SEED is '${process.env.TEST_SEED}'; it must be an integer of 0 or more`);
}

export const gpuBackends = backends.filter((backend) => backend !== 'cpu');

/** Picks one of `choices` by a case's name, so that a list of cases is spread over them. */
function pickByName(choices, name) {
  return choices[[...name].reduce((sum, letter) => sum + letter.charCodeAt(0), seed) % choices.length];
}

/** Formats that between them have every kind of packing and plane layout. */
const ONE_OF_EACH_KIND = `YUV420 NV12 YUYV Y41P NV15 M420 MT2110T Y10BPACK IPU3_Y10 RGB24 RGB48 SRGGB10P SBGGR12P Y14P
  Y12I DEPTH32F PISP_COMP1_BGGR NV12_10_COL128 RAW_CRU12 Mono14p yuva420p RGB8_Planar`.split(/\s+/);

export const isOneOfEachKind = (name) => ONE_OF_EACH_KIND.includes(name);

/** Returns the CPU and one GPU back end, for a case whose shaders other tests already run on the rest. */
export const fewBackendsFor = (name) =>
  backends.filter((backend) => everyBackend || [pickByName(gpuBackends, name), 'cpu'].includes(backend));

/**
 * Returns the back ends for a case, by the run's depth. The fragment and compute back ends share their code for reading
 * and converting samples, so in CI only one format of each kind runs on both.
 */
export function backendsFor(name) {
  if (!everyCase) return fewBackendsFor(name);
  if (everyBackend || isOneOfEachKind(name)) return backends;
  const skipped = pickByName(['webgpu', 'webgpu-compute'], name);
  return backends.filter((backend) => backend !== skipped);
}

/** Returns the back ends for a test of behaviour, such as the API's contract, in which each back end has code of its own. */
export const allBackendsInCi = (name) => (everyCase ? backends : fewBackendsFor(name));

/** Returns the formats to take through a path that they all share. By default, that is one of each kind. */
export const formatsToRun = (names) => names.filter((name) => everyCase || isOneOfEachKind(name));

/** Samples a long list whose items differ little. By default it takes every third item, and at least one. */
export const someOf = (items) => items.filter((_, i) => everyCase || i % 3 === seed % Math.min(3, items.length));

/** The back ends for tests of resources, which the two WebGPU back ends manage with the same code. */
export const gpuApis = gpuBackends.filter((backend) => everyCase || backend !== 'webgpu-compute');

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
