/** Why bytes give no frame. A bad format, size or stride is a `FrameError` instead. */
export type SourceErrorCode =
  /** Raw or `--stream-to-hdr` data, whose format or size is not known yet. */
  | 'needs-format'
  /** Another kind of file, such as JPEG. */
  | 'not-raw'
  /** The URL is a live stream's. */
  | 'live'
  /** The bytes end within a header or a frame. */
  | 'too-short'
  /** A header or coded data that breaks its container's rules. */
  | 'malformed'
  | 'too-large'
  | 'no-such-frame'
  /** Text that is not one format as `v4l2-ctl` prints it. */
  | 'bad-text'
  /** The file or the server failed. */
  | 'unreadable';

/** Bytes that cannot be read as frames. The message names the cause. */
export class SourceError extends Error {
  override readonly name = 'SourceError';
  readonly code: SourceErrorCode;

  constructor(code: SourceErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** For `catch`: adds to an error of this code what the caller's own user can do about it. */
export const addAdvice = (code: SourceErrorCode, advice: string) => (error: unknown) => {
  throw error instanceof SourceError && error.code === code
    ? new SourceError(code, `${error.message} ${advice}`)
    : error;
};

/** The most that a reader allocates for one frame, whatever a header says. */
export const MAX_FRAME_BYTES = 2 ** 29;

export function checkFrameBytes(bytes: number, what: string): void {
  if (bytes <= MAX_FRAME_BYTES) return;
  throw new SourceError('too-large', `${what} takes ${bytes} bytes; the limit for a frame is ${MAX_FRAME_BYTES}.`);
}
