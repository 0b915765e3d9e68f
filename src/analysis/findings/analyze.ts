// Runs all the checks on a file or a frame: first layout (stride, packing, format and planes), then truncation, then
// colour. Each check sees the frame with the earlier findings' fixes applied, so one problem does not hide the next.

import { FrameError } from '../../errors.js';
import { asBytes } from '../../formats/buffers.js';
import { checkFormatAndSize, frameLayout } from '../../formats/layout.js';
import type { ByteSource } from '../../readers/byte-source.js';
import { detectContainer, openClip, SourceError } from '../../readers/clip.js';
import { measureFrame } from '../../readers/containers/container.js';
import { firstHdrBuffer } from '../../readers/containers/hdr.js';
import { hasFormat } from '../../readers/driver-format.js';
import { prepareJob } from '../../renderer/plan/job.js';
import { applySettings } from '../../settings/merge.js';
import type { Frame } from '../../types.js';
import { sum } from '../../util/bytes.js';
import { MAX_GUESS_BYTES } from '../guess/dump.js';
import { guessFormats } from '../guess/guess.js';
import { type DeclaredDump, tryLayout } from './declared-dump.js';
import { applyFixes, type DeclaredSettings, type Finding } from './finding.js';
import { findFormat, guessedFinding } from './format.js';
import { findPacking } from './packing.js';
import { findPlanes } from './planes.js';
import { findRange } from './range.js';
import { findExposure } from './sensor.js';
import { findSiting } from './siting.js';
import { type DetectedStride, detectStride } from './stride.js';
import { completeRows, findTruncation } from './truncation.js';

const withFixes = (dump: DeclaredDump, findings: Finding[]) => ({
  ...dump,
  declared: applyFixes(dump.declared, findings),
});
const definedFindings = (...findings: (Finding | undefined)[]) => findings.filter((finding) => finding !== undefined);

/** Takes the detected stride as an input, because the packing can be checked only along the true rows. */
function findStrideAndPacking(dump: DeclaredDump, { declaredStride, found }: DetectedStride): Finding[] {
  if (!found) return definedFindings(findPacking(dump));
  const { declared } = dump;
  const packing = definedFindings(findPacking({ ...dump, declared: { ...declared, bytesPerLine: found } }));
  const repacked = applyFixes(declared, packing);
  if (!tryLayout({ ...repacked, bytesPerLine: found })) return [];
  if (tryLayout(repacked)?.layout[0]?.bytesPerLine === found) return packing;

  // A `sizeImage` that was declared for the wrong stride may be too small for the corrected frame.
  const { size } = frameLayout({ ...repacked, bytesPerLine: found });
  const exceedsSizeImage = declared.sizeImage !== undefined && sum([declared.sizeImage].flat()) < size;
  const message = `Rows are ${found} bytes apart, not ${declaredStride}, so the picture is sheared.`;
  return [
    ...packing,
    { code: 'stride', message, fix: { bytesPerLine: found, ...(exceedsSizeImage && { sizeImage: size }) }, sure: true },
  ];
}

async function findLayoutProblems(dump: DeclaredDump): Promise<Finding[]> {
  const stride = detectStride(dump);
  const rowFindings = findStrideAndPacking(dump, stride);
  const fixed = withFixes(dump, rowFindings);
  const guessed = await findFormat(fixed, rowFindings.length > 0 ? undefined : stride.found);
  return guessed ? [guessed] : [...rowFindings, ...definedFindings(findPlanes(fixed))];
}

/** `missing` is the number of bytes that a truncated frame lacks. Only its complete rows are analysed. */
function findColorProblems(frame: Frame & DeclaredSettings, missing = 0): Finding[] {
  const crop = missing > 1 ? completeRows(frame, missing) : frame.crop;
  if (crop?.height === 0) return [];
  const cropped = { ...frame, crop };
  const job = prepareJob(cropped, cropped);
  return [...definedFindings(findRange(job), findSiting(job)), ...findExposure(cropped, missing > 1)];
}

