// Folds a position back into the crop. Mirroring about the edge pixel keeps a photosite's colour.
ivec2 mirror(ivec2 p, int field) {
  ivec2 lo = u_pixels[field].xy;
  ivec2 hi = u_pixels[field].zw;
  ivec2 once = hi - abs(hi - lo - abs(p - lo));
  return min(lo + abs(once - lo), hi);
}

// (0, 0) on red, (1, 1) on blue.
ivec2 siteOf(ivec2 p) {
  return (p ^ RED) & 1;
}

float photosite(int x, int y) {
  ivec2 site = siteOf(ivec2(x, y));
  return correctPhotosite(readPixel(ivec2(x, y)).x, ivec2(x, y), site.x + site.y);
}

// Takes a photosite's own value, and estimates of the colours beside it, above it, all round it and on its diagonals.
vec4 assemble(ivec2 p, float own, vec4 guess) {
  ivec2 site = siteOf(p);
  vec3 onRedRow = site.x == site.y ? vec3(own, guess.z, guess.w) : vec3(guess.x, own, guess.y);
  return vec4(site.y == 0 ? onRedRow : onRedRow.bgr, 1.0);
}

// Sums of the photosites beside p, above and below it, and on its diagonals.
vec3 neighbours(ivec2 p, int field) {
  ivec2 a = mirror(p - 1, field);
  ivec2 b = mirror(p + 1, field);
  return vec3(
    photosite(a.x, p.y) + photosite(b.x, p.y),
    photosite(p.x, a.y) + photosite(p.x, b.y),
    photosite(a.x, a.y) + photosite(b.x, a.y) + photosite(a.x, b.y) + photosite(b.x, b.y));
}

vec4 demosaicNone(ivec2 p, int field) {
  return assemble(p, photosite(p.x, p.y), vec4(0.0));
}

vec4 demosaicBilinear(ivec2 p, int field) {
  vec3 near = neighbours(p, field);
  return assemble(p, photosite(p.x, p.y), vec4(near.xy / 2.0, (near.x + near.y) / 4.0, near.z / 4.0));
}

// Malvar, He and Cutler, 2004: bilinear, corrected by the Laplacian of the photosite's own colour.
vec4 demosaicMalvar(ivec2 p, int field) {
  ivec2 a = mirror(p - 2, field);
  ivec2 b = mirror(p + 2, field);
  float own = photosite(p.x, p.y);
  vec3 near = neighbours(p, field);
  vec2 far = vec2(photosite(a.x, p.y) + photosite(b.x, p.y), photosite(p.x, a.y) + photosite(p.x, b.y));
  vec2 inLine = 5.0 * own + 4.0 * near.xy - far + 0.5 * far.yx - near.z;
  float around = 4.0 * own + 2.0 * (near.x + near.y) - (far.x + far.y);
  float diagonal = 6.0 * own + 2.0 * near.z - 1.5 * (far.x + far.y);
  return assemble(p, own, vec4(inLine, around, diagonal) / 8.0);
}
