// Cases about `rotation` and `flip`.

export const ORIENTATIONS = [0, 90, 180, 270]
  .flatMap((rotation) => [false, true].map((flip) => ({ rotation, flip })))
  .slice(1);

const cropped = { width: 23, height: 14, pad: 1, crop: { x: 3, y: 1, width: 17, height: 11 } };

// biome-ignore format: one row a group
export const orientations = [
  ['sited chroma', { pixelFormat: 'NV12', ...cropped, chromaSiting: 'top-left' }],
  ['whole blocks of nearest chroma', { pixelFormat: 'YUV420', width: 12, height: 6 }, { chromaFilter: 'nearest' }],
  ['packed chroma, past a workgroup', { pixelFormat: 'YUYV', width: 150, height: 19, chromaSiting: 'left' }],
  ['guided chroma, past a tile', { pixelFormat: 'NV12', width: 135, height: 19 }, { chromaFilter: 'guided' }],
  ['bytes of RGB', { pixelFormat: 'BGR24', ...cropped }],
  ['alpha', { pixelFormat: 'RGBA32', ...cropped }, { alpha: 'keep' }],
  ['Bayer', { pixelFormat: 'SGBRG10P', ...cropped }],
  ['fields in sequence', { pixelFormat: 'P010', ...cropped, field: 'seq_bt' }, { chromaFilter: 'lanczos' }],
  ['a lone field', { pixelFormat: 'UYVY', ...cropped, field: 'bottom' }],
  ['a stereo pair', { pixelFormat: 'Y12I', ...cropped }],
  ['one row', { pixelFormat: 'GREY', width: 5, height: 1 }],
].map(([name, spec, options = {}]) => ({ name, cases: ORIENTATIONS.map((orientation) => [{ ...spec, ...orientation }, options]) }));
