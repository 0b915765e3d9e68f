// Cases about demosaicing.

const crops = [
  { x: 1, y: 0, width: 12, height: 9 },
  { x: 0, y: 1, width: 13, height: 8 },
  { x: 3, y: 5, width: 7, height: 5 },
  { x: 5, y: 2, width: 2, height: 2 },
  { x: 4, y: 3, width: 3, height: 2 },
  { x: 0, y: 0, width: 1, height: 1 },
  { x: 7, y: 4, width: 1, height: 1 },
  { x: 16, y: 10, width: 1, height: 1 },
  { x: 16, y: 0, width: 1, height: 11 },
  { x: 2, y: 5, width: 9, height: 1 },
];

const sizes = [
  [1, 1],
  [1, 6],
  [6, 1],
  [2, 2],
  [3, 3],
].map(([width, height]) => ({ width, height }));

export const demosaicing = ['SBGGR8', 'SGBRG10P', 'SGRBG16', 'SRGGB8'].flatMap((pixelFormat) =>
  ['malvar', 'bilinear', 'none'].map((demosaic) => {
    const spec = { pixelFormat, width: 17, height: 11, pad: 1 };
    const top = 2 ** Number(pixelFormat.match(/\d+/)) - 1;
    const graded = {
      demosaic,
      levels: { black: Math.round(top / 16), white: Math.round(top * 0.9) },
      whiteBalance: [1.9, 0.8, 1.4],
    };
    return {
      name: `${pixelFormat}, ${demosaic}`,
      cases: [
        [spec, { demosaic, whiteBalance: [0.5, 1, 2] }],
        [{ ...spec, quantization: 'limited' }, graded],
        ...sizes.map((size) => [{ ...spec, ...size }, { demosaic }]),
        ...crops.map((crop) => [{ ...spec, crop }, graded]),
      ],
    };
  }),
);
