import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of a file that the build puts beside this module. */
export const builtFile = (name: string) => join(dirname(fileURLToPath(import.meta.url)), name);
