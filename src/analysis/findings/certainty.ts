// Decides which diagnoses are reported, and which of those are sure: safe to apply without being asked.

import { scatter } from '../guess/dump.js';
import { fitsLength } from './declared-dump.js';
import type { DetectorInput, Diagnosis, Strength } from './detector.js';
import { type DeclaredSettings, type Finding, type FindingCode, hasFix, isLayoutFinding } from './finding.js';

/** These faults have several possible fixes, or a fix that hides part of the frame, so only the user can choose. */
const NEVER_SURE: readonly FindingCode[] = ['format', 'gray-half', 'bayer-order', 'edge-lines', 'siting'];

/** Evidence is downgraded by one level when it contradicts a setting that is probably right. */
const DOWNGRADED: Record<Strength, Strength | undefined> = { weak: undefined, strong: 'weak', conclusive: 'strong' };

/** Whether the bytes are computer graphics, which repeat short runs exactly. A camera's noise prevents that. */
function isSynthetic(bytes: Uint8Array): boolean {
  const runs = Array.from({ length: 2000 }, (_, i) => 8 * scatter(i, bytes.length >> 3));
  const distinct = new Set(runs.map((start) => bytes.subarray(start, start + 8).join()));
  return distinct.size < new Set(runs).size / 3;
}

/**
 * Returns the strength after any downgrade. A setting is probably right if the file's header states it, or if it is
 * part of a layout that fits the length.
 */
function effectiveStrength({ strength, ...diagnosis }: Diagnosis, { dump }: DetectorInput, header: DeclaredSettings) {
  if (isLayoutFinding(diagnosis) && dump) {
    const isTrusted = fitsLength(dump);
    // Text and test patterns can imitate any fault of the layout. Unless the length shows that something is wrong,
    // which a pipe's never does, only conclusive evidence counts for them.
    if ((isTrusted || !Number.isFinite(dump.size)) && strength !== 'conclusive' && isSynthetic(dump.bytes))
      return undefined;
    if (isTrusted) return DOWNGRADED[strength];
  }
  const contradictsHeader = Object.entries(diagnosis.fix).some(
    ([key, value]) => (Reflect.get(header, key) ?? value) !== value,
  );
  return contradictsHeader ? DOWNGRADED[strength] : strength;
}

/**
 * Returns the finding to report for a diagnosis, or `undefined` if its evidence is too weak.
 *
 * @param header The settings that the file's own header states.
 */
export function judge(diagnosis: Diagnosis, input: DetectorInput, header: DeclaredSettings): Finding | undefined {
  const { strength, replacesEarlier, ...finding } = diagnosis;
  const effective = effectiveStrength(diagnosis, input, header);
  if (!effective) return undefined;
  // Each detector saw the frame through the earlier layout fixes, so its finding can be no surer than those.
  const dependsOnUnsureFix = input.earlier.some(
    (earlier) => isLayoutFinding(earlier) && hasFix(earlier) && !earlier.sure,
  );
  const sure = effective !== 'weak' && !dependsOnUnsureFix && hasFix(finding) && !NEVER_SURE.includes(finding.code);
  return { ...finding, sure };
}
