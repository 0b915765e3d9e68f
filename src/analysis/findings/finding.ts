// Defines a finding, which is a diagnosed problem with how a frame is read, and how its fix is applied.

import type { Rect } from '../../geometry.js';
import { type Hints, mergeHints } from '../../readers/hints.js';
import type { Settings } from '../../settings/table.js';

/**
 * Everything that has been declared about a source's layout and about how to draw it, by a user, a file or a driver.
 */
export type DeclaredSettings = Settings & Hints;

const LAYOUT_CODES = [
  'format',
  'packing',
  'stride',
  'header',
  'trailer',
  'padded-height',
  'short-planes',
  'mid-frame',
  'cut-short',
  'gray-half',
  'mosaic',
  'bayer-order',
] as const;

/**
 * Identifies the kind of problem. Scripts read these codes from `inspect --json`, so their meanings must not change.
 */
export type FindingCode =
  | (typeof LAYOUT_CODES)[number]
  | 'dark-frame'
  | 'edge-lines'
  | 'range'
  | 'siting'
  | 'linear'
  | 'dark'
  | 'unbalanced'
  | 'narrow';

/** One problem with the way a frame is read. */
export interface Finding {
  code: FindingCode;
  /** A description of one or two sentences. It must not name a command-line flag, because the viewer shows it too. */
  message: string;
  /**
   * The settings that fix the problem. They override the declared settings and the fixes of earlier findings. There are
   * none if no setting can fix it.
   */
  fix: DeclaredSettings;
  /** Whether the fix is safe to apply automatically. */
  sure: boolean;
  /** Settings besides those in `fix` that contradict this finding if the user has set them. */
  conflictingSettings?: readonly (keyof DeclaredSettings)[];
  /** A region where the problem is visible, if it is too subtle to see in the full picture. */
  evidence?: Rect;
}

export const hasFix = ({ fix }: Pick<Finding, 'fix'>) => Object.keys(fix).length > 0;

/** Returns whether a finding is about where the samples are in memory, as opposed to what their values mean. */
export const isLayoutFinding = ({ code }: Pick<Finding, 'code'>) => (LAYOUT_CODES as readonly string[]).includes(code);

/**
 * Returns whether a finding contradicts a setting that the user chose, as opposed to one from a driver or a file.
 * Layout findings never conflict, because the bytes can disprove a layout, whereas colour is the user's choice.
 */
export const conflictsWithUser = (finding: Finding, userSettings: DeclaredSettings) =>
  !isLayoutFinding(finding) &&
  [...(Object.keys(finding.fix) as (keyof DeclaredSettings)[]), ...(finding.conflictingSettings ?? [])].some(
    (key) => userSettings[key] !== undefined,
  );

export const applyFixes = <T extends DeclaredSettings>(declared: T, findings: readonly Finding[]) =>
  mergeHints<DeclaredSettings>(declared, ...findings.map(({ fix }) => fix)) as T;
