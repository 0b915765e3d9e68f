// Which findings are listed, and which of them are applied.

import { conflictsWithUser, type Finding, isLayoutFinding } from '../../src/analysis/findings/index.js';
import { printHints, type Said, type SettingStrings, sameTexts } from './setting-strings.js';

/** A finding's settings. A link holds them, so its picture does not depend on how findings are made. */
export interface Fix {
  code: string;
  texts: SettingStrings;
}

/** A finding as the user sees it. No two in a list have one code. */
export interface Listed extends Fix, Pick<Finding, 'evidence'> {
  message: string;
  sure: boolean;
  /** Whether those after it only make sense with it. */
  isLayout: boolean;
  /** Whether the user has said otherwise. */
  isOverruled: boolean;
}

export const sameMend = (a: Fix, b: Fix) => a.code === b.code && sameTexts(a.texts, b.texts);
export const hasCode = (mends: readonly Fix[] | undefined, code: string) =>
  Boolean(mends?.some((each) => each.code === code));

export const listFinding = (finding: Finding, own: Said): Listed => ({
  code: finding.code,
  texts: printHints(finding.fix),
  message: finding.message,
  sure: finding.sure,
  evidence: finding.evidence,
  isLayout: isLayoutFinding(finding),
  isOverruled: conflictsWithUser(finding, own),
});

export interface Wishes {
  /** What has been applied to this source and not undone. It is applied wherever it is found again. */
  wanted: readonly Fix[];
  /** The codes that the user has undone or passed over. */
  declined: readonly string[];
  /** What else may be applied. */
  unasked: 'none' | 'sure' | 'all';
}

/** The findings to apply. Each was found under those before it, so one that is left out may hold back the rest. */
export function choose(findings: readonly Listed[], { wanted, declined, unasked }: Wishes): Listed[] {
  let takesWanted = true;
  let takesNew = unasked !== 'none';
  return findings.filter((finding) => {
    const isDeclined = declined.includes(finding.code);
    const isOpen = !isDeclined && !finding.isOverruled;
    if (takesWanted && wanted.some((mend) => sameMend(mend, finding))) return true;
    if (takesNew && isOpen && (finding.sure || unasked === 'all')) return true;
    // The user's choice of colour leaves the other findings true.
    if (finding.isLayout || isOpen) takesNew = false;
    if (finding.isLayout && !isDeclined) takesWanted = false;
    return false;
  });
}

/** `findings`, with a row for each applied mend: the one that it had `before`, if it is no longer found. */
export function listWith(findings: readonly Listed[], mends: readonly Fix[], before: readonly Listed[]): Listed[] {
  const rowOf = (mend: Fix): Listed =>
    [...findings, ...before].find((each) => sameMend(each, mend)) ?? {
      ...mend,
      message: 'This came with the link.',
      sure: true,
      isLayout: false,
      isOverruled: false,
    };
  const rows = new Map([...findings, ...mends.map(rowOf)].map((row) => [row.code, row]));
  return [...rows.values()];
}
