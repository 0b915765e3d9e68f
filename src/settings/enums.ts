// The V4L2 enums that a frame can use. Each key is the name of a constant in `videodev2.h`, in lower case and without
// its prefix (`V4L2_COLORSPACE_REC709` is `rec709`), and each value is that constant's number. The exception is
// `QUANTIZATIONS`, whose keys stand for `FULL_RANGE` and `LIM_RANGE`.

// biome-ignore-start format: the entries are listed in V4L2's order
export const COLORSPACES = {
  smpte170m: 1,
  smpte240m: 2,
  rec709: 3,
  bt878: 4,
  '470_system_m': 5,
  '470_system_bg': 6,
  jpeg: 7,
  srgb: 8,
  oprgb: 9,
  bt2020: 10,
  raw: 11,
  dci_p3: 12,
} as const;
export const TRANSFER_FUNCTIONS = {
  709: 1,
  srgb: 2,
  oprgb: 3,
  smpte240m: 4,
  none: 5,
  dci_p3: 6,
  smpte2084: 7,
} as const;
export const YCBCR_ENCODINGS = {
  601: 1,
  709: 2,
  xv601: 3,
  xv709: 4,
  sycc: 5,
  bt2020: 6,
  bt2020_const_lum: 7,
  smpte240m: 8,
} as const;
export const QUANTIZATIONS = { full: 1, limited: 2 } as const;
export const HSV_ENCODINGS = { 180: 128, 256: 129 } as const;
export const FIELDS = {
  none: 1,
  top: 2,
  bottom: 3,
  interlaced: 4,
  seq_tb: 5,
  seq_bt: 6,
  alternate: 7,
  interlaced_tb: 8,
  interlaced_bt: 9,
} as const;
// biome-ignore-end format: the entries are listed in V4L2's order
