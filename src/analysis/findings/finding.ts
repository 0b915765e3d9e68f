import type { Rect } from '../../geometry.js';
import { type Hints, mergeHints } from '../../readers/hints.js';
import type { Settings } from '../../settings/table.js';

/** All that has been said of some bytes, and of how to draw them. */
export type DeclaredSettings = Settings & Hints;

const LAYOUT_CODES = ['format', 'packing', 'stride', 'padded-height', 'short-planes', 'cut-short'] as const;

/** Scripts read these, so a code keeps its meaning. */
export type FindingCode =
  (typeof LAYOUT_CODES)[number] | 'range' | 'siting' | 'linear' | 'dark' | 'unbalanced' | 'narrow';

/** One thing that is wrong with the way a frame is read. */
export interface Finding {
  code: FindingCode;
  /** A sentence or two. It names no flag, since the viewer shows it too. */
  message: string;
  /** What mends it, laid over what was said and over the mends of the findings before it. */
  fix: DeclaredSettings;
  /** Whether it is safe to apply unasked. */
  sure: boolean;
  /** Settings by which a user has already said otherwise, besides those in `fix`. */
  conflictingSettings?: readonly (keyof DeclaredSettings)[];
  /** For a fault too fine to see in the whole picture: a part where it shows. */
  evidence?: Rect;
}

/** Whether it is about where the samples are, as opposed to what they mean. */
export const isLayoutFinding = ({ code }: Finding) => (LAYOUT_CODES as readonly string[]).includes(code);

/** Bytes can disprove a layout, but colour is the user's to choose. `own` is what the user said, not a driver or a file. */
export const conflictsWithUser = (finding: Finding, own: DeclaredSettings) =>
  !isLayoutFinding(finding) &&
  [...(Object.keys(finding.fix) as (keyof DeclaredSettings)[]), ...(finding.conflictingSettings ?? [])].some(
    (key) => own[key] !== undefined,
  );

export const applyFixes = <T extends DeclaredSettings>(declared: T, findings: readonly Finding[]) =>
  mergeHints<DeclaredSettings>(declared, ...findings.map(({ fix }) => fix)) as T;
