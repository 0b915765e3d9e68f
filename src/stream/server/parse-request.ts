// Parses and validates a version 2 request. Requests come from the network, so no value in them is trusted.

import { isIntegerAtLeast } from '../../errors.js';
import { type FrameRequest, MAX_PADDING, MAX_WINDOW } from '../protocol.js';
import { createViewRequest, type ViewRequest } from '../view-request.js';
import { requestFromJson } from '../wire-names.js';

const clampedInteger = (value: unknown, lowest: number, highest: number, fallback: number) =>
  typeof value === 'number' ? Math.min(Math.max(Math.floor(value), lowest), highest) : fallback;

/** Clamps the view's size. The settings are validated later, against the frame to which they are applied. */
function sanitizeView({ settings, size }: ViewRequest): ViewRequest {
  const side = (length: unknown) => clampedInteger(length, 1, 2 ** 16, 1);
  return createViewRequest(Object(settings), size ? { width: side(size.width), height: side(size.height) } : undefined);
}

/** Returns the request with its numbers clamped to their limits, or `undefined` if the text is not a request. */
export function parseRequest(text: string): FrameRequest | undefined {
  try {
    const { acknowledged, window, clientTime, resend, lane, view, maxFullBytes, targetBytes, probeBytes, compress } =
      requestFromJson(text);
    if (!isIntegerAtLeast(acknowledged, 0)) return undefined;
    return {
      acknowledged,
      window: clampedInteger(window, 0, MAX_WINDOW, 1),
      clientTime: Number(clientTime) || 0,
      resend: resend === true,
      compress: compress === true,
      lane: typeof lane === 'string' ? lane : undefined,
      view: view ? sanitizeView(view) : undefined,
      maxFullBytes: clampedInteger(maxFullBytes, 0, Number.POSITIVE_INFINITY, 0),
      targetBytes: clampedInteger(targetBytes, 1, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY),
      probeBytes: clampedInteger(probeBytes, 0, MAX_PADDING, 0),
    };
  } catch {
    return undefined;
  }
}
