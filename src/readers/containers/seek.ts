import { FrameError } from '../../errors.js';
import { sourceReader } from '../byte-reader.js';
import type { ByteSource } from '../byte-source.js';
import { SourceError } from '../errors.js';
import {
  type Frames,
  holdsFrame,
  MAX_SHORT_BUFFERS,
  noSuchFrame,
  type Packet,
  type PacketParser,
  type StreamState,
} from './container.js';
import { frameDecoder } from './predicted.js';

/** At most this many frames' places are remembered, however long the file is. */
const MAX_MARKS = 1024;
/** A file this small is walked to its end at once. Of a larger one, only so many frames are. */
const SMALL_FILE = 2 ** 18;
const OPENING_FRAMES = 32;
/** Each new format may bring a note, and a file may have any number. */
const MAX_NOTES = 16;

/** Where frame `index` starts, if there is one. */
interface Mark<State> {
  index: number;
  at: number;
  state: State;
}

/** Whether the bytes are at fault, so that trying again is no use. */
const isDamage = (error: unknown): error is Error =>
  error instanceof FrameError || (error instanceof SourceError && error.code !== 'unreadable');

async function attempt<State extends StreamState>(
  parse: PacketParser<State>,
  ...args: Parameters<PacketParser<State>>
) {
  try {
    return { packet: await parse(...args) };
  } catch (problem) {
    if (!isDamage(problem)) throw problem;
    return { problem };
  }
}

/** Where the first whole buffer is, and how many short ones come before it. With none near, the start. */
async function firstWhole<State extends StreamState>(
  source: ByteSource,
  start: Mark<State>,
  parse: PacketParser<State>,
): Promise<Mark<State>> {
  const reader = sourceReader(source, start.at);
  for (let mark = start; mark.index <= MAX_SHORT_BUFFERS; ) {
    const { packet } = await attempt(parse, reader, mark.state, false);
    if (!packet) break;
    if (holdsFrame(packet.state.format, packet.lengths)) return mark;
    mark = { index: mark.index + 1, at: reader.position, state: packet.state };
  }
  return start;
}

/**
 * Seeks among packets that have no index. Where probes find them evenly spaced, a frame's place is computed. Otherwise
 * headers are walked from the nearest remembered place.
 */
export async function openPackets<State extends StreamState>(
  source: ByteSource,
  firstAt: number,
  firstState: State,
  parse: PacketParser<State>,
): Promise<Frames> {
  const {
    index: short,
    at: start,
    state,
  } = await firstWhole(source, { index: 0, at: firstAt, state: firstState }, parse);
  const first: Mark<State> = { index: 0, at: start, state };
  let marks = [first];
  let markEvery = 1;
  /** The furthest place reached, and the latest, from which playback goes on. */
  let furthest = first;
  let latest = first;
  let end: { count: number; problem?: Error } | undefined;
  let pitch: number | undefined;
  let isLossy = false;
  const notes = new Set<string>();

  function remember(mark: Mark<State>): void {
    latest = mark;
    if (mark.index <= furthest.index) return;
    furthest = mark;
    if (mark.index % markEvery === 0) marks.push(mark);
    if (marks.length <= MAX_MARKS) return;
    markEvery *= 2;
    marks = marks.filter(({ index }) => index % markEvery === 0);
  }

  /** Frame `target`'s packet, or `undefined` once `end` says why there is none. */
  async function walkTo(target: number, keep: boolean) {
    const nearest = marks[Math.min(Math.floor(target / markEvery), marks.length - 1)] ?? first;
    let mark = [latest, furthest].reduce((a, b) => (b.index > a.index && b.index <= target ? b : a), nearest);
    const reader = sourceReader(source, mark.at);
    for (;;) {
      const { index } = mark;
      const { packet, problem } = await attempt(parse, reader, mark.state, keep && index === target);
      if (!packet) {
        end = { count: index, problem };
        return undefined;
      }
      mark = { index: index + 1, at: reader.position, state: packet.state };
      remember(mark);
      isLossy ||= packet.age !== undefined;
      for (const note of packet.state.notes ?? []) if (notes.size < MAX_NOTES) notes.add(note);
      if (index === target) return packet;
    }
  }

  /** Frame `index`'s packet, if it is where an even spacing puts it, and as long. */
  async function jumpTo(index: number, spacing: number, keep: boolean) {
    const reader = sourceReader(source, start + index * spacing);
    const { packet } = await attempt(parse, reader, state, keep);
    return packet?.state === state && reader.position === start + (index + 1) * spacing ? packet : undefined;
  }

  async function probeSpacing(): Promise<void> {
    const spacing = furthest.at - start;
    const count = Math.floor((source.size - start) / spacing);
    for (const index of new Set([count - 1, Math.floor(count / 2), Math.min(1, count - 1)])) {
      if (!(await jumpTo(index, spacing, false))) return;
    }
    const { packet, problem } = await attempt(parse, sourceReader(source, start + count * spacing), state, false);
    if (!packet) {
      pitch = spacing;
      end = { count, problem };
    }
  }

  async function packetAt(index: number): Promise<Packet<State>> {
    if (pitch && end && index < end.count) {
      const packet = await jumpTo(index, pitch, true);
      if (packet) return packet;
      pitch = end = undefined;
    }
    const packet = end && index >= end.count ? undefined : await walkTo(index, true);
    if (!packet) throw noSuchFrame(index, end?.count ?? 0, end?.problem?.message);
    // Looking one frame on lets a player know that this is the last.
    const cheap = !source.sequential || source.size - furthest.at <= 4;
    if (!end && cheap && furthest.index === index + 1) await walkTo(index + 1, false);
    return packet;
  }

  const opening = await walkTo(0, false);
  if (!opening) throw end?.problem ?? new SourceError('too-short', 'The file has a header, but no frame.');
  if (!source.sequential && Number.isFinite(source.size)) {
    if (source.size > SMALL_FILE) await probeSpacing();
    if (!end) await walkTo(source.size > SMALL_FILE ? OPENING_FRAMES : Number.POSITIVE_INFINITY, false);
  }

  const skipped = `The first ${short === 1 ? 'buffer is' : `${short} buffers are`} too short for a frame, and left out.`;
  if (short > 0) notes.add(skipped);
  const inTurn = frameDecoder(packetAt, source.sequential);
  return {
    format: opening.state.format,
    frameRate: state.frameRate,
    get frameCount() {
      const left = ((source.size - furthest.at) * furthest.index) / (furthest.at - start);
      return end?.count ?? furthest.index + (Number.isFinite(left) ? Math.max(1, Math.round(left)) : 1);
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
      return packet && packet.age === undefined ? packet.decode() : inTurn(index);
    },
  };
}
