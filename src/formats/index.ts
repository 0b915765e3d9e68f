// The viewer's door to what others call the formats.

export { foreignNames, type Meaning } from './foreign.js';
export { meaningsOf, prefixed, splitPrefix } from './meanings.js';
export { noteOnName } from './rivals.js';
