import { checkFrameBytes } from '../../readers/errors.js';
import { dataViewOf } from '../../util/bytes.js';
import { LANE_PREFIX_BYTES, LANE_TYPE, MAX_LANES } from '../protocol.js';

/** By origin, since several bridges can stand behind one proxy. */
const openLanes = new Map<string, number>();

/**
 * An endless HTTP response that carries one viewer's frames. A WebSocket allocates anew for each message, which for large
 * frames costs more than the network does; a response can be read into the same memory again and again.
 */
export class Lane {
  readonly id = Math.random().toString(36).slice(2, 14);
  private readonly life = new AbortController();
  private reader: ReadableStreamBYOBReader | undefined;
  /** Reading detaches the memory that it fills, so messages take two by turns, and the last one stays readable. */
  private memory = new ArrayBuffer(LANE_PREFIX_BYTES);
  private spare = new ArrayBuffer(LANE_PREFIX_BYTES);
  /** Until it is, and if it never is, frames take the WebSocket. */
  ready = false;

  constructor(stream: URL) {
    const count = (change: number) => openLanes.set(stream.origin, (openLanes.get(stream.origin) ?? 0) + change);
    if ((openLanes.get(stream.origin) ?? 0) >= MAX_LANES) return;
    count(1);
    this.life.signal.addEventListener('abort', () => count(-1));
    // The stream's own query stays as it was written, since it may hold a token or a signature.
    this.open(new URL(`${stream.search ? `${stream.search}&` : '?'}lane=${this.id}`, stream)).catch(() => this.close());
  }

  /** The next message, in bytes that last until the call after the next. `onBegin` is told its length as it starts to arrive. */
  async read(onBegin?: (length: number) => void): Promise<Uint8Array> {
    [this.memory, this.spare] = [this.spare, this.memory];
    const length = dataViewOf(await this.fill(LANE_PREFIX_BYTES)).getUint32(0, true);
    checkFrameBytes(length, "The stream's next frame");
    onBegin?.(length);
    // With room to spare, since the header's length varies.
    if (length > this.memory.byteLength) this.memory = new ArrayBuffer(length + 4096);
    return this.fill(length);
  }

  close(): void {
    this.ready = false;
    this.life.abort();
  }

  private async open(url: URL): Promise<void> {
    const response = await fetch(url, { signal: this.life.signal, cache: 'no-store' });
    if (!response.body || response.headers.get('content-type') !== LANE_TYPE) return this.close();
    this.reader = response.body.getReader({ mode: 'byob' });
    // An empty message comes first. A proxy that would hold back the end of a frame holds that back too.
    await this.read();
    this.ready = !this.life.signal.aborted;
  }

  private async fill(length: number): Promise<Uint8Array> {
    for (let at = 0; at < length; ) {
      const result = await this.reader?.read(new Uint8Array(this.memory, at, length - at));
      if (!result || result.done) throw new Error('The lane has ended.');
      this.memory = result.value.buffer;
      at += result.value.length;
    }
    return new Uint8Array(this.memory, 0, length);
  }
}
