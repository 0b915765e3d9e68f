import { everyFormat, largeFrames, longFrames } from '../cases/formats';
import { testOnBackends } from '../cases/on-backends';
import { useBrowser } from '../support/browser';

const browser = useBrowser();

testOnBackends(browser, 'every format', everyFormat, { thorough: true });
testOnBackends(browser, 'large frames', largeFrames);
testOnBackends(browser, 'long frames', longFrames);
