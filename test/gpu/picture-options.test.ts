import { demosaicing } from '../cases/bayer';
import { chromaCrops, everySiting } from '../cases/chroma';
import { alpha, defaultRules, managedColour, matricesAndRanges } from '../cases/colour';
import { fields } from '../cases/fields';
import { coreFilters } from '../cases/formats';
import { testOnBackends } from '../cases/on-backends';
import { useBrowser } from '../support/browser';

const browser = useBrowser();

testOnBackends(browser, 'filters', coreFilters);
testOnBackends(browser, 'sitings', everySiting);
testOnBackends(browser, 'crops', chromaCrops);
testOnBackends(browser, 'matrices and ranges', matricesAndRanges);
testOnBackends(browser, 'default rules', defaultRules);
testOnBackends(browser, 'colour management', managedColour);
testOnBackends(browser, 'alpha', alpha);
testOnBackends(browser, 'demosaicing', demosaicing);
testOnBackends(browser, 'fields', fields);
