import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert, formats } from '../../src/index';
import { anyCase } from '../cases/arbitrary';
import { demosaicing } from '../cases/bayer';
import { boards, packable, packingsOf } from '../cases/boards';
import { chromaCrops, everySiting } from '../cases/chroma';
import { alpha, alphaOf, defaultRules, managedColour, matricesAndRanges } from '../cases/colour';
import { expectPixels, tolerance } from '../cases/compare';
import { fields, fieldsOf } from '../cases/fields';
import { everyFormatInEveryShape, filtersOf, largeFrames, longFrames } from '../cases/formats';
import { turns } from '../cases/turns';
import { layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { everyBackend, someOf } from '../support/stacks';

function check([spec, options]) {
  const frame = noiseFrame(spec);
  const expected = referencePicture(frame, options);
  for (const type of ['uint8', 'float32']) {
    const all = { ...options, type };
    expectPixels(convert(frame, all), expected, type, tolerance(spec, all), JSON.stringify([spec, all]));
  }
}

const names = Object.keys(layouts);
const subsampled = names.filter((name) => layouts[name].sub[0] > 1);

const suites = {
  'every format': everyFormatInEveryShape,
  packings: packingsOf(everyBackend ? names : packable),
  boards,
  'large frames': largeFrames,
  'long frames': longFrames,
  filters: filtersOf(subsampled),
  sitings: everySiting,
  crops: chromaCrops,
  turns,
  'matrices and ranges': matricesAndRanges,
  'default rules': defaultRules,
  'colour management': managedColour,
  alpha,
  'formats with no alpha': alphaOf(names.filter((name) => !layouts[name].components.A)),
  demosaicing,
  fields,
  'fields in every shape': fieldsOf(['SGRBG8', 'YUV410', 'YUYV']),
  'fields of subsampled formats': fieldsOf(subsampled, [{ height: 14 }]),
};

for (const [title, groups] of Object.entries(suites)) {
  describe(title, () => {
    for (const { name, cases } of ['every format', 'packings', 'boards'].includes(title) ? groups : someOf(groups))
      test(name, () => cases.forEach(check));
  });
}

test('the reference knows exactly the formats that the library lists', () => {
  expect(formats.map((format) => format.name).sort()).toEqual(names.toSorted());
});

test('any frame with any options matches the reference', () => {
  fc.assert(fc.property(anyCase, check), { seed: 1, numRuns: 1000 });
});
