// The interface that every detector has. A detector looks for one kind of fault, and says how strong its evidence is.
// It does not decide whether a fix is safe to apply: certainty.ts does that for all of them.

import type { ByteSource } from '../../readers/byte-source.js';
import type { Job } from '../../renderer/plan/job.js';
import type { Frame } from '../../types.js';
import type { DeclaredDump } from './declared-dump.js';
import type { DeclaredSettings, Finding } from './finding.js';

/** A frame that can be drawn. If it is cut short, it is cropped to its complete rows. */
export interface ReadableFrame extends Job {
  frame: Frame & DeclaredSettings;
  isCutShort: boolean;
}

/** What a detector examines. Everything in it already has the fixes of the earlier findings applied. */
export interface DetectorInput {
  declared: DeclaredSettings;
  earlier: readonly Finding[];
  /** The file and the frame's number in it. A live frame has neither. */
  file?: { source: ByteSource; index: number };
  /** The raw frames. They are absent if a header specifies their layout, or if the format is unknown. */
  dump: DeclaredDump | undefined;
  /** Reads the frame. The result is undefined if the frame cannot be read, or has been through a lossy codec. */
  readFrame(): Promise<ReadableFrame | undefined>;
}

/**
 * - `weak`: the fault is the likeliest explanation, but a correct frame can look the same.
 * - `strong`: photographs do not look like this when they are read correctly, though a test pattern might.
 * - `conclusive`: no correct frame looks like this.
 */
export type Strength = 'weak' | 'strong' | 'conclusive';

export interface Diagnosis extends Omit<Finding, 'sure'> {
  strength: Strength;
  /** Whether this fault explains the symptoms of the earlier findings, which are then withdrawn. */
  replacesEarlier?: boolean;
}

type Result = Diagnosis | Diagnosis[] | undefined;
export type Detector = (input: DetectorInput) => Result | Promise<Result>;
