// Random access to containers that have a header before each frame or array of frames, and no index.

import { FrameError } from '../../errors.js';
import { sourceReader } from '../byte-reader.js';
import type { ByteSource } from '../byte-source.js';
import { SourceError } from '../errors.js';
import {
  type FrameSequence,
  holdsFrame,
  MAX_SHORT_BUFFERS,
  noSuchFrame,
  type Packet,
  type PacketParser,
  type StreamState,
} from './container.js';
import { frameDecoder } from './inter-frame.js';

/** The most checkpoints that are stored. In a longer file, they are spaced further apart. */
const MAX_CHECKPOINTS = 1024;
/** A file up to this size is scanned to its end when it is opened. */
const SMALL_FILE_BYTES = 2 ** 18;
/** The number of frames that are scanned when a larger file is opened, to estimate its frame count. */
const INITIAL_SCAN_FRAMES = 32;
/** The most frames that are scanned when a file is opened, if that needs little or no reading. */
const FULL_SCAN_FRAMES = 2 ** 18;
/** Each change of format may add a note, and a file can change format any number of times. */
const MAX_NOTES = 16;

/** A point at which parsing can resume: the byte offset and parser state before frame `index`, which may not exist. */
interface Checkpoint<State> {
  index: number;
  offset: number;
  state: State;
}

/** Whether an error comes from the file's contents and not from I/O, so that reading again would not help. */
const isDataError = (error: unknown): error is Error =>
  error instanceof FrameError || (error instanceof SourceError && error.code !== 'unreadable');

/** Parses one packet. An error in the data is returned as `problem`, and any other error is thrown. */
async function tryParse<State extends StreamState>(
  parse: PacketParser<State>,
  ...args: Parameters<PacketParser<State>>
) {
  try {
    return { packet: await parse(...args) };
  } catch (problem) {
    if (!isDataError(problem)) throw problem;
    return { problem };
  }
}

/**
 * Finds the first buffer that is long enough for a frame. The result's `index` is the number of short buffers before
 * it. Returns `start` if there is no such buffer near the start of the file.
 */
async function findFirstFullBuffer<State extends StreamState>(
  source: ByteSource,
  start: Checkpoint<State>,
  parse: PacketParser<State>,
): Promise<Checkpoint<State>> {
  const reader = sourceReader(source, start.offset);
  for (let checkpoint = start; checkpoint.index <= MAX_SHORT_BUFFERS; ) {
    const { packet } = await tryParse(parse, reader, checkpoint.state, false);
    if (!packet) break;
    if (holdsFrame(packet.state.format, packet.lengths)) return checkpoint;
    checkpoint = { index: checkpoint.index + 1, offset: reader.position, state: packet.state };
  }
  return start;
}

/**
 * Opens the packets that start at `firstOffset`. If a few probes show that they are evenly spaced, a frame's offset is
 * calculated. Otherwise a frame is found by scanning the packet headers from the nearest checkpoint.
 */
