/** Red beside blue, in limited-range BT.601, to be drawn with the nearest chroma. */
export const format = { pixelFormat: 'YUYV', width: 4, height: 1 };
export const bytes = [81, 90, 81, 240, 41, 240, 41, 110];

const [red, blue] = [
  [254, 0, 0, 255],
  [0, 0, 255, 255],
];
export const pixels = [...red, ...red, ...blue, ...blue];

/** The largest difference from {@link pixels}, in codes. It is NaN for a picture that is too short. */
export const errorOf = (data) => Math.max(...pixels.map((code, i) => Math.abs(code - data[i])));

/** Source text for that frame. */
export const frameSource = `{ ...${JSON.stringify(format)}, data: new Uint8Array([${bytes}]) }`;
