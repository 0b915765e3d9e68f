import { everyFormat, largeFrames, longFrames } from '../cases/formats';
import { testOnBackends } from '../cases/on-backends';
import { coreLayouts } from '../reference/layouts';
import { formatsToRun, someOf, useBrowser } from '../support/browser';

const browser = useBrowser();

const names = formatsToRun(everyFormat.map(({ name }) => name));
const formats = everyFormat.filter(({ name }) => names.includes(name) || name in coreLayouts);

testOnBackends(browser, 'every format', formats, { thorough: true });
testOnBackends(browser, 'large frames', someOf(largeFrames));
testOnBackends(browser, 'long frames', someOf(longFrames));
