// Scaling on the CPU, in a page whose policy forbids WebAssembly. `test/unit/convert.test.ts` has the rest both ways.

import { beforeAll } from 'vitest';
import { exactScalings, reductions, testScalings } from '../cases/scaling';
import { useBrowser } from '../support/browser';

const browser = useBrowser();
beforeAll(() => void browser.serve('/', '<!doctype html><body>', { 'content-security-policy': "default-src 'self'" }));

testScalings(browser, 'reduced', reductions, () => ['cpu']);
testScalings(browser, 'exact', exactScalings, () => ['cpu']);
