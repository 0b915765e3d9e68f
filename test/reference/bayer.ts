// Demosaicing.

/** The index that a tap at `i` reads, on an axis of `size` pixels cropped to `first`..`last`. */
export function mirror(i, first, last, size) {
  if (size === 1) return 0;
  if (first === last) return last + 1 < size ? mirror(i, first, last + 1, size) : mirror(i, first - 1, last, size);
  if (i < first) return mirror(2 * first - i, first, last, size);
  if (i > last) return mirror(2 * last - i, first, last, size);
  return i;
}

/** R, G and B at a photosite. `value(dx, dy)` and `colour(dx, dy)` tell of its neighbours. */
export function demosaic(method, value, colour) {
  const centre = value(0, 0);
  const across = value(-1, 0) + value(1, 0);
  const down = value(0, -1) + value(0, 1);
  const diagonal = value(-1, -1) + value(1, -1) + value(-1, 1) + value(1, 1);
  const farAcross = value(-2, 0) + value(2, 0);
  const farDown = value(0, -2) + value(0, 2);

  const estimates = {
    none: { cross: 0, across: 0, down: 0, diagonal: 0 },
    bilinear: { cross: (across + down) / 4, across: across / 2, down: down / 2, diagonal: diagonal / 4 },
    malvar: {
      cross: (4 * centre + 2 * (across + down) - (farAcross + farDown)) / 8,
      across: (5 * centre + 4 * across - diagonal - farAcross + farDown / 2) / 8,
      down: (5 * centre + 4 * down - diagonal - farDown + farAcross / 2) / 8,
      diagonal: (6 * centre + 2 * diagonal - 1.5 * (farAcross + farDown)) / 8,
    },
  }[method];

  return [...'RGB'].map((wanted) => {
    if (wanted === colour(0, 0)) return centre;
    if (wanted === 'G') return estimates.cross;
    if (wanted === colour(1, 0)) return estimates.across;
    if (wanted === colour(0, 1)) return estimates.down;
    return estimates.diagonal;
  });
}
