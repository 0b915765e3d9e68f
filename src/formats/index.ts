// The viewer's door to what others call the formats.

export { noteOnName } from './ambiguous-names.js';
export { foreignNames, type Meaning } from './foreign.js';
export { meaningsOf, prefixed, splitPrefix } from './meanings.js';
