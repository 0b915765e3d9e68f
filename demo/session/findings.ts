// Applying and undoing findings.

import { fingerprint } from '../sources/fingerprint.js';
import type { Examination } from '../sources/source.js';
import { choose, hasCode, type Listed, listFinding, listWith, sameMend } from '../state/fixes.js';
import { parseTexts, pick, printTexts, type SettingStrings, SOURCE_NAMES } from '../state/setting-strings.js';
import { ownTexts, type Session, type Viewer } from './session.js';

/** What follows from examining the source under `texts`. */
export function settle(
  now: Session,
  texts: SettingStrings,
  { capture, findings: found }: Examination,
): Partial<Session> {
  const { source, active, examined, exam, isEdited, mends = [], lapsed = [], undone = [] } = now;
  const own = parseTexts(ownTexts(now));
  const findings = found.map((finding) => listFinding(finding, own));
  const layout = fingerprint(printTexts(pick(texts, SOURCE_NAMES)));
  const mark = `${capture}-${layout}`;
  const listing = (applied: typeof mends) => ({
    exam: { mark, findings: listWith(findings, applied, exam?.findings ?? []) },
    isEdited: false,
  });
  if (examined === mark) return listing(mends);
  if (examined === undefined) return { ...listing(mends), examined: mends.length > 0 ? mark : undefined };

  const allowed = active?.told?.auto ? 'all' : 'sure';
  // What the user has seen offered, and left, is not sprung on them by the next capture.
  const offered = exam?.mark.endsWith(`-${layout}`) ? exam.findings : [];
  const passed = choose(offered, { wanted: mends, declined: undone, unasked: allowed }).filter(
    ({ code }) => !hasCode(mends, code),
  );
  const wanted = [...mends, ...lapsed];
  const chosen = choose(findings, {
    wanted,
    declined: [...undone, ...passed.map(({ code }) => code)],
    unasked: isEdited || source !== 'file' ? 'none' : allowed,
  });
  return {
    ...listing(chosen),
    examined: mark,
    mends: chosen,
    lapsed: wanted.filter((mend) => !chosen.some((each) => sameMend(each, mend))),
  };
}

export const offeredOf = ({ exam, mends }: Session) => exam?.findings.filter(({ code }) => !hasCode(mends, code)) ?? [];

/** The offered findings that must be applied with this one: those before it that say where the samples are. */
export function restsOn(now: Session, { code }: Listed): Listed[] {
  const offered = offeredOf(now);
  const place = offered.findIndex((each) => each.code === code);
  return offered.filter(({ isLayout }, i) => isLayout && i < place);
}

export function applyFindings(viewer: Viewer, findings: readonly Listed[]): void {
  const { exam, mends, undone } = viewer.now;
  if (!exam) return;
  const added = findings.flatMap((finding) => [...restsOn(viewer.now, finding), finding]);
  viewer.set({
    mends: exam.findings.filter(({ code }) => hasCode(mends, code) || hasCode(added, code)),
    undone: undone?.filter((code) => !hasCode(added, code)),
    examined: exam.mark,
  });
}

export function undoFinding(viewer: Viewer, code: string): void {
  const { mends, lapsed, undone = [] } = viewer.now;
  viewer.set({
    mends: mends?.filter((mend) => mend.code !== code),
    lapsed: lapsed?.filter((mend) => mend.code !== code),
    undone: [...new Set([...undone, code])],
  });
}
