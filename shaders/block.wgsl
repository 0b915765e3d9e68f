// The parts of the compute shader that work on a block of pixels. They have no GLSL version, because WebGL2 has no
// compute shaders. src/renderer/plan/blocks.ts explains the blocks.

// Shades pixel p and stores it, unless p is outside the area. The grid of blocks can extend beyond the area's edges.
fn storePixel(p: vec2i) {
  let color = shade(p);
  let offset = p - u.areaBounds.xy;
  if (all(p >= u.areaBounds.xy) && all(p <= u.areaBounds.zw)) {
    textureStore(picture, u.outputOrigin.xy + offset.x * u.outputAxes.xy + offset.y * u.outputAxes.zw, color);
  }
}

// The Cb and Cr of the four chroma samples around a block, in textureGather's order, and the position of the top-left
// sample.
var<private> cell: Cell;

struct Cell { cb: vec4f, cr: vec4f, corner: vec2f }

fn gatherCell(corner: vec2i) {
  let first = floor(chromaPosition(corner, 0));
  let uv = (first + 1.0) * u.plane1TexelSize.xy;
  cell = Cell(gatherCb(uv), gatherCr(uv), first);
}

// Interpolates chroma bilinearly between the four samples that the whole block shares.
fn chromaInCell(p: vec2i, field: i32) -> vec2f {
  let t = clampToCrop(chromaPosition(p, field), field) - cell.corner;
  let weights = vec4f(1.0 - t.x, t.x, t.x, 1.0 - t.x) * vec4f(t.y, t.y, 1.0 - t.y, 1.0 - t.y);
  return 255.0 * vec2f(dot(cell.cb, weights), dot(cell.cr, weights));
}
