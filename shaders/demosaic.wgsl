// Folds a position back into the crop. Mirroring about the edge pixel keeps a photosite's colour.
fn mirror(p: vec2i, field: i32) -> vec2i {
  let lo = u.pixels[field].xy;
  let hi = u.pixels[field].zw;
  let once = hi - abs(hi - lo - abs(p - lo));
  return min(lo + abs(once - lo), hi);
}

// (0, 0) on red, (1, 1) on blue.
fn siteOf(p: vec2i) -> vec2i {
  return (p ^ RED) & vec2i(1);
}

fn photosite(x: i32, y: i32) -> f32 {
  let site = siteOf(vec2i(x, y));
  return correctPhotosite(readPixel(vec2i(x, y)).x, vec2i(x, y), site.x + site.y);
}

// Takes a photosite's own value, and estimates of the colours beside it, above it, all round it and on its diagonals.
fn assemble(p: vec2i, own: f32, guess: vec4f) -> vec4f {
  let site = siteOf(p);
  let onRedRow = select(vec3f(guess.x, own, guess.y), vec3f(own, guess.z, guess.w), site.x == site.y);
  return vec4f(select(onRedRow.bgr, onRedRow, site.y == 0), 1.0);
}

// Sums of the photosites beside p, above and below it, and on its diagonals.
fn neighbours(p: vec2i, field: i32) -> vec3f {
  let a = mirror(p - 1, field);
  let b = mirror(p + 1, field);
  return vec3f(
    photosite(a.x, p.y) + photosite(b.x, p.y),
    photosite(p.x, a.y) + photosite(p.x, b.y),
    photosite(a.x, a.y) + photosite(b.x, a.y) + photosite(a.x, b.y) + photosite(b.x, b.y));
}

fn demosaicNone(p: vec2i, field: i32) -> vec4f {
  return assemble(p, photosite(p.x, p.y), vec4f(0.0));
}

fn demosaicBilinear(p: vec2i, field: i32) -> vec4f {
  let near = neighbours(p, field);
  return assemble(p, photosite(p.x, p.y), vec4f(near.xy / 2.0, (near.x + near.y) / 4.0, near.z / 4.0));
}

// Malvar, He and Cutler, 2004: bilinear, corrected by the Laplacian of the photosite's own colour.
fn demosaicMalvar(p: vec2i, field: i32) -> vec4f {
  let a = mirror(p - 2, field);
  let b = mirror(p + 2, field);
  let own = photosite(p.x, p.y);
  let near = neighbours(p, field);
  let far = vec2f(photosite(a.x, p.y) + photosite(b.x, p.y), photosite(p.x, a.y) + photosite(p.x, b.y));
  let inLine = 5.0 * own + 4.0 * near.xy - far + 0.5 * far.yx - near.z;
  let around = 4.0 * own + 2.0 * (near.x + near.y) - (far.x + far.y);
  let diagonal = 6.0 * own + 2.0 * near.z - 1.5 * (far.x + far.y);
  return assemble(p, own, vec4f(inLine, around, diagonal) / 8.0);
}
