import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser';
import { elementPage } from '../support/element-page';

const browser = useBrowser();

test('the element is an image with a name', async () => {
  const page = await elementPage(browser);
  await page.evaluate(() =>
    Promise.all([{}, { alt: 'Front door' }, { 'aria-label': 'Yard' }].map((each) => show(add(each), grey(0)))),
  );
  const { children } = await page.accessibility.snapshot();
  expect(children.map(({ role, name }) => `${role}: ${name}`)).toEqual([
    'image: NV12 video frame, 8×8',
    'image: Front door',
    'image: Yard',
  ]);
});
