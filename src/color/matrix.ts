// The 3×3 matrix arithmetic that colour conversion needs.

export type Vec3 = readonly [number, number, number];
export type Vec4 = readonly [number, number, number, number];

/** A 3×3 matrix, stored as three rows. */
export type Matrix = readonly [Vec3, Vec3, Vec3];

/** A matrix with a fourth column of offsets. */
export type Affine = readonly [Vec4, Vec4, Vec4];

export const map3 = <A, B>([a, b, c]: readonly [A, A, A], f: (item: A, index: 0 | 1 | 2) => B): readonly [B, B, B] => [
  f(a, 0),
  f(b, 1),
  f(c, 2),
];

export const dot = (a: Vec3, b: Vec3) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const diagonal = ([x, y, z]: Vec3): Matrix => [
  [x, 0, 0],
  [0, y, 0],
  [0, 0, z],
];

export const IDENTITY = diagonal([1, 1, 1]);

export const transpose = (m: Matrix): Matrix => map3(m, (_, column) => map3(m, (row) => row[column]));

export const apply = (m: Matrix, v: Vec3): Vec3 => map3(m, (row) => dot(row, v));

/** Returns the product of the matrices. Applied to a vector, the last matrix acts first. */
export const multiply = (...matrices: Matrix[]): Matrix =>
  matrices.reduce((a, b) => map3(a, (row) => apply(transpose(b), row)));

export function invert([a, b, c]: Matrix): Matrix {
  const cross = (u: Vec3, v: Vec3): Vec3 => [
    u[1] * v[2] - u[2] * v[1],
    u[2] * v[0] - u[0] * v[2],
    u[0] * v[1] - u[1] * v[0],
  ];
  const determinant = dot(a, cross(b, c));
  return map3(transpose([cross(b, c), cross(c, a), cross(a, b)]), (row) => map3(row, (value) => value / determinant));
}
