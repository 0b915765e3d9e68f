// The door to findings, for the command and the viewer.

export { analyzeFile, analyzeFrame } from './analyze.js';
export { applyFixes, conflictsWithUser, type DeclaredSettings, type Finding, isLayoutFinding } from './finding.js';
export { detectRange } from './range.js';
