// Scaling as docs/picture.md defines it, on premultiplied RGBA in 0..1.

function weights(index, from, to) {
  const ratio = from / to;
  const raw = Array.from({ length: from }, (_, i) =>
    Math.max(0, 1 - Math.abs(i + 0.5 - (index + 0.5) * ratio) / Math.max(ratio, 1)),
  );
  const total = raw.reduce((a, b) => a + b);
  return raw.map((weight) => weight / total);
}

/** The canvas's content when `picture` fills `place`, `[x, y, width, height]`; straight alpha in, premultiplied out. */
export function scaledInto(picture, canvas, [left, top, width, height]) {
  const out = new Float64Array(4 * canvas.width * canvas.height);
  for (let y = Math.max(top, 0); y < Math.min(top + height, canvas.height); y++) {
    for (let x = Math.max(left, 0); x < Math.min(left + width, canvas.width); x++) {
      const across = weights(x - left, picture.width, width);
      for (const [j, down] of weights(y - top, picture.height, height).entries()) {
        for (let i = 0; down > 0 && i < picture.width; i++) {
          const at = 4 * (j * picture.width + i);
          const share = down * across[i] * picture.data[at + 3];
          for (let c = 0; c < 4; c++)
            out[4 * (y * canvas.width + x) + c] += c === 3 ? share : share * picture.data[at + c];
        }
      }
    }
  }
  return out;
}