export async function openPackets<State extends StreamState>(
  source: ByteSource,
  firstOffset: number,
  firstState: State,
  parse: PacketParser<State>,
): Promise<FrameSequence> {
  const {
    index: shortBuffers,
    offset: start,
    state,
  } = await findFirstFullBuffer(source, { index: 0, offset: firstOffset, state: firstState }, parse);
  const first: Checkpoint<State> = { index: 0, offset: start, state };
  let checkpoints = [first];
  let checkpointInterval = 1;
  let furthest = first;
  /** The checkpoint after the frame that was scanned most recently, from which playback continues. */
  let latest = first;
  /** The frame count, once it is known, and the error that ended the file early, if there was one. */
  let end: { count: number; problem?: Error } | undefined;
  /** The length of every packet in bytes, if the probes found them evenly spaced. */
  let packetBytes: number | undefined;
  let isLossy = false;
  const notes = new Set<string>();

  function addCheckpoint(checkpoint: Checkpoint<State>): void {
    latest = checkpoint;
    if (checkpoint.index <= furthest.index) return;
    furthest = checkpoint;
    if (checkpoint.index % checkpointInterval === 0) checkpoints.push(checkpoint);
    if (checkpoints.length <= MAX_CHECKPOINTS) return;
    checkpointInterval *= 2;
    checkpoints = checkpoints.filter(({ index }) => index % checkpointInterval === 0);
  }

  /**
   * Scans forward to frame `target` and returns its packet. If the file ends first, sets `end` and returns `undefined`.
   */
  async function scanTo(target: number, keepData: boolean) {
    const nearest = checkpoints[Math.min(Math.floor(target / checkpointInterval), checkpoints.length - 1)] ?? first;
    let checkpoint = [latest, furthest].reduce((a, b) => (b.index > a.index && b.index <= target ? b : a), nearest);
    const reader = sourceReader(source, checkpoint.offset);
    for (;;) {
      const { index } = checkpoint;
      const { packet, problem } = await tryParse(parse, reader, checkpoint.state, keepData && index === target);
      if (!packet) {
        end = { count: index, problem };
        return undefined;
      }
      checkpoint = { index: index + 1, offset: reader.position, state: packet.state };
      addCheckpoint(checkpoint);
      isLossy ||= packet.framesSinceKey !== undefined;
      for (const note of packet.state.notes ?? []) if (notes.size < MAX_NOTES) notes.add(note);
      if (index === target) return packet;
    }
  }

  /**
   * Returns the packet at the offset that even spacing predicts, provided that it has that length and the same format.
   */
  async function jumpTo(index: number, spacing: number, keepData: boolean) {
    const reader = sourceReader(source, start + index * spacing);
    const { packet } = await tryParse(parse, reader, state, keepData);
    return packet?.state === state && reader.position === start + (index + 1) * spacing ? packet : undefined;
  }

  /**
   * Sets `packetBytes` and `end` if the last, middle and second packets are as long as the first, and no packet
   * follows.
   */
  async function probeSpacing(): Promise<void> {
    const spacing = furthest.offset - start;
    if (spacing === 0) return;
    const count = Math.floor((source.size - start) / spacing);
    for (const index of new Set([count - 1, Math.floor(count / 2), Math.min(1, count - 1)])) {
      if (!(await jumpTo(index, spacing, false))) return;
    }
    const { packet, problem } = await tryParse(parse, sourceReader(source, start + count * spacing), state, false);
    if (!packet) {
      packetBytes = spacing;
      end = { count, problem };
    }
  }

  async function packetAt(index: number): Promise<Packet<State>> {
    if (packetBytes && end && index < end.count) {
      const packet = await jumpTo(index, packetBytes, true);
      if (packet) return packet;
      // The probes were misleading, so fall back to scanning.
      packetBytes = end = undefined;
    }
    const packet = end && index >= end.count ? undefined : await scanTo(index, true);
    if (!packet) throw noSuchFrame(index, end?.count ?? 0, end?.problem?.message);
    // Scanning one frame further tells a player whether this frame is the last. On a sequential source that would
    // download a frame, so it is done only if no more than a 4-byte end marker is left.
    const isCheap = !source.sequential || source.size - furthest.offset <= 4;
    if (!end && isCheap && furthest.index === index + 1) await scanTo(index + 1, false);
    return packet;
  }

  const firstPacket = await scanTo(0, false);
  if (!firstPacket) throw end?.problem ?? new SourceError('too-short', 'The file has a header, but no frame.');
  if (!source.sequential && Number.isFinite(source.size)) {
    if (source.size > SMALL_FILE_BYTES) await probeSpacing();
    const isCheap = source.size <= SMALL_FILE_BYTES || furthest.offset === source.size;
    if (!end) await scanTo(isCheap ? FULL_SCAN_FRAMES : INITIAL_SCAN_FRAMES, false);
  }

  if (shortBuffers === 1) notes.add('The first buffer is too short for a frame, so it is skipped.');
  if (shortBuffers > 1) notes.add(`The first ${shortBuffers} buffers are too short for a frame, so they are skipped.`);
  const decodeWithReferences = frameDecoder(packetAt, source.sequential);
  return {
    format: firstPacket.state.format,
    frameRate: state.frameRate,
    get frameCount() {
      const estimatedRemaining = ((source.size - furthest.offset) * furthest.index) / (furthest.offset - start);
      return (
        end?.count ??
        furthest.index + (Number.isFinite(estimatedRemaining) ? Math.max(1, Math.round(estimatedRemaining)) : 1)
      );
    },
    get frameCountIsExact() {
      return end !== undefined;
    },
    get warnings() {
      if (!end?.problem) return [...notes];
      return [...notes, `Frame ${end.count} and any after it cannot be read. ${end.problem.message}`];
    },
    async frame(index) {
      const packet = isLossy ? undefined : await packetAt(index);
      return packet && packet.framesSinceKey === undefined ? packet.decode() : decodeWithReferences(index);
    },
  };
}
