// From bytes to findings. Each step sees the frame as the steps before have mended it, so faults are found through one another.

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
import { placed, type Subject } from './declared-dump.js';
import { applyFixes, type DeclaredSettings, type Finding } from './finding.js';
import { findFormat, guessedFinding } from './format.js';
import { findPacking } from './packing.js';
import { findPlanes } from './planes.js';
import { findRange } from './range.js';
import { findExposure } from './sensor.js';
import { findSiting } from './siting.js';
import { findStride, type Strides } from './stride.js';
import { findCut, wholeRows } from './truncation.js';

const mendedSubject = (subject: Subject, findings: Finding[]) => ({
  ...subject,
  said: applyFixes(subject.said, findings),
});
const listed = (...findings: (Finding | undefined)[]) => findings.filter((finding) => finding !== undefined);

/** The stride comes first, since the samples can only be judged along true rows. */
function findRows(subject: Subject, { stated, found }: Strides): Finding[] {
  if (!found) return listed(findPacking(subject));
  const { said: declared } = subject;
  const packing = listed(findPacking({ ...subject, said: { ...declared, bytesPerLine: found } }));
  const repacked = applyFixes(declared, packing);
  if (!placed({ ...repacked, bytesPerLine: found })) return [];
  if (placed(repacked)?.layout[0]?.bytesPerLine === found) return packing;

  // A frame's length that was given with the wrong stride would no longer hold it.
  const { size } = frameLayout({ ...repacked, bytesPerLine: found });
  const outgrown = declared.sizeImage !== undefined && sum([declared.sizeImage].flat()) < size;
  const message = `Rows are ${found} bytes apart, not ${stated}, so the picture is sheared.`;
  return [
    ...packing,
    { code: 'stride', message, fix: { bytesPerLine: found, ...(outgrown && { sizeImage: size }) }, sure: true },
  ];
}

async function findLayout(subject: Subject): Promise<Finding[]> {
  const strides = findStride(subject);
  const rows = findRows(subject, strides);
  const straight = mendedSubject(subject, rows);
  const guessed = await findFormat(straight, rows.length > 0 ? undefined : strides.found);
  return guessed ? [guessed] : [...rows, ...listed(findPlanes(straight))];
}

function findColour(frame: Frame & DeclaredSettings, missing = 0): Finding[] {
  const crop = missing > 1 ? wholeRows(frame, missing) : frame.crop;
  if (crop?.height === 0) return [];
  const shown = { ...frame, crop };
  const job = prepareJob(shown, shown);
  return [...listed(findRange(job), findSiting(job)), ...findExposure(shown, missing > 1)];
}

/** What stops a frame from being read at all is for whoever reads it to report. */
async function unlessUnreadable(find: (findings: Finding[]) => Promise<void>): Promise<Finding[]> {
  const findings: Finding[] = [];
  await find(findings).catch((error) => {
    if (!(error instanceof FrameError || error instanceof SourceError)) throw error;
  });
  return findings;
}

/** The packing of a frame whose planes are known to be where it says. */
function findFramePacking(frame: Frame & DeclaredSettings): Finding[] {
  const { plan, planes } = prepareJob(frame);
  const declared = { ...frame, bytesPerLine: plan.layout[0]?.bytesPerLine, offsets: undefined };
  return listed(findPacking({ bytes: planes[0]!, size: planes[0]!.length, said: declared })).filter(
    ({ fix }) => fix.packing,
  );
}

/**
 * What is wrong with one frame, as from a live source, in the order in which to mend it. A raw pipe's frame is not its own
 * buffer: it is as long as was said, which proves nothing.
 */
export const analyzeFrame = (frame: Frame & DeclaredSettings, isOwnBuffer = true) =>
  unlessUnreadable(async (findings) => {
    const [bytes, ...others] = [frame.data].flat().map(asBytes);
    const isWhole = bytes && others.length === 0;
    findings.push(
      ...(isWhole
        ? await findLayout({ bytes, size: isOwnBuffer ? bytes.length : Infinity, said: frame })
        : findFramePacking(frame)),
    );
    findings.push(...findColour(applyFixes(frame, findings)));
  });

/** A dump's start: enough for a frame with much more padding than was said, and for the next to begin. */
async function subjectOf(source: ByteSource, start: number, declared: Subject['said']): Promise<Subject> {
  const size = source.size - start;
  const frameBytes = measureFrame({ ...declared, bytesPerLine: undefined }).size;
  return {
    bytes: await source.read(start, Math.min(size, 2 ** 20 + 3 * frameBytes, 2 * MAX_GUESS_BYTES)),
    size,
    said: declared,
  };
}

/**
 * What is wrong with frame `index` of a file, read as `said`, in the order in which to mend it. It changes nothing: see
 * {@link applyFixes}. A sound frame has no findings, and nor has one that cannot be read for a reason that its bytes do not explain.
 */
export const analyzeFile = (source: ByteSource, declared: DeclaredSettings, index = 0) =>
  unlessUnreadable(async (findings) => {
    const { skip = 0 } = declared;
    const container = await detectContainer(source, skip);
    const isBare = container === 'raw' || container === 'stream-to-hdr';
    if (isBare && (Number.isFinite(source.size) || hasFormat(declared))) {
      const [dump, start] = container === 'raw' ? [source, skip] : [await firstHdrBuffer(source, skip), 0];
      if (!hasFormat(declared)) {
        const [guess] = await guessFormats(dump, { ...declared, skip: start });
        findings.push(...listed(guess && guessedFinding(guess.format)));
      }
      const known = applyFixes(declared, findings);
      if (!hasFormat(known)) return;
      checkFormatAndSize(known);
      findings.push(...(await findLayout(await subjectOf(dump, start, known))));
    }
    findings.push(...listed(await findCut(source, applyFixes(declared, findings), index)));

    const known = applyFixes(declared, findings);
    const { frame, missing, lossy } = await (await openClip(source, known)).frame(index);
    // A codec's ringing would pass for full range, and nothing else that it leaves is the driver's either.
    if (lossy) return;
    const packing = isBare ? [] : findFramePacking(frame);
    findings.push(...packing, ...findColour(applyFixes(applySettings(frame, known), packing), missing));
  });
