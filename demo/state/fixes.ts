// Which findings are listed, and which of them are applied.

import { conflictsWithUser, type Finding, isLayoutFinding } from '../../src/analysis/findings/index.js';
import { type DeclaredSettings, type SettingStrings, sameSettings, toSettingStrings } from './setting-strings.js';

/** A finding's settings. A link holds them, so its picture does not depend on how findings are made. */
export interface Fix {
  code: string;
  settingStrings: SettingStrings;
}

/** A finding as the user sees it. No two in a list have one code. */
export interface ListedFinding extends Fix, Pick<Finding, 'evidence'> {
  message: string;
  sure: boolean;
  /** Whether those after it only make sense with it. */
  isLayout: boolean;
  /** Whether the user has said otherwise. */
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

export interface FixPolicy {
  /** What has been applied to this source and not undone. It is applied wherever it is found again. */
  accepted: readonly Fix[];
  /** The codes that the user has undone or passed over. */
  declined: readonly string[];
  /** What else may be applied. */
  autoApply: 'none' | 'sure' | 'all';
}

/** The findings to apply. Each was found under those before it, so one that is left out may hold back the rest. */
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
    // The user's choice of colour leaves the other findings true.
    if (finding.isLayout || isEligible) allowsNew = false;
    if (finding.isLayout && !isDeclined) allowsAccepted = false;
    return false;
  });
}

/** `findings`, with a row for each applied mend: the one that it had `before`, if it is no longer found. */
export function listWithFixes(
  findings: readonly ListedFinding[],
  fixes: readonly Fix[],
  previous: readonly ListedFinding[],
): ListedFinding[] {
  const rowOf = (fix: Fix): ListedFinding =>
    [...findings, ...previous].find((candidate) => sameFix(candidate, fix)) ?? {
      ...fix,
      message: 'This came with the link.',
      sure: true,
      isLayout: false,
      isOverruled: false,
    };
  const rows = new Map([...findings, ...fixes.map(rowOf)].map((row) => [row.code, row]));
  return [...rows.values()];
}
