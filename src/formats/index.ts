// The viewer's door to what others call the formats.

export { ambiguityNote } from './ambiguous-names.js';
export { type ForeignName, foreignNames } from './foreign.js';
export { meaningsOf, prefixedName, splitPrefix } from './meanings.js';
