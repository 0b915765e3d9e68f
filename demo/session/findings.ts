// Applies and undoes the fixes of findings, both automatically after an analysis and at the user's request.

import { fingerprint } from '../sources/fingerprint.js';
import type { AnalysisResult } from '../sources/source.js';
import { chooseFixes, hasCode, type ListedFinding, listWithFixes, sameFix, toListedFinding } from '../state/fixes.js';
import {
  parseSettingStrings,
  pick,
  type SettingStrings,
  SOURCE_SETTING_NAMES,
  serializeSettings,
} from '../state/setting-strings.js';
import { type Session, userSettingsOf, type Viewer } from './session.js';

/**
 * Returns the state changes that follow from analysing the source with `settingStrings`. The list of findings is always
 * updated. The applied fixes are chosen again only if the capture or its layout has changed.
 */
export function reconcileFixes(
  session: Session,
  settingStrings: SettingStrings,
  { captureFingerprint, findings: rawFindings }: AnalysisResult,
): Partial<Session> {
  const {
    source,
    activeSource,
    analysisKey,
    analysis,
    isEditedSinceAnalysis,
    fixes = [],
    expiredFixes = [],
    dismissedCodes = [],
  } = session;
  const userSettings = parseSettingStrings(userSettingsOf(session));
  const findings = rawFindings.map((finding) => toListedFinding(finding, userSettings));
  const layoutFingerprint = fingerprint(serializeSettings(pick(settingStrings, SOURCE_SETTING_NAMES)));
  // Links store this key, so its form must not change.
  const key = `${captureFingerprint}-${layoutFingerprint}`;
  const analysisState = (applied: typeof fixes) => ({
    analysis: { key, findings: listWithFixes(findings, applied, analysis?.findings ?? []) },
    isEditedSinceAnalysis: false,
  });
  if (analysisKey === key) return analysisState(fixes);
  if (analysisKey === undefined) return { ...analysisState(fixes), analysisKey: fixes.length > 0 ? key : undefined };

  const autoApply = activeSource?.commandLine?.auto ? 'all' : 'sure';
  // If the user was offered a fix and did not apply it, the next capture must not apply it automatically.
  const offered = analysis?.key.endsWith(`-${layoutFingerprint}`) ? analysis.findings : [];
  const ignored = chooseFixes(offered, { accepted: fixes, declined: dismissedCodes, autoApply }).filter(
    ({ code }) => !hasCode(fixes, code),
  );
  const accepted = [...fixes, ...expiredFixes];
  const chosen = chooseFixes(findings, {
    accepted,
    declined: [...dismissedCodes, ...ignored.map(({ code }) => code)],
    autoApply: isEditedSinceAnalysis || source !== 'file' ? 'none' : autoApply,
  });
  return {
    ...analysisState(chosen),
    analysisKey: key,
    fixes: chosen,
    expiredFixes: accepted.filter((fix) => !chosen.some((candidate) => sameFix(candidate, fix))),
  };
}

/** Returns the listed findings that are not applied. */
export const offeredFindings = ({ analysis, fixes }: Session) =>
  analysis?.findings.filter(({ code }) => !hasCode(fixes, code)) ?? [];

/** Returns the findings that must be applied together with this one: the unapplied layout findings before it. */
export function prerequisitesOf(session: Session, { code }: ListedFinding): ListedFinding[] {
  const offered = offeredFindings(session);
  const position = offered.findIndex((candidate) => candidate.code === code);
  return offered.filter(({ isLayout }, i) => isLayout && i < position);
}

export function applyFindings(viewer: Viewer, findings: readonly ListedFinding[]): void {
  const { analysis, fixes, dismissedCodes } = viewer.state;
  if (!analysis) return;
  const added = findings.flatMap((finding) => [...prerequisitesOf(viewer.state, finding), finding]);
  viewer.set({
    fixes: analysis.findings.filter(({ code }) => hasCode(fixes, code) || hasCode(added, code)),
    dismissedCodes: dismissedCodes?.filter((code) => !hasCode(added, code)),
    analysisKey: analysis.key,
  });
}

export function undoFinding(viewer: Viewer, code: string): void {
  const { fixes, expiredFixes, dismissedCodes = [] } = viewer.state;
  viewer.set({
    fixes: fixes?.filter((fix) => fix.code !== code),
    expiredFixes: expiredFixes?.filter((fix) => fix.code !== code),
    dismissedCodes: [...new Set([...dismissedCodes, code])],
  });
}
