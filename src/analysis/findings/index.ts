// The entry point to findings, for the command and the viewer. A finding is a diagnosed problem with how a frame is
// read, such as a wrong stride or range, together with the settings that fix it.

export { analyzeFile, analyzeFrame } from './analyze.js';
export { detectRange } from './detectors/range.js';
export {
  applyFixes,
  conflictsWithUser,
  type DeclaredSettings,
  type Finding,
  type FindingCode,
  hasFix,
  isLayoutFinding,
} from './finding.js';
