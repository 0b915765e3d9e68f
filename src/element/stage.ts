import type { LossHandlers } from '../backends/backend.js';
import { openPainter } from '../backends/choose.js';
import { MAX_SIDE } from '../formats/layout.js';
import type { Job } from '../plan/plan.js';
import { checkFits } from '../plan/textures.js';
import type { Backend, Pixels, PixelType, Size } from '../types.js';

type Wanted = Backend | 'auto';

/** A painter that is ready, as its users see it. */
export interface Stage {
  backend: Backend;
  maxTextureSize: number;
  /** The picture at this size, or `undefined` while the GPU is lost. */
  render(job: Job, size: Size): ImageBitmap | undefined;
  read(job: Job, type: PixelType): Promise<Pixels<PixelType>>;
  destroy(): void;
}

/** A share in a stage. */
export interface Seat {
  wanted: Wanted;
  ready: Promise<Stage>;
  leave(): void;
}

const stages = new Map<Wanted, { ready: Promise<Stage>; users: Set<() => void> }>();

async function openStage(wanted: Wanted, handlers: LossHandlers): Promise<Stage> {
  const canvas = new OffscreenCanvas(1, 1);
  const { backend, painter } = await openPainter(canvas, wanted, undefined, handlers);
  const draw = (job: Job, { width, height }: Size) => {
    checkFits(job.plan, painter.maxTextureSize);
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;
    painter.draw(job, 'fill');
  };
  return {
    backend,
    maxTextureSize: Math.min(painter.maxTextureSize, MAX_SIDE),
    render(job, size) {
      draw(job, size);
      return painter.lost ? undefined : canvas.transferToImageBitmap();
    },
    async read(job, type) {
      draw(job, job.plan.picture);
      const pixels = await painter.read(type);
      if (!pixels) throw new Error('readPixels has no picture while the GPU is lost.');
      return pixels;
    },
    destroy: () => painter.destroy(),
  };
}

/**
 * All elements on a back end draw on one hidden canvas and take the result as a bitmap. So a wall of them needs one
 * context, where a browser allows about 16, and compiles each shader once. The last to leave frees it.
 */
export function takeSeat(wanted: Wanted, onRestored: () => void): Seat {
  const users = stages.get(wanted)?.users ?? new Set();
  const handlers = {
    onLost() {},
    onRestored() {
      for (const user of users) user();
    },
  };
  const ready = stages.get(wanted)?.ready ?? openStage(wanted, handlers);
  stages.set(wanted, { ready, users });
  const user = () => onRestored();
  users.add(user);
  return {
    wanted,
    ready,
    leave() {
      if (!users.delete(user) || users.size > 0) return;
      stages.delete(wanted);
      // A stage that failed to open has told its users, and holds nothing.
      ready.then(
        (stage) => stage.destroy(),
        () => {},
      );
    },
  };
}
