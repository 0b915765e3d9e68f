import { type Canvas, type Painter, setSize } from '../backends/backend.js';
import { openPainter } from '../backends/choose.js';
import { MAX_SIDE } from '../formats/layout.js';
import type { Job } from '../plan/job.js';
import { checkFits } from '../plan/textures.js';
import type { Backend, Pixels, PixelType, Size } from '../types.js';

type Wanted = Backend | 'auto';

/** Puts pictures in one element's canvas. */
export interface Screen {
  /** `false` while the GPU is lost. */
  show(job: Job, size: Size): boolean;
  close(): void;
}

/** What all elements on a back end share. */
export interface Stage {
  backend: Backend;
  maxTextureSize: number;
  /** `onRestored` is called when the picture must be shown again. */
  attach(canvas: HTMLCanvasElement, onRestored: () => void): Promise<Screen>;
  read(job: Job, type: PixelType): Promise<Pixels<PixelType>>;
  destroy(): void;
}

/** A share in a stage. */
export interface Seat {
  wanted: Wanted;
  ready: Promise<Stage>;
  leave(): void;
}

function paint(painter: Painter, canvas: Canvas, job: Job, size: Size): boolean {
  checkFits(job.plan, painter.maxTextureSize);
  setSize(canvas, size);
  painter.draw(job, 'fill');
  return !painter.lost;
}

/** WebGPU and 2D canvases are not rationed, so each element draws straight into its own. The device is still shared. */
async function ownScreen(canvas: HTMLCanvasElement, backend: Backend, onRestored: () => void): Promise<Screen> {
  const { painter } = await openPainter(canvas, backend, undefined, { onLost() {}, onRestored });
  return { show: (job, size) => paint(painter, canvas, job, size), close: () => painter.destroy() };
}

async function openStage(wanted: Wanted): Promise<Stage> {
  const hidden = new OffscreenCanvas(1, 1);
  const borrowers = new Set<() => void>();
  const { backend, painter } = await openPainter(hidden, wanted, undefined, {
    onLost() {},
    onRestored() {
      for (const borrower of borrowers) borrower();
    },
  });

  /** A browser allows about 16 WebGL contexts, so elements all draw on the hidden canvas and take the result as a bitmap. */
  function borrowedScreen(canvas: HTMLCanvasElement, onRestored: () => void): Screen {
    const context = canvas.getContext('bitmaprenderer');
    borrowers.add(onRestored);
    return {
      show(job, size) {
        if (!paint(painter, hidden, job, size)) return false;
        setSize(canvas, size);
        context?.transferFromImageBitmap(hidden.transferToImageBitmap());
        return true;
      },
      close() {
        borrowers.delete(onRestored);
        context?.transferFromImageBitmap(null);
      },
    };
  }

  return {
    backend,
    maxTextureSize: Math.min(painter.maxTextureSize, MAX_SIDE),
    attach: async (canvas, onRestored) =>
      backend === 'webgl2' ? borrowedScreen(canvas, onRestored) : ownScreen(canvas, backend, onRestored),
    async read(job, type) {
      paint(painter, hidden, job, job.plan.picture);
      const pixels = await painter.read(type);
      if (!pixels) throw new Error('readPixels has no picture while the GPU is lost.');
      return pixels;
    },
    destroy: () => painter.destroy(),
  };
}

const stages = new Map<Wanted, { ready: Promise<Stage>; users: Set<Seat> }>();

/** Opens a back end's stage, or joins those who have. The last to leave frees it. */
export function takeSeat(wanted: Wanted): Seat {
  const { ready, users } = stages.get(wanted) ?? { ready: openStage(wanted), users: new Set() };
  stages.set(wanted, { ready, users });
  const seat: Seat = {
    wanted,
    ready,
    leave() {
      if (!users.delete(seat) || users.size > 0) return;
      stages.delete(wanted);
      // A stage that failed to open has told its users, and holds nothing.
      ready.then(
        (stage) => stage.destroy(),
        () => {},
      );
    },
  };
  users.add(seat);
  return seat;
}
