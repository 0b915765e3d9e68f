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
/** Some findings, such as a dark frame, only inform the user. */
export const canBeApplied = ({ settingStrings }: Fix) => Object.keys(settingStrings).length > 0;
export const hasCode = (fixes: readonly Fix[], code: string) => fixes.some((fix) => fix.code === code);

export const toListedFinding = (finding: Finding, userSettings: DeclaredSettings): ListedFinding => ({
  code: finding.code,
  settingStrings: toSettingStrings(finding.fix),
  message: finding.message,
  sure: finding.sure,
  evidence: finding.evidence,
  isLayout: isLayoutFinding(finding),
  isOverruled: conflictsWithUser(finding, userSettings),
});

/** What the user, or a link, has decided about one source's fixes. */
export interface FixChoices {
  /**
   * Only in the `automatic` mode are new fixes applied without being asked for. The mode is `manual` once the user has
   * changed the layout, and `linked` for a link that asks for exactly its own fixes.
   */
  mode: 'automatic' | 'manual' | 'linked';
  /** The exact fixes for the capture and layout that `key` identifies, or for any if `key` is undefined. */
  pinned?: { key: string | undefined; fixes: readonly Fix[] } | undefined;
  /** The fixes that have been applied to this source. For another capture or layout, each applies if it is found. */
  accepted: readonly Fix[];
  /** The codes of the findings that the user has undone. */
  dismissed: readonly string[];
}

/** Returns the pinned fixes if they are for the capture and layout that `key` identifies. */
export const pinnedFixes = ({ pinned }: FixChoices, key: string | undefined) =>
  pinned && (pinned.key === key || pinned.key === undefined || key === undefined) ? pinned.fixes : undefined;

/** Returns the choices under which exactly `fixes` are applied to the capture and layout that `key` identifies. */
export const pinFixes = (choices: FixChoices, key: string | undefined, fixes: readonly Fix[]): FixChoices => ({
  ...choices,
  pinned: { key, fixes },
  accepted: [...choices.accepted.filter(({ code }) => !hasCode(fixes, code)), ...fixes],
  dismissed: choices.dismissed.filter((code) => !hasCode(fixes, code)),
});

/**
 * Returns the findings whose fixes should be applied. The analysis made each finding with the earlier fixes in place,
 * so skipping a layout finding blocks those that follow it.
 */
export function chooseFixes(
  findings: readonly ListedFinding[],
  { mode, accepted, dismissed }: FixChoices,
  includesUnsure: boolean,
): ListedFinding[] {
  let allowsAccepted = true;
  let allowsNew = mode === 'automatic';
  return findings.filter((finding) => {
    if (!canBeApplied(finding)) return false;
    const isDismissed = dismissed.includes(finding.code);
    const isEligible = !isDismissed && !finding.isOverruled;
    if (allowsAccepted && !isDismissed && accepted.some((fix) => sameFix(fix, finding))) return true;
    if (allowsNew && isEligible && (finding.sure || includesUnsure)) return true;
    if (finding.isLayout) allowsNew = false;
    if (finding.isLayout && !isDismissed) allowsAccepted = false;
    return false;
  });
}

/** Returns `findings` with a row for each of `fixes`, which may have come from a link or from the other side. */
export function listWithFixes(findings: readonly ListedFinding[], fixes: readonly Fix[]): ListedFinding[] {
  const rowOf = (fix: Fix): ListedFinding =>
    findings.find((candidate) => sameFix(candidate, fix)) ?? {
      message: 'The analysis of this frame does not suggest this fix.',
      sure: true,
      isLayout: false,
      isOverruled: false,
      ...fix,
    };
  return [...new Map([...findings, ...fixes.map(rowOf)].map((row) => [row.code, row])).values()];
}

/** Returns the findings that must be applied together with the one that has `code`: the layout findings before it. */
export function prerequisitesOf(offered: readonly ListedFinding[], code: string): ListedFinding[] {
  const position = offered.findIndex((finding) => finding.code === code);
  return offered.filter(({ isLayout }, i) => isLayout && i < position);
}