/**
 * Runs `find`, and returns the findings that it added. If the frame turns out to be unreadable, the findings so far are
 * returned, because the code that draws the frame reports that error.
 */
async function collectFindings(find: (findings: Finding[]) => Promise<void>): Promise<Finding[]> {
  const findings: Finding[] = [];
  await find(findings).catch((error) => {
    if (!(error instanceof FrameError || error instanceof SourceError)) throw error;
  });
  return findings;
}

/** Checks only the packing, for a frame whose format and plane layout are known to be right. */
function findFramePacking(frame: Frame & DeclaredSettings): Finding[] {
  const { plan, planes } = prepareJob(frame);
  const declared = { ...frame, bytesPerLine: plan.layout[0]?.bytesPerLine, offsets: undefined };
  return definedFindings(findPacking({ bytes: planes[0]!, size: planes[0]!.length, declared })).filter(
    ({ fix }) => fix.packing,
  );
}

/**
 * Returns the findings for one frame, such as a live source's, in the order in which to apply their fixes.
 *
 * Pass `false` for `isLengthKnown` if the frame was split from a raw pipe. Its length then follows from the declared
 * layout, and so is no evidence for that layout.
 */
export const analyzeFrame = (frame: Frame & DeclaredSettings, isLengthKnown = true) =>
  collectFindings(async (findings) => {
    const [bytes, ...others] = [frame.data].flat().map(asBytes);
    const isSingleBuffer = bytes && others.length === 0;
    findings.push(
      ...(isSingleBuffer
        ? await findLayoutProblems({ bytes, size: isLengthKnown ? bytes.length : Infinity, declared: frame })
        : findFramePacking(frame)),
    );
    findings.push(...findColorProblems(applyFixes(frame, findings)));
  });

/** Reads enough of a dump to hold a frame with much more padding than was declared, and the start of the next frame. */
async function readDumpStart(
  source: ByteSource,
  start: number,
  declared: DeclaredDump['declared'],
): Promise<DeclaredDump> {
  const size = source.size - start;
  const frameBytes = measureFrame({ ...declared, bytesPerLine: undefined }).size;
  return {
    bytes: await source.read(start, Math.min(size, 2 ** 20 + 3 * frameBytes, 2 * MAX_GUESS_BYTES)),
    size,
    declared,
  };
}

/**
 * Returns the findings for frame `index` of a file that is read with the `declared` settings, in the order in which to
 * apply their fixes. Nothing is applied: see {@link applyFixes}. The list is empty if the frame is read correctly, or
 * if it is unreadable for a reason that its bytes do not explain.
 */
export const analyzeFile = (source: ByteSource, declared: DeclaredSettings, index = 0) =>
  collectFindings(async (findings) => {
    const { skip = 0 } = declared;
    const container = await detectContainer(source, skip);
    const lacksFormatHeader = container === 'raw' || container === 'stream-to-hdr';
    if (lacksFormatHeader && (Number.isFinite(source.size) || hasFormat(declared))) {
      const [frames, start] = container === 'raw' ? [source, skip] : [await firstHdrBuffer(source, skip), 0];
      if (!hasFormat(declared)) {
        const [guess] = await guessFormats(frames, { ...declared, skip: start });
        findings.push(...definedFindings(guess && guessedFinding(guess.format)));
      }
      const fixedSettings = applyFixes(declared, findings);
      if (!hasFormat(fixedSettings)) return;
      checkFormatAndSize(fixedSettings);
      findings.push(...(await findLayoutProblems(await readDumpStart(frames, start, fixedSettings))));
    }
    findings.push(...definedFindings(await findTruncation(source, applyFixes(declared, findings), index)));

    const fixedSettings = applyFixes(declared, findings);
    const { frame, missing, lossy } = await (await openClip(source, fixedSettings)).frame(index);
    // A lossy codec's ringing would be mistaken for full range, and its other artefacts say nothing about the driver.
    if (lossy) return;
    const packing = lacksFormatHeader ? [] : findFramePacking(frame);
    findings.push(...packing, ...findColorProblems(applyFixes(applySettings(frame, fixedSettings), packing), missing));
  });
