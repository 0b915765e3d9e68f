// The entry point through which the viewer opens files, and gets hints from their names and from `v4l2-ctl`'s output.

export { type ByteSource, blobSource, bytesSource } from './byte-source.js';
export { ARRAY_FILES, type ClipFrame, detectContainer, openClip } from './clip.js';
export { presentBytesOf } from './containers/partial.js';
export { inferPacking } from './driver-format.js';
export { SourceError } from './errors.js';
export { readHintsFromName } from './file-name.js';
export { MAX_TEXT_BYTES, parseFormatText } from './format-text.js';
export { LOSSY_WARNING } from './fwht/frame.js';
export { checkHints, type Hints, mergeHints } from './hints.js';
export { normalizeText } from './text.js';
export { urlSource } from './url-source.js';
