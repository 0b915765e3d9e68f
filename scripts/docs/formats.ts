// Writes docs/formats.md. Run it with `npm run docs:formats` after changing the format table or `formats-page.ts`.

import { writeFileSync } from 'node:fs';
import { formats } from '../../src/index';
import { formatsPage } from './formats-page';

writeFileSync(new URL('../../docs/formats.md', import.meta.url), formatsPage(formats));
