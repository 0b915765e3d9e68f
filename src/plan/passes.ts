import { memoLast } from '../memo.js';
import type { Fit, PixelType, Rect, Size } from '../types.js';
import type { Plan } from './plan.js';

/** One run of a shader over the `viewport` of a target of this size. Rows count from the top. */
export interface Pass extends Size {
  viewport: Rect;
  /** What is added to a target pixel's position to give its position in the pass's own picture. */
  origin: readonly [x: number, y: number];
  premultiply: boolean;
  /** Absent in the pass that converts. Otherwise the pass before is resampled along one axis, `from` pixels `to` so many. */
  resample?: { axis: 0 | 1; from: number; to: number; input: Size };
}

/** Where the picture goes in a target, as CSS `object-fit` would put it. */
function placePicture({ picture, settings }: Plan, target: Size, fit: Fit): Rect {
  let { width, height } = target;
  if (fit === 'contain' || fit === 'cover') {
    const shown = picture.width * settings.pixelAspect;
    const scale = (fit === 'contain' ? Math.min : Math.max)(width / shown, height / picture.height);
    // An absurd aspect must not overflow the shader's integers.
    const pixels = (length: number) => Math.min(Math.max(Math.round(length * scale), 1), 2 ** 22);
    [width, height] = [pixels(shown), pixels(picture.height)];
  }
  return { x: (target.width - width) >> 1, y: (target.height - height) >> 1, width, height };
}

function planPasses(plan: Plan, width: number, height: number, fit: Fit, premultiply: boolean): Pass[] {
  // A page may size its canvas from a box that is hidden.
  if (width === 0 || height === 0) return [];
  const { picture } = plan;
  const place = placePicture(plan, { width, height }, fit);
  const [x, y] = [Math.max(place.x, 0), Math.max(place.y, 0)];
  const viewport = { x, y, width: Math.min(place.width, width), height: Math.min(place.height, height) };
  if (place.width === picture.width && place.height === picture.height) {
    return [{ width, height, viewport, origin: [picture.x - place.x, picture.y - place.y], premultiply }];
  }
  const scratch = (columns: number) => {
    const size = { width: columns, height: picture.height };
    return { ...size, viewport: { x: 0, y: 0, ...size }, premultiply: true };
  };
  return [
    { ...scratch(picture.width), origin: [picture.x, picture.y] },
    {
      ...scratch(viewport.width),
      origin: [x - place.x, 0],
      resample: { axis: 0, from: picture.width, to: place.width, input: picture },
    },
    {
      width,
      height,
      viewport,
      origin: [-x, -place.y],
      premultiply,
      resample: { axis: 1, from: picture.height, to: place.height, input: scratch(viewport.width) },
    },
  ];
}

const lastPasses = memoLast(planPasses);

/** The passes that draw a picture into a target: one at 1:1, and otherwise three. Each reads the one before. */
export const drawPasses = (plan: Plan, { width, height }: Size, fit: Fit, premultiply: boolean): readonly Pass[] =>
  lastPasses(plan, width, height, fit, premultiply);

/** Reading back goes in bands of at most this many bytes, which any device can map. */
const BAND_BYTES = 2 ** 26;

/** The passes that give the picture at its own size, top band first. */
export function readPasses({ picture }: Plan, type: PixelType): Pass[] {
  const { width } = picture;
  const rows = Math.floor(BAND_BYTES / (width * (type === 'float32' ? 16 : 4)));
  return Array.from({ length: Math.ceil(picture.height / rows) }, (_, band) => {
    const height = Math.min(rows, picture.height - band * rows);
    const viewport = { x: 0, y: 0, width, height };
    return { width, height, viewport, origin: [picture.x, picture.y + band * rows], premultiply: false };
  });
}
