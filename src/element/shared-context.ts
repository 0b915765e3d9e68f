import type { Size } from '../geometry.js';
import { type BackendEvents, type BackendInstance, setSize } from '../renderer/backends/backend.js';
import { createWebGl2Backend, type WebGl2Backend } from '../renderer/backends/webgl2/backend.js';
import type { Job } from '../renderer/plan/job.js';
import { packShelves } from './atlas.js';

/** The longest side of a sheet, unless one picture is longer. Browsers shrink a much larger drawing buffer. */
const SHEET_SIDE = 4096;

interface Order {
  job: Job;
  size: Size;
  canvas: HTMLCanvasElement;
  events: BackendEvents;
}

/**
 * A browser allows about 16 WebGL contexts, so the elements of a wall share one. A refresh draws their pictures side by side
 * on one hidden sheet, and copies them out. Some browsers stall to take a bitmap, and this way they do so only once.
 */
class Wall {
  readonly members = new Set<BackendEvents>();
  readonly ready: Promise<WebGl2Backend>;
  painter: WebGl2Backend | undefined;
  private readonly sheet = new OffscreenCanvas(1, 1);
  private orders: Order[] = [];
  /** The sheet only grows until the wall changes, so that a steady one allocates nothing. */
  private room: Size = { width: 0, height: 0 };

  constructor() {
    const tell = (event: 'onLost' | 'onRestored') => () => {
      for (const member of [...this.members]) member[event]();
    };
    const events = { onLost: tell('onLost'), onRestored: tell('onRestored') };
    this.ready = createWebGl2Backend(this.sheet, events, { views: () => this.members.size }).then((instance) => {
      this.painter = instance;
      return instance;
    });
  }

  add(order: Order, resized: boolean): void {
    if (resized) this.room = { width: 0, height: 0 };
    this.orders.push(order);
  }

  flush(): void {
    const { painter: instance, sheet, room } = this;
    const orders = this.orders.splice(0);
    if (!instance || instance.lost) return;
    for (const placed of packShelves(orders, room.width, Math.min(SHEET_SIDE, instance.maxTextureSize))) {
      room.width = Math.max(room.width, ...placed.map(({ part }) => part.x + part.width));
      room.height = Math.max(room.height, ...placed.map(({ part }) => part.y + part.height));
      setSize(sheet, room);
      const drawn = placed.filter(({ job, part, events }) => {
        try {
          instance.drawPart(job, part);
          return true;
        } catch (error) {
          // One element's refused shader is no reason to stop the others.
          events.onError(error as Error);
          return false;
        }
      });
      if (instance.lost) return;
      const bitmap = sheet.transferToImageBitmap();
      for (const { canvas, part } of drawn) {
        const context = canvas.getContext('2d');
        context?.clearRect(0, 0, part.width, part.height);
        context?.drawImage(bitmap, -part.x, -part.y);
      }
      bitmap.close();
    }
  }

  leave(member: BackendEvents): void {
    this.members.delete(member);
    if (this.members.size > 0) return;
    walls.delete(this);
    this.painter?.destroy();
  }
}

/** There is more than one only while a lost one still has members, who hope that it will be restored. */
const walls = new Set<Wall>();

/** Puts what the walls' painters have been given into their canvases. */
export function flushWalls(): void {
  for (const wall of walls) wall.flush();
}

/** A painter that draws through the wall's context. It always fills its canvas, and does so at `flushWalls`. */
export async function joinWall(canvas: HTMLCanvasElement, events: BackendEvents): Promise<BackendInstance> {
  const wall = [...walls].find(({ painter: instance }) => !instance?.lost) ?? new Wall();
  walls.add(wall);
  wall.members.add(events);
  const instance = await wall.ready.catch((error: unknown) => {
    wall.leave(events);
    throw error;
  });
  // A GPU's reset empties 2D canvases too, and they come back in their own time.
  canvas.addEventListener('contextrestored', events.onRestored);
  let size: Size = { width: 0, height: 0 };
  return {
    backend: 'webgl2',
    maxTextureSize: instance.maxTextureSize,
    get lost() {
      return instance.lost;
    },
    draw(job) {
      const resized = canvas.width !== size.width || canvas.height !== size.height;
      size = { width: canvas.width, height: canvas.height };
      wall.add({ job, size, canvas, events }, resized);
    },
    read: instance.read,
    destroy() {
      canvas.removeEventListener('contextrestored', events.onRestored);
      wall.leave(events);
    },
  };
}
