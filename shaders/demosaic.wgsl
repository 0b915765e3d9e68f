// Bayer demosaicing. Keep demosaic.glsl and demosaic.wgsl in step. The generator in src/renderer/codegen/ supplies the
// read functions, constants and uniforms.

// Reflects a position back into the crop. Mirroring about the edge pixel keeps a photosite's colour.
fn mirror(p: vec2i, field: i32) -> vec2i {
  let lo = u.pixelBounds[field].xy;
  let hi = u.pixelBounds[field].zw;
  let reflected = hi - abs(hi - lo - abs(p - lo));
  return min(lo + abs(reflected - lo), hi);
}

// Returns the position of p in its Bayer cell, counted so that red is (0, 0) and blue is (1, 1).
fn bayerPosition(p: vec2i) -> vec2i {
  return (p ^ RED_POSITION) & vec2i(1);
}

fn photosite(x: i32, y: i32) -> f32 {
  let site = bayerPosition(vec2i(x, y));
  return correctPhotosite(readPixel(vec2i(x, y)).x, vec2i(x, y), site.x + site.y);
}

// Builds RGB from a photosite's own value and estimates of the missing colours. On a green photosite, estimates.x is
// the colour to its left and right, and estimates.y is the colour above and below it. On red or blue, estimates.z is
// green, and estimates.w is the colour on the diagonals.
fn assembleRgb(p: vec2i, center: f32, estimates: vec4f) -> vec4f {
  let site = bayerPosition(p);
  let onRedRow =
    select(vec3f(estimates.x, center, estimates.y), vec3f(center, estimates.z, estimates.w), site.x == site.y);
  return vec4f(select(onRedRow.bgr, onRedRow, site.y == 0), 1.0);
}

// Returns the sums of p's horizontal, vertical and diagonal neighbours.
fn neighborSums(p: vec2i, field: i32) -> vec3f {
  let a = mirror(p - 1, field);
  let b = mirror(p + 1, field);
  return vec3f(
    photosite(a.x, p.y) + photosite(b.x, p.y),
    photosite(p.x, a.y) + photosite(p.x, b.y),
    photosite(a.x, a.y) + photosite(b.x, a.y) + photosite(a.x, b.y) + photosite(b.x, b.y));
}

fn demosaicNone(p: vec2i, field: i32) -> vec4f {
  return assembleRgb(p, photosite(p.x, p.y), vec4f(0.0));
}

fn demosaicBilinear(p: vec2i, field: i32) -> vec4f {
  let near = neighborSums(p, field);
  return assembleRgb(p, photosite(p.x, p.y), vec4f(near.xy / 2.0, (near.x + near.y) / 4.0, near.z / 4.0));
}

// The method of Malvar, He and Cutler (2004) is bilinear interpolation, corrected by the Laplacian of the photosite's
// own colour.
fn demosaicMalvar(p: vec2i, field: i32) -> vec4f {
  let a = mirror(p - 2, field);
  let b = mirror(p + 2, field);
  let center = photosite(p.x, p.y);
  let near = neighborSums(p, field);
  let far = vec2f(photosite(a.x, p.y) + photosite(b.x, p.y), photosite(p.x, a.y) + photosite(p.x, b.y));
  let inLine = 5.0 * center + 4.0 * near.xy - far + 0.5 * far.yx - near.z;
  let around = 4.0 * center + 2.0 * (near.x + near.y) - (far.x + far.y);
  let diagonal = 6.0 * center + 2.0 * near.z - 1.5 * (far.x + far.y);
  return assembleRgb(p, center, vec4f(inLine, around, diagonal) / 8.0);
}
