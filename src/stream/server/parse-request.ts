import { isIntegerAtLeast } from '../../errors.js';
import { type FrameRequest, MAX_PADDING, MAX_WINDOW } from '../protocol.js';
import { createViewRequest, type ViewRequest } from '../view-request.js';
import { requestFromJson } from '../wire-names.js';

const within = (value: unknown, least: number, most: number, otherwise: number) =>
  typeof value === 'number' ? Math.min(Math.max(Math.floor(value), least), most) : otherwise;

/** Its settings are checked with the frame that they are for. */
function wishOf({ settings, size }: ViewRequest): ViewRequest {
  const side = (length: unknown) => within(length, 1, 2 ** 16, 1);
  return createViewRequest(Object(settings), size ? { width: side(size.width), height: side(size.height) } : undefined);
}

/** A request of version 2, with every number brought within its limits. `undefined` for any other message. */
export function parseRequest(text: string): FrameRequest | undefined {
  try {
    const {
      acknowledged: got,
      window,
      clientTime: at,
      resend: again,
      lane,
      view,
      maxFullBytes: whole,
      targetBytes: bytes,
      probeBytes: pad,
      compress: pack,
    } = requestFromJson(text);
    if (!isIntegerAtLeast(got, 0)) return undefined;
    return {
      acknowledged: got,
      window: within(window, 0, MAX_WINDOW, 1),
      clientTime: Number(at) || 0,
      resend: again === true,
      compress: pack === true,
      lane: typeof lane === 'string' ? lane : undefined,
      view: view ? wishOf(view) : undefined,
      maxFullBytes: within(whole, 0, Number.POSITIVE_INFINITY, 0),
      targetBytes: within(bytes, 1, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY),
      probeBytes: within(pad, 0, MAX_PADDING, 0),
    };
  } catch {
    return undefined;
  }
}
