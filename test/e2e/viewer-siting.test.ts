import { expect, test } from 'vitest';
import { referencePicture } from '../reference/picture';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { DOWNSAMPLERS, screen, subsampled } from '../support/screens';
import { poll, viewerAt } from '../support/viewer-page';

const browser = useBrowser();
const { view } = useCommand();

test('a siting is offered, shown beside the present one where they differ, and applied only when asked', async () => {
  const rows = screen('light', 160, 120).map((row, y) =>
    row.map((rgb, x) => (x >= 80 && y >= 56 ? rgb : [255, 255, 255])),
  );
  const frame = subsampled(rows, DOWNSAMPLERS.cosited);
  const folder = folderWith({ 'a.raw': frame.data });
  const { url } = await view(folder, '--no-open --backend cpu a.raw --format YUV420 --size 160x120');
  const { page, hash, visible, expectFindings, expectHash, expectEffectiveValue, toggleFinding } = await viewerAt(
    browser,
    url,
  );
  const references = ['center', 'left'].map((chromaSiting) => [
    chromaSiting,
    referencePicture({ ...frame, chromaSiting }).data,
  ]);
  /** The siting whose reference picture a side matches. */
  const sitingOf = (selector) =>
    poll(async () => {
      const codes = await page.$eval(selector, async (element) => [...(await element.readPixels()).data]);
      const matches = (data) =>
        data.every((value, i) => Math.abs(255 * Math.min(Math.max(value, 0), 1) - codes[i]) <= 1);
      return references.find(([, data]) => matches(data))?.[0];
    });
  await expectFindings().toEqual(['siting Apply']);
  await expectEffectiveValue('chroma-siting').toBe('center (default)');

  await page.locator('[data-code=siting] .compare').click();
  await expectHash().toContain('b.chroma-siting=left');
  await sitingOf('#right-picture').toBe('left');
  await sitingOf('#picture').toBe('center');
  const [zoom, x, y] = new URLSearchParams(await hash()).get('view').split(',').map(Number);
  expect([zoom >= 8, x >= 80, y >= 56]).toEqual([true, true, true]);
  await expectFindings().toEqual(['siting Apply']);

  await toggleFinding('siting');
  await expectFindings().toEqual(['siting Undo']);
  await expectHash().toContain('fix.siting.chroma-siting=left');
  await sitingOf('#picture').toBe('left');
  expect(await visible('.compare')).toBe(false);

  await toggleFinding('siting');
  await expectFindings().toEqual(['siting Apply']);
  await sitingOf('#picture').toBe('center');
  expect(await visible('.compare')).toBe(true);
});
