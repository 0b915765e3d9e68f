// Two vectors of whole numbers, in the low and the high halves of a texel.
fn toHalves(low: vec4f, high: vec4f) -> vec4i {
  let most = vec4f(32767.0);
  return (vec4i(round(clamp(low, -most, most))) & vec4i(0xffff)) | (vec4i(round(clamp(high, -most, most))) << vec4u(16));
}

fn lowHalves(texel: vec4i) -> vec4f { return vec4f((texel << vec4u(16)) >> vec4u(16)); }

fn highHalves(texel: vec4i) -> vec4f { return vec4f(texel >> vec4u(16)); }

// Steps to an 8-bit code: in what is measured; and in a fit's three slopes and its offset.
const MEASURED_STEPS = 64.0;

const FIT_STEPS = vec4f(4096.0, 4096.0, 4096.0, 16.0);

// In 8-bit codes from mid-grey, as all is here.
fn lumaAt(p: vec2i, field: i32) -> f32 {
  return readPixel(clamp(p, u.pixels[field].xy, u.pixels[field].zw)).x / CODE_UNIT - 128.0;
}

// What a pixel adds to its row's mean, gradient, bend and mean square. `sumRow` and `sumRows` are written out, tap by tap.
fn columnTerms(p: vec2i, field: i32, weights: vec4f) -> vec4f {
  let luma = lumaAt(p, field);
  return weights.xyzx * vec4f(luma, luma, luma, luma * luma);
}

// What a row adds to a site's guides (luma's mean, its gradients across and down, and its bend), and to luma's mean square.
fn rowTerms(row: vec4f, weights: vec4f) -> mat2x4f {
  let guides = vec4f(row.xy * weights.x, row.x * weights.y, row.z * weights.x + row.x * weights.z);
  return mat2x4f(guides, vec4f(row.w * weights.x, 0.0, 0.0, 0.0));
}

// A site's guides; then Cb, Cr, and luma's deviation there.
fn measureSite(site: vec2i, field: i32) -> vec4i {
  let sums = sumRows(u.sites[field].xy + site * vec2i(DIVISORS) * PITCH, field);
  let guides = sums[0];
  let deviation = sqrt(max(sums[1].x - guides.x * guides.x, 0.0));
  let rest = vec4f(chromaOf(site, field) / CODE_UNIT - 128.0, deviation, 0.0);
  return toHalves(guides * MEASURED_STEPS, rest * MEASURED_STEPS);
}

fn outer(a: vec4f, b: vec4f) -> mat4x4f { return mat4x4f(a * b.x, a * b.y, a * b.z, a * b.w); }

// Sums of the guides times the guides, Cb and Cr; and of chroma squared.
struct Products { guides: mat4x4f, cb: vec4f, cr: vec4f, chroma: f32 }

fn addProducts(sums: Products, weight: f32, guides: vec4f, chroma: vec2f) -> Products {
  let weighted = weight * guides;
  return Products(
    sums.guides + outer(weighted, guides),
    sums.cb + weighted * chroma.x,
    sums.cr + weighted * chroma.y,
    sums.chroma + weight * dot(chroma, chroma));
}

// One step of Gauss-Jordan elimination, on the row that `pivot` picks. After all four, cb and cr are the slopes.
fn eliminate(sums: Products, pivot: vec4f) -> Products {
  let column = sums.guides * pivot;
  let factors = (column - pivot) / dot(column, pivot);
  return Products(
    sums.guides - outer(factors, pivot * sums.guides),
    sums.cb - factors * dot(sums.cb, pivot),
    sums.cr - factors * dot(sums.cr, pivot),
    sums.chroma);
}

// Sums over a site's neighbours, which count from the site so that float32 is exact enough. The matrices' columns are their
// mean, their ramps across and down, and their blur. `within` is luma's variance in a site.
struct Around { products: Products, guides: mat4x4f, chroma: mat4x2f, within: f32 }

fn addNeighbour(around: Around, site: vec2i, field: i32, own: vec4i, away: vec2f) -> Around {
  let texel = measuredAt(vec2i(clampToCrop(vec2f(site) + away, field)), field);
  let guides = (lowHalves(texel) - lowHalves(own)) / MEASURED_STEPS;
  let rest = (highHalves(texel).xyz - vec3f(highHalves(own).xy, 0.0)) / MEASURED_STEPS;
  let window = (3.0 - abs(away)) / 7.0;
  let blur = mix(1.0 - 2.0 * u.siteBlur[field].xy, u.siteBlur[field].xy, abs(away));
  let weights = vec4f(window.x * window.y * vec3f(1.0, away), blur.x * blur.y);
  return Around(
    addProducts(around.products, weights.x, guides, rest.xy),
    around.guides + outer(guides, weights),
    around.chroma + mat4x2f(rest.xy * weights.x, rest.xy * weights.y, rest.xy * weights.z, rest.xy * weights.w),
    around.within + weights.x * rest.z * rest.z);
}

