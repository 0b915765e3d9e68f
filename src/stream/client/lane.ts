import { checkFrameBytes } from '../../readers/errors.js';
import { dataViewOf } from '../../util/bytes.js';
import { LANE_PREFIX_BYTES, LANE_TYPE, MAX_LANES } from '../protocol.js';

/** Lanes are counted per origin, because several bridges can be behind one proxy and share its connections. */
const laneCountByOrigin = new Map<string, number>();

/**
 * The client's end of a lane: an endless HTTP response that carries one viewer's frames. A WebSocket allocates new
 * memory for each message, which for large frames costs more than the network transfer. A response can be read into the
 * same memory repeatedly.
 */
export class Lane {
  readonly id = Math.random().toString(36).slice(2, 14);
  private readonly abortController = new AbortController();
  private reader: ReadableStreamBYOBReader | undefined;
  /** A read detaches the buffer that it fills, so two buffers alternate and the previous message stays readable. */
  private buffer = new ArrayBuffer(LANE_PREFIX_BYTES);
  private previousBuffer = new ArrayBuffer(LANE_PREFIX_BYTES);
  /** Whether the lane can carry frames. While it cannot, frames arrive on the WebSocket. */
  ready = false;

  constructor(streamUrl: URL) {
    const changeCount = (change: number) =>
      laneCountByOrigin.set(streamUrl.origin, (laneCountByOrigin.get(streamUrl.origin) ?? 0) + change);
    if ((laneCountByOrigin.get(streamUrl.origin) ?? 0) >= MAX_LANES) return;
    changeCount(1);
    this.abortController.signal.addEventListener('abort', () => changeCount(-1));
    // The stream's query string is kept verbatim, because it may hold a token or a signature.
    this.open(new URL(`${streamUrl.search ? `${streamUrl.search}&` : '?'}lane=${this.id}`, streamUrl)).catch(() =>
      this.close(),
    );
  }

  /**
   * Reads the next message. Its bytes stay valid during the following call, and are overwritten by the call after that.
   * `onStart` is called with the message's length when it starts to arrive.
   */
  async read(onStart?: (length: number) => void): Promise<Uint8Array> {
    [this.buffer, this.previousBuffer] = [this.previousBuffer, this.buffer];
    const length = dataViewOf(await this.fill(LANE_PREFIX_BYTES)).getUint32(0, true);
    checkFrameBytes(length, "The stream's next frame");
    onStart?.(length);
    // The extra space avoids reallocating for the next frame, whose header may be slightly longer.
    if (length > this.buffer.byteLength) this.buffer = new ArrayBuffer(length + 4096);
    return this.fill(length);
  }

  close(): void {
    this.ready = false;
    this.abortController.abort();
  }

  private async open(url: URL): Promise<void> {
    const response = await fetch(url, { signal: this.abortController.signal, cache: 'no-store' });
    if (!response.body || response.headers.get('content-type') !== LANE_TYPE) return this.close();
    this.reader = response.body.getReader({ mode: 'byob' });
    // The bridge sends an empty message first. A buffering proxy, which would delay the end of each frame, holds this
    // message back too, so the lane is never used through one.
    await this.read();
    this.ready = !this.abortController.signal.aborted;
  }

  private async fill(length: number): Promise<Uint8Array> {
    for (let offset = 0; offset < length; ) {
      const result = await this.reader?.read(new Uint8Array(this.buffer, offset, length - offset));
      if (!result || result.done) throw new Error('The lane has ended.');
      this.buffer = result.value.buffer;
      offset += result.value.length;
    }
    return new Uint8Array(this.buffer, 0, length);
  }
}
