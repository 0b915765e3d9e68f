// biome-ignore-start lint/suspicious/noTsIgnore: there is an error only in a project without this optional peer.
/** @ts-ignore Projects without puppeteer-core must compile too. Only a doc comment is kept in the `.d.ts` file. */
export type { LaunchOptions } from 'puppeteer-core';
// biome-ignore-end lint/suspicious/noTsIgnore: see above.
