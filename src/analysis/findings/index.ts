// The door to findings, for the command and the viewer.

export { examine, examineFrame } from './examine.js';
export { type Finding, isLayout, isOverruled, mended, type Said } from './finding.js';
export { judgeRange } from './range.js';
