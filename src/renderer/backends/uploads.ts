import type { Plan } from '../plan/plan.js';
import type { Texel } from '../plan/textures.js';

/** Rows of `width` texels, `bytesPerRow` apart in `bytes`, for the left of a texture from row `y` down. */
export interface Upload {
  texel: Texel;
  bytes: Uint8Array;
  bytesPerRow: number;
  y: number;
  width: number;
  height: number;
}

/** A browser's upload calls refuse a buffer that can change its length. */
const canResize = (buffer: ArrayBufferLike & { resizable?: boolean; growable?: boolean }) =>
  buffer.resizable || buffer.growable;

/** Splits planes into rectangles that an API can take straight from the caller's memory, if alignment lets it. */
export class Uploader {
  private staging = new Uint8Array();

  /** With `aligned`, rows must be whole texels apart and start on a whole word, as in WebGL. */
  constructor(private readonly aligned: boolean) {}

  send(plan: Plan, planes: readonly Uint8Array[], write: (plane: number, upload: Upload) => void): void {
    plan.textures.forEach(({ texel, width, height }, index) => {
      const layout = plan.layout[index];
      const bytes = planes[index];
      if (!layout || !bytes) return;
      const rowBytes = width * texel.bytes;
      const send = (upload: Upload) => write(index, this.fits(upload) ? upload : this.copyRows(upload));
      if (!layout.plane.tiling) {
        send({ texel, bytes, bytesPerRow: height > 1 ? layout.bytesPerLine : rowBytes, y: 0, width, height });
        return;
      }
      const whole = Math.floor(bytes.length / rowBytes);
      const rest = bytes.subarray(whole * rowBytes);
      send({ texel, bytes, bytesPerRow: rowBytes, y: 0, width, height: whole });
      if (rest.length)
        send({
          texel,
          bytes: rest,
          bytesPerRow: rowBytes,
          y: whole,
          width: rest.length / texel.bytes,
          height: 1,
        });
    });
  }

  private fits({ texel, bytes, bytesPerRow, width, height }: Upload): boolean {
    // A row of three-channel pixels can end in the middle of a texel.
    const rowBytes = width * texel.bytes;
    if (bytesPerRow < rowBytes || bytes.length < bytesPerRow * (height - 1) + rowBytes) return false;
    if (this.aligned && (bytesPerRow % texel.bytes || bytes.byteOffset % texel.wordBytes)) return false;
    return !canResize(bytes.buffer);
  }

  private copyRows(upload: Upload): Upload {
    const { texel, bytes, bytesPerRow, width, height } = upload;
    const rowBytes = width * texel.bytes;
    if (this.staging.length < rowBytes * height) this.staging = new Uint8Array(rowBytes * height);
    for (let y = 0; y < height; y++) {
      this.staging.set(bytes.subarray(y * bytesPerRow, y * bytesPerRow + rowBytes), y * rowBytes);
    }
    return { ...upload, bytes: this.staging, bytesPerRow: rowBytes };
  }
}
