import { describe, test } from 'vitest';
import { fewBackendsFor, useBrowser } from '../support/browser';
import { expectRows } from '../support/expect-rows';
import { byFile, captures, vividFrame, vividRows } from '../support/vivid';
import { storageOf } from '../support/vivid-model';

const { render } = useBrowser();
const [TOP, BOTTOM] = [0, 1];

/** The driver's woven RGB24 frame is the truth for every field order, so its own arrangement is checked too. */
function expectedFrame(file, name) {
  const woven = vividRows(file.includes('moving') ? 'fields/RGB3-interlaced-moving.raw' : 'fields/RGB3-interlaced.raw');
  const { store } = storageOf(name);
  // The driver does not average 4:2:0 chroma across two moving fields, nor in a field at its green square's lower edge.
  if (file.includes('interlaced')) return store(woven, () => file.includes('moving'));
  const fields = [TOP, BOTTOM].map((parity) =>
    store(
      woven.filter((_, y) => y % 2 === parity),
      (chromaRow) => chromaRow === 18,
    ),
  );
  return woven.map((_, y) => fields[y % 2][y >> 1]);
}

function bob(rows, parity) {
  return rows.map((row, y) => {
    if (y % 2 === parity) return row;
    const [above, below] = [rows[y - 1] ?? rows[y + 1], rows[y + 1] ?? rows[y - 1]];
    return above.map((rgb, x) => rgb.map((value, channel) => (value + below[x][channel]) / 2));
  });
}

describe.each(byFile(captures('fields')))('%s', (_file, { name, file }) => {
  const order = file.split(/[-.]/)[1];
  const older = /bottom|_bt/.test(order) ? BOTTOM : TOP;
  // [title, buffer, changes to the frame, deinterlace, the field that is shown alone]
  const views = {
    top: [['at frame height', 0, {}, 'weave', TOP]],
    bottom: [['at frame height', 0, {}, 'weave', BOTTOM]],
    alternate: [
      ['first buffer, as bottom', 0, { field: 'bottom' }, 'weave', BOTTOM],
      ['second buffer, which is top', 1, {}, 'weave', TOP],
    ],
  }[order] ?? [
    ['woven', 0, {}, 'weave', null],
    ['bobbed', 0, {}, 'bob', older],
  ];

  describe.each(views)('%s', (_title, buffer, changes, deinterlace, parity) => {
    test.each(fewBackendsFor(file))('on %s', async (backend) => {
      const frame = { ...vividFrame(file, buffer), ...changes };
      const pixels = await render(backend, frame, { chromaFilter: 'nearest', deinterlace });
      const rows = expectedFrame(file, name);
      // The mean of 0 and 255 may round either way.
      const tolerance = Math.max(storageOf(name).tolerance, 0.5);
      expectRows(pixels, parity === null ? rows : bob(rows, parity), tolerance);
    });
  });
});
