// The entry point through which the viewer looks up the names that other projects use for formats.

export { ambiguityNote } from './ambiguous-names.js';
export { type ForeignName, foreignNames } from './foreign-names.js';
export { meaningsOf, prefixedName, splitPrefix } from './name-meanings.js';
