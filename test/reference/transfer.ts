// Transfer functions. 1 is 100 cd/m² of linear light.

const odd = (curve) => (v) => (v < 0 ? -curve(-v) : curve(v));

function pq(v) {
  const [m1, m2, c1, c2, c3] = [2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128];
  const root = Math.min(Math.max(v, 0), 1) ** (1 / m2);
  return 100 * (Math.max(root - c1, 0) / (c2 - c3 * root)) ** (1 / m1);
}

export const toLinear = {
  709: odd((v) => (v < 0.081 ? v / 4.5 : ((v + 0.099) / 1.099) ** (1 / 0.45))),
  srgb: odd((v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4)),
  oprgb: odd((v) => v ** 2.19921875),
  smpte240m: odd((v) => (v < 0.0913 ? v / 4 : ((v + 0.1115) / 1.1115) ** (1 / 0.45))),
  dci_p3: odd((v) => v ** 2.6),
  none: (v) => v,
  smpte2084: pq,
};

export const fromLinear = {
  709: odd((l) => (l < 0.018 ? 4.5 * l : 1.099 * l ** 0.45 - 0.099)),
  srgb: odd((l) => (l <= 0.0031308 ? 12.92 * l : 1.055 * l ** (1 / 2.4) - 0.055)),
};
