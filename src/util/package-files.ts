import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Returns the path of a file in the package's `dist` folder, which is where the build puts this module too. */
export const builtFilePath = (name: string) => join(dirname(fileURLToPath(import.meta.url)), name);
