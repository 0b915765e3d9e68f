// Translates between the field names in the code and the JSON keys of stream version 2, which are released and cannot
// change. Every message with such a key must be serialised and parsed through this module.

import type { FrameHeader, FrameRequest, FrameStart, Reduction, SourceStatus } from './protocol.js';

/** Pairs of a name in the code and its key on the wire. Any other name is the same in both. */
type WireNames<T> = readonly (readonly [name: keyof T & string, key: string])[];

const REQUEST_NAMES: WireNames<FrameRequest> = [
  ['acknowledged', 'got'],
  ['clientTime', 'at'],
  ['resend', 'again'],
  ['view', 'wish'],
  ['maxFullBytes', 'whole'],
  ['targetBytes', 'bytes'],
  ['probeBytes', 'pad'],
  ['compress', 'pack'],
];
const FRAME_START_NAMES: WireNames<FrameStart> = [['frameBytes', 'coming']];
const HEADER_NAMES: WireNames<FrameHeader> = [
  ['requestTime', 'asked'],
  ['reduction', 'excerpt'],
  ['compression', 'packed'],
];
const REDUCTION_NAMES: WireNames<Reduction> = [['source', 'of']];

function toWire<T extends object>(names: WireNames<T>, value: T): object {
  const keyOf = (name: string) => names.find((pair) => pair[0] === name)?.[1] ?? name;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [keyOf(name), item]));
}

/** Drops any key that equals one of the code's own names, because the protocol requires unknown keys to be ignored. */
function fromWire<T>(names: WireNames<T>, message: object): T {
  const result: Record<string, unknown> = { ...message };
  for (const [name, key] of names) {
    const item = result[key];
    delete result[key];
    delete result[name];
    if (item !== undefined) result[name] = item;
  }
  return result as T;
}

export const requestToJson = (request: FrameRequest) => JSON.stringify(toWire(REQUEST_NAMES, request));

/** Parses a client's request. The result has not been validated. */
export const requestFromJson = (json: string) => fromWire(REQUEST_NAMES, JSON.parse(json));

export const frameStartToJson = (notice: FrameStart) => JSON.stringify(toWire(FRAME_START_NAMES, notice));

/** Parses a text message from the server. */
export function serverMessageFromJson(json: string): FrameStart | SourceStatus {
  return fromWire(FRAME_START_NAMES, JSON.parse(json));
}

export function headerToJson(header: FrameHeader): string {
  const reduction = header.reduction && toWire(REDUCTION_NAMES, header.reduction);
  return JSON.stringify(toWire(HEADER_NAMES, { ...header, reduction } as FrameHeader));
}

export function headerFromJson(json: string): FrameHeader {
  const header = fromWire(HEADER_NAMES, JSON.parse(json));
  if (header.reduction) header.reduction = fromWire(REDUCTION_NAMES, header.reduction);
  return header;
}
