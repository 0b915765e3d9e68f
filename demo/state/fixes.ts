// Decides which findings are listed and which of their fixes are applied. A finding is a diagnosed problem with how a
// frame is read, and its fix is the set of settings that corrects it.

import { conflictsWithUser, type Finding, isLayoutFinding } from '../../src/analysis/findings/index.js';
import { type DeclaredSettings, type SettingStrings, sameSettings, toSettingStrings } from './setting-strings.js';

/**
 * The settings that correct one finding. Links store the settings themselves, so that a link gives the same picture
 * even if a later release analyses the frame differently.
 */
export interface Fix {
  code: string;
  settingStrings: SettingStrings;
}

/** A finding as the panel lists it. Codes are unique within a list. */
export interface ListedFinding extends Fix, Pick<Finding, 'evidence'> {
  message: string;
  /** Whether the fix is safe to apply automatically. */
  sure: boolean;
  /** Whether the finding is about the memory layout. Later findings are valid only once such a fix is applied. */
  isLayout: boolean;
  /** Whether the fix conflicts with a setting that the user chose. */
  isOverruled: boolean;
}

export const sameFix = (a: Fix, b: Fix) => a.code === b.code && sameSettings(a.settingStrings, b.settingStrings);
export const hasCode = (fixes: readonly Fix[] | undefined, code: string) =>
  Boolean(fixes?.some((fix) => fix.code === code));

export const toListedFinding = (finding: Finding, userSettings: DeclaredSettings): ListedFinding => ({
  code: finding.code,
  settingStrings: toSettingStrings(finding.fix),
  message: finding.message,
  sure: finding.sure,
  evidence: finding.evidence,
  isLayout: isLayoutFinding(finding),
  isOverruled: conflictsWithUser(finding, userSettings),
});

/** The user's earlier decisions, which {@link chooseFixes} follows. */
export interface FixPolicy {
  /** The fixes that were applied to this source and not undone. Each is reapplied whenever it is found again. */
  accepted: readonly Fix[];
  /** The codes of the findings that the user undid, or was offered and did not apply. */
  declined: readonly string[];
  /** Which other findings may be applied automatically. */
  autoApply: 'none' | 'sure' | 'all';
}

/**
 * Returns the findings whose fixes should be applied. The analysis made each finding with the earlier fixes in place,
 * so skipping one finding can block those that follow it.
 */
export function chooseFixes(
  findings: readonly ListedFinding[],
  { accepted, declined, autoApply }: FixPolicy,
): ListedFinding[] {
  let allowsAccepted = true;
  let allowsNew = autoApply !== 'none';
  return findings.filter((finding) => {
    const isDeclined = declined.includes(finding.code);
    const isEligible = !isDeclined && !finding.isOverruled;
    if (allowsAccepted && accepted.some((fix) => sameFix(fix, finding))) return true;
    if (allowsNew && isEligible && (finding.sure || autoApply === 'all')) return true;
    // A colour finding that the user declined or overruled does not invalidate the later findings.
    if (finding.isLayout || isEligible) allowsNew = false;
    if (finding.isLayout && !isDeclined) allowsAccepted = false;
    return false;
  });
}

/**
 * Returns `findings` with a row for every applied fix. A fix that is no longer found keeps its row from `previous`, or
 * gets a placeholder row if it came from a link.
 */
export function listWithFixes(
  findings: readonly ListedFinding[],
  fixes: readonly Fix[],
  previous: readonly ListedFinding[],
): ListedFinding[] {
  const rowOf = (fix: Fix): ListedFinding =>
    [...findings, ...previous].find((candidate) => sameFix(candidate, fix)) ?? {
      ...fix,
      message: 'This fix came from the link that you opened.',
      sure: true,
      isLayout: false,
      isOverruled: false,
    };
  const rows = new Map([...findings, ...fixes.map(rowOf)].map((row) => [row.code, row]));
  return [...rows.values()];
}
