import { test } from 'vitest';
import { useBrowser } from '../support/browser';
import { folderWith, useCommand } from '../support/command';
import { fwhtFrame, hostFormat, hostStart, join } from '../support/recordings';
import { grey, viewerAt } from '../support/viewer-page';

const browser = useBrowser();
const { view } = useCommand();

test('the viewer opens an FWHT recording on a predicted frame, steps back, and says that it is lossy', async () => {
  // A flat block of 100, which each later frame makes 10 brighter.
  const key = fwhtFrame(8, 8, [0, (100 - 128) << 8, 15]);
  const brighter = fwhtFrame(8, 8, [0x8000, 10 << 7, 15], { key: false });
  const sent = join(hostStart(), hostFormat('GREY', 8, 8, [[64, 8]]), key, Array(4).fill(brighter));
  const { url } = await view(folderWith({ sent }), '--no-open sent --frame 3');
  const { expectPixel, expectText, keys } = await viewerAt(browser, url);
  await expectPixel(4, 4).toEqual(grey(130));
  await expectText('#notes').toMatch(/is lossy.*--stream-lossless/);
  await keys(',');
  await expectPixel(4, 4).toEqual(grey(120));
});