// For Cb and for Cr: its slopes on luma and the two gradients, and its offset.
fn fitSite(site: vec2i, field: i32) -> vec4i {
  let own = measuredAt(site, field);
  let ownGuides = lowHalves(own) / MEASURED_STEPS;
  let ownRest = highHalves(own).xyz / MEASURED_STEPS;
  var around = Around(Products(), mat4x4f(), mat4x2f(), 9.0 / 49.0 * ownRest.z * ownRest.z);
  around = addNeighbour(around, site, field, own, vec2f(-1.0, -1.0));
  around = addNeighbour(around, site, field, own, vec2f(0.0, -1.0));
  around = addNeighbour(around, site, field, own, vec2f(1.0, -1.0));
  around = addNeighbour(around, site, field, own, vec2f(-1.0, 0.0));
  around = addNeighbour(around, site, field, own, vec2f(1.0, 0.0));
  around = addNeighbour(around, site, field, own, vec2f(-1.0, 1.0));
  around = addNeighbour(around, site, field, own, vec2f(0.0, 1.0));
  around = addNeighbour(around, site, field, own, vec2f(1.0, 1.0));
  var sums = addProducts(around.products, -1.0, around.guides[0], around.chroma[0]);
  sums = addProducts(sums, -1.75 * RAMP_LEFT_OUT, around.guides[1], around.chroma[1]);
  sums = addProducts(sums, -1.75 * RAMP_LEFT_OUT, around.guides[2], around.chroma[2]);
  // Least squares, with a ridge.
  let ridge = RIDGE_FLOOR + RIDGE_SHARE * vec4f(max(around.within - EXTRAPOLATION * sums.guides[0].x, 0.0), vec3f(sums.guides[0].x));
  var slopes = sums;
  slopes.guides += mat4x4f(ridge.x, 0, 0, 0, 0, ridge.y, 0, 0, 0, 0, ridge.z, 0, 0, 0, 0, ridge.w);
  slopes = eliminate(slopes, vec4f(1.0, 0.0, 0.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 1.0, 0.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 0.0, 1.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 0.0, 0.0, 1.0));
  // The slopes count only as far as they explain chroma.
  let explained = (dot(slopes.cb, sums.cb) + dot(slopes.cr, sums.cr)) / (sums.chroma + ROUNDING);
  let trust = explained * explained * explained * explained;
  let trusts = vec2f(trust, explained * explained).xyyx;
  let cb = clamp(trusts * slopes.cb, -MOST_SLOPE, MOST_SLOPE);
  let cr = clamp(trusts * slopes.cr, -MOST_SLOPE, MOST_SLOPE);
  let noise = ROUNDING + DARK_NOISE * saturate((-48.0 - ownGuides.x - around.guides[0].x) / 64.0);
  let sharpening = SHARPENING * sums.chroma / (sums.chroma + noise) - SOFTENING * trust * trust;
  let guides = ownGuides - sharpening * around.guides[3];
  let offsets = ownRest.xy - sharpening * around.chroma[3] - vec2f(dot(cb, guides), dot(cr, guides));
  return toHalves(vec4f(cb.xyz, offsets.x) * FIT_STEPS, vec4f(cr.xyz, offsets.y) * FIT_STEPS);
}

fn predict(site: vec2i, field: i32, guides: vec4f) -> vec2f {
  let fit = fitAt(site, field);
  return vec2f(dot(lowHalves(fit), guides), dot(highHalves(fit), guides));
}

// What the sites around a pixel make of its luma, blended linearly.
fn chromaGuided(p: vec2i, field: i32, luma: f32) -> vec2f {
  var gradient = vec2f(lumaAt(p + vec2i(1, 0), field) - lumaAt(p - vec2i(1, 0), field), 0.0);
  if (DIVISORS.y > 1.0) { gradient.y = lumaAt(p + vec2i(0, PITCH.y), field) - lumaAt(p - vec2i(0, PITCH.y), field); }
  let guides = vec4f(luma / CODE_UNIT - 128.0, gradient / 2.0, 1.0) / FIT_STEPS;
  let at = clampToCrop(chromaPosition(p, field), field);
  let a = vec2i(at);
  let b = vec2i(ceil(at));
  let t = fract(at);
  var chroma = mix(predict(a, field, guides), predict(vec2i(b.x, a.y), field, guides), t.x);
  if (DIVISORS.y > 1.0) {
    chroma = mix(chroma, mix(predict(vec2i(a.x, b.y), field, guides), predict(b, field, guides), t.x), t.y);
  }
  return (chroma + 128.0) * CODE_UNIT;
}

// A workgroup's blocks lie between these sites, less a border that the fits draw on. So compute needs no other pass or texture.
const TILE = vec2i(64 + 3, COLUMN + 3);

var<workgroup> measuredTile: array<vec4i, TILE.x * TILE.y>;

// It has no top or bottom border.
var<workgroup> fitTile: array<vec4i, TILE.x * (TILE.y - 2)>;

var<private> tileCorner: vec2i;

fn inTile(site: vec2i) -> i32 { return dot(site - tileCorner, vec2i(1, TILE.x)); }

fn isInCrop(site: vec2i) -> bool { return all(clampToCrop(vec2f(site), 0) == vec2f(site)); }

// The invocations share out the sites of the tile whose first block is at `corner`.
fn fitWholeTile(corner: vec2i, index: i32) {
  tileCorner = vec2i(floor(chromaPosition(corner, 0))) - 1;
  for (var i = index; i < TILE.x * TILE.y; i += 64) {
    let site = tileCorner + vec2i(i % TILE.x, i / TILE.x);
    if (isInCrop(site)) { measuredTile[i] = measureSite(site, 0); }
  }
  workgroupBarrier();
  for (var i = index; i < (TILE.x - 2) * (TILE.y - 2); i += 64) {
    let site = tileCorner + 1 + vec2i(i % (TILE.x - 2), i / (TILE.x - 2));
    if (isInCrop(site)) { fitTile[inTile(site) - TILE.x] = fitSite(site, 0); }
  }
  workgroupBarrier();
}
