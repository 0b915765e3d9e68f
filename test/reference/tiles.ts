// Where the bytes of a tiled plane are.

export const linearOrder = (tx, ty, nx) => ty * nx + tx;

/** The number of tile (tx, ty) in an NV12MT plane of nx by ny tiles. */
export function zOrder(tx, ty, nx, ny) {
  if (ny % 2 === 1 && ty === ny - 1) return ty * nx + tx;
  const pair = Math.floor(tx / 2);
  return 2 * nx * Math.floor(ty / 2) + 4 * pair + (tx % 2) + 2 * ((ty % 2) ^ (pair % 2));
}

/** The address of what would be byte `b` of row `r`, were the plane not tiled. */
export function tiledAddress(plane, [tileBytes, tileRows], order, b, r) {
  const [nx, ny] = [plane.stride / tileBytes, plane.rows / tileRows];
  const tile = order(Math.floor(b / tileBytes), Math.floor(r / tileRows), nx, ny);
  return tile * tileBytes * tileRows + (r % tileRows) * tileBytes + (b % tileBytes);
}

/** Sample `i` of row `y` in MT2110, whose tiles are runs of 80-byte partitions of 16 samples by 4 rows. */
export function mt2110Sample(plane, tileRows, lowBits, i, y) {
  const tile = linearOrder(Math.floor(i / 16), Math.floor(y / tileRows), plane.stride / 20);
  const partition = tile * 20 * tileRows + 80 * Math.floor((y % tileRows) / 4);
  const [c, q] = [i % 16, y % 4];
  const [at, shift] = lowBits === 'tiled' ? [c, 2 * q] : [4 * q + Math.floor(c / 4), 2 * (c % 4)];
  return 4 * plane.byte(partition + 16 + 16 * q + c) + ((plane.byte(partition + at) >> shift) & 3);
}
