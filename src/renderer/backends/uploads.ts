// Prepares the planes of a frame for upload to GPU textures, without copying them where possible.

import type { Plan } from '../plan/plan.js';
import type { Texel } from '../plan/textures.js';

/**
 * A rectangle of texels to write at the left edge of a texture, from row `y` down. Its rows are `bytesPerRow` apart in
 * `bytes`.
 */
export interface Upload {
  texel: Texel;
  bytes: Uint8Array;
  bytesPerRow: number;
  y: number;
  width: number;
  height: number;
}

/** Browsers refuse to upload from a resizable or growable buffer. */
const canResize = (buffer: ArrayBufferLike & { resizable?: boolean; growable?: boolean }) =>
  buffer.resizable || buffer.growable;

/**
 * Splits planes into rectangles that a GPU API can read straight from the caller's memory. A rectangle that does not
 * meet the API's requirements is copied to a staging buffer first.
 */
export class Uploader {
  private staging = new Uint8Array();

  /** `TextureApi.needsAlignedRows` describes the parameter. */
  constructor(private readonly needsAlignedRows: boolean) {}

  upload(plan: Plan, planes: readonly Uint8Array[], write: (plane: number, upload: Upload) => void): void {
    plan.textures.forEach(({ texel, width, height }, index) => {
      const layout = plan.layout[index];
      const bytes = planes[index];
      if (!layout || !bytes) return;
      const rowBytes = width * texel.bytes;
      const send = (upload: Upload) => write(index, this.canUploadDirectly(upload) ? upload : this.copyRows(upload));
      if (!layout.plane.tiling) {
        send({ texel, bytes, bytesPerRow: height > 1 ? layout.bytesPerLine : rowBytes, y: 0, width, height });
        return;
      }
      // A tiled plane is one long run of bytes that is wrapped to the texture's width, so its last row can be partial.
      const fullRows = Math.floor(bytes.length / rowBytes);
      const rest = bytes.subarray(fullRows * rowBytes);
      send({ texel, bytes, bytesPerRow: rowBytes, y: 0, width, height: fullRows });
      if (rest.length)
        send({
          texel,
          bytes: rest,
          bytesPerRow: rowBytes,
          y: fullRows,
          width: rest.length / texel.bytes,
          height: 1,
        });
    });
  }

  private canUploadDirectly({ texel, bytes, bytesPerRow, width, height }: Upload): boolean {
    // A row of three-channel pixels can end in the middle of a texel.
    const rowBytes = width * texel.bytes;
    if (bytesPerRow < rowBytes || bytes.length < bytesPerRow * (height - 1) + rowBytes) return false;
    if (this.needsAlignedRows && (bytesPerRow % texel.bytes || bytes.byteOffset % texel.wordBytes)) return false;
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
