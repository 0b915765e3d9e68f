// The error that the readers throw, and the limit on the size of a frame that they share.

/** The reason why a source yields no frame. An invalid format, size or stride is reported as a `FrameError` instead. */
export type SourceErrorCode =
  /** The data is raw or from `--stream-to-hdr`, and its pixel format or size has not been given. */
  | 'needs-format'
  /** The file is of a type that does not hold raw frames, such as JPEG. */
  | 'not-raw'
  /** The URL is a live stream, not a file. */
  | 'live'
  /** The data ends in the middle of a header or a frame. */
  | 'too-short'
  /** A header or compressed data breaks the rules of its container. */
  | 'malformed'
  /** A frame or packet is larger than the readers allow. */
  | 'too-large'
  /** The frame index is past the end of the file. */
  | 'no-such-frame'
  /** The text does not contain exactly one format as `v4l2-ctl` prints it. */
  | 'bad-text'
  /** Reading from the disk or the server failed. */
  | 'unreadable';

/**
 * The error for a file or stream that cannot be read as frames. `code` classifies the cause, and the message explains
 * it.
 */
export class SourceError extends Error {
  override readonly name = 'SourceError';
  readonly code: SourceErrorCode;

  constructor(code: SourceErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

/**
 * Returns a `catch` handler that rethrows every error, appending `advice` to the message of those that have this code.
 * The remedy depends on the caller, whose user may have to set an attribute, a hint or a flag.
 */
export const addAdvice = (code: SourceErrorCode, advice: string) => (error: unknown) => {
  throw error instanceof SourceError && error.code === code
    ? new SourceError(code, `${error.message} ${advice}`)
    : error;
};

/** The most memory that a reader allocates for one frame (512 MiB), whatever size a header claims. */
export const MAX_FRAME_BYTES = 2 ** 29;

export function checkFrameBytes(bytes: number, description: string): void {
  if (bytes <= MAX_FRAME_BYTES) return;
  throw new SourceError(
    'too-large',
    `${description} takes ${bytes} bytes; the limit for a frame is ${MAX_FRAME_BYTES}.`,
  );
}

export const malformed = (message: string) => new SourceError('malformed', message);
