// biome-ignore-start lint/suspicious/noTsIgnore: there is an error only in a project without this optional peer.
/** @ts-ignore A project that has Playwright instead must compile too. Only this kind of comment reaches the `.d.ts`. */
export type { LaunchOptions } from 'puppeteer-core';
// biome-ignore-end lint/suspicious/noTsIgnore: see above.
