// The grid of blocks can overhang the area.
fn put(p: vec2i) {
  let color = shade(p);
  let at = p - u.area.xy;
  if (all(p >= u.area.xy) && all(p <= u.area.zw)) {
    textureStore(picture, u.place.xy + at.x * u.turn.xy + at.y * u.turn.zw, color);
  }
}

// The Cb and Cr of the four chroma samples around a block, in textureGather's order, and where the first of them is.
var<private> cell: Cell;

struct Cell { cb: vec4f, cr: vec4f, corner: vec2f }

fn gatherCell(corner: vec2i) {
  let first = floor(chromaPosition(corner, 0));
  let centre = (first + 1.0) * u.plane1TexelSize.xy;
  cell = Cell(gatherCb(centre), gatherCr(centre), first);
}

// Bilinear chroma, from samples that the whole block shares.
fn chromaInCell(p: vec2i, field: i32) -> vec2f {
  let t = clampToCrop(chromaPosition(p, field), field) - cell.corner;
  let weights = vec4f(1.0 - t.x, t.x, t.x, 1.0 - t.x) * vec4f(t.y, t.y, 1.0 - t.y, 1.0 - t.y);
  return 255.0 * vec2f(dot(cell.cb, weights), dot(cell.cr, weights));
}
