import { demosaicing } from '../cases/bayer';
import { chromaCrops, everySiting } from '../cases/chroma';
import { alpha, defaultRules, managedColour, matricesAndRanges } from '../cases/colour';
import { fields } from '../cases/fields';
import { coreFilters } from '../cases/formats';
import { testOnBackends } from '../cases/on-backends';
import { orientations } from '../cases/orientations';
import { someOf, useBrowser } from '../support/browser';

const browser = useBrowser();

testOnBackends(browser, 'filters', someOf(coreFilters));
testOnBackends(browser, 'sitings', someOf(everySiting));
testOnBackends(browser, 'crops', someOf(chromaCrops));
testOnBackends(browser, 'matrices and ranges', someOf(matricesAndRanges));
testOnBackends(browser, 'default rules', someOf(defaultRules));
testOnBackends(browser, 'colour management', someOf(managedColour));
testOnBackends(browser, 'alpha', someOf(alpha));
testOnBackends(browser, 'demosaicing', someOf(demosaicing));
testOnBackends(browser, 'fields', someOf(fields));
testOnBackends(browser, 'rotation and flip', someOf(orientations));
