// Bayer demosaicing. Keep demosaic.glsl and demosaic.wgsl in step. The generator in src/renderer/codegen/ supplies the
// read functions, constants and uniforms.

// Reflects a position back into the crop. Mirroring about the edge pixel keeps a photosite's colour.
ivec2 mirror(ivec2 p, int field) {
  ivec2 lo = u_pixelBounds[field].xy;
  ivec2 hi = u_pixelBounds[field].zw;
  ivec2 reflected = hi - abs(hi - lo - abs(p - lo));
  return min(lo + abs(reflected - lo), hi);
}

// Returns the position of p in its Bayer cell, counted so that red is (0, 0) and blue is (1, 1).
ivec2 bayerPosition(ivec2 p) {
  return (p ^ RED_POSITION) & 1;
}

float photosite(int x, int y) {
  ivec2 site = bayerPosition(ivec2(x, y));
  return correctPhotosite(readPixel(ivec2(x, y)).x, ivec2(x, y), site.x + site.y);
}

// Builds RGB from a photosite's own value and estimates of the missing colours. On a green photosite, estimates.x is
// the colour to its left and right, and estimates.y is the colour above and below it. On red or blue, estimates.z is
// green, and estimates.w is the colour on the diagonals.
vec4 assembleRgb(ivec2 p, float center, vec4 estimates) {
  ivec2 site = bayerPosition(p);
  vec3 onRedRow = site.x == site.y ? vec3(center, estimates.z, estimates.w) : vec3(estimates.x, center, estimates.y);
  return vec4(site.y == 0 ? onRedRow : onRedRow.bgr, 1.0);
}

// Returns the sums of p's horizontal, vertical and diagonal neighbours.
vec3 neighborSums(ivec2 p, int field) {
  ivec2 a = mirror(p - 1, field);
  ivec2 b = mirror(p + 1, field);
  return vec3(
    photosite(a.x, p.y) + photosite(b.x, p.y),
    photosite(p.x, a.y) + photosite(p.x, b.y),
    photosite(a.x, a.y) + photosite(b.x, a.y) + photosite(a.x, b.y) + photosite(b.x, b.y));
}

vec4 demosaicNone(ivec2 p, int field) {
  return assembleRgb(p, photosite(p.x, p.y), vec4(0.0));
}

vec4 demosaicBilinear(ivec2 p, int field) {
  vec3 near = neighborSums(p, field);
  return assembleRgb(p, photosite(p.x, p.y), vec4(near.xy / 2.0, (near.x + near.y) / 4.0, near.z / 4.0));
}

// The method of Malvar, He and Cutler (2004) is bilinear interpolation, corrected by the Laplacian of the photosite's
// own colour.
vec4 demosaicMalvar(ivec2 p, int field) {
  ivec2 a = mirror(p - 2, field);
  ivec2 b = mirror(p + 2, field);
  float center = photosite(p.x, p.y);
  vec3 near = neighborSums(p, field);
  vec2 far = vec2(photosite(a.x, p.y) + photosite(b.x, p.y), photosite(p.x, a.y) + photosite(p.x, b.y));
  vec2 inLine = 5.0 * center + 4.0 * near.xy - far + 0.5 * far.yx - near.z;
  float around = 4.0 * center + 2.0 * (near.x + near.y) - (far.x + far.y);
  float diagonal = 6.0 * center + 2.0 * near.z - 1.5 * (far.x + far.y);
  return assembleRgb(p, center, vec4(inLine, around, diagonal) / 8.0);
}
