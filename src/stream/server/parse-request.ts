import { isWhole } from '../../errors.js';
import { type Ask, MAX_PADDING, MAX_WINDOW } from '../protocol.js';
import { type Wish, wishFor } from '../view-request.js';

const within = (value: unknown, least: number, most: number, otherwise: number) =>
  typeof value === 'number' ? Math.min(Math.max(Math.floor(value), least), most) : otherwise;

/** Its settings are checked with the frame that they are for. */
function wishOf({ settings, size }: Wish): Wish {
  const side = (length: unknown) => within(length, 1, 2 ** 16, 1);
  return wishFor(Object(settings), size ? { width: side(size.width), height: side(size.height) } : undefined);
}

/** A request of version 2, with every number brought within its limits. `undefined` for any other message. */
export function parseAsk(text: string): Ask | undefined {
  try {
    const { got, window, at, again, lane, wish, whole, bytes, pad, pack }: Ask = JSON.parse(text);
    if (!isWhole(got, 0)) return undefined;
    return {
      got,
      window: within(window, 0, MAX_WINDOW, 1),
      at: Number(at) || 0,
      again: again === true,
      pack: pack === true,
      lane: typeof lane === 'string' ? lane : undefined,
      wish: wish ? wishOf(wish) : undefined,
      whole: within(whole, 0, Number.POSITIVE_INFINITY, 0),
      bytes: within(bytes, 1, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY),
      pad: within(pad, 0, MAX_PADDING, 0),
    };
  } catch {
    return undefined;
  }
}
