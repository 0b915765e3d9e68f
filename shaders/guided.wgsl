// The guided chroma filter, which docs/picture.md defines. A site is the position of a chroma sample. measureSite()
// downsamples luma to a site, fitSite() fits chroma to luma around it, and chromaGuided() applies the fits to a pixel.
// Keep guided.glsl and guided.wgsl in step. The constants come from src/renderer/plan/guided-chroma.ts.

// Rounds two vectors to signed 16-bit integers, and packs them into the low and high halves of a texel's channels.
fn packInt16(low: vec4f, high: vec4f) -> vec4i {
  let limit = vec4f(32767.0);
  return (vec4i(round(clamp(low, -limit, limit))) & vec4i(0xffff)) |
    (vec4i(round(clamp(high, -limit, limit))) << vec4u(16));
}

fn lowInt16(texel: vec4i) -> vec4f { return vec4f((texel << vec4u(16)) >> vec4u(16)); }

fn highInt16(texel: vec4i) -> vec4f { return vec4f(texel >> vec4u(16)); }

// Measurements are stored in fixed point, with this many steps per 8-bit code value.
const MEASURED_SCALE = 64.0;

// A fit's three slopes and its intercept are stored in fixed point, multiplied by these factors.
const FIT_SCALE = vec4f(4096.0, 4096.0, 4096.0, 16.0);

// Returns luma in 8-bit code values relative to mid-grey, which is the unit that the whole filter works in.
fn lumaAt(p: vec2i, field: i32) -> f32 {
  return readPixel(clamp(p, u.pixelBounds[field].xy, u.pixelBounds[field].zw)).x / CODE_UNIT - 128.0;
}

// Returns a pixel's contribution to its row's mean, gradient, curvature and mean square of luma.
fn columnTerms(p: vec2i, field: i32, weights: vec4f) -> vec4f {
  let luma = lumaAt(p, field);
  return weights.xyzx * vec4f(luma, luma, luma, luma * luma);
}

// Returns a row's contribution to a site's guides (luma's mean, horizontal gradient, vertical gradient and curvature),
// and to luma's mean square.
fn rowTerms(row: vec4f, weights: vec4f) -> mat2x4f {
  let guides = vec4f(row.xy * weights.x, row.x * weights.y, row.z * weights.x + row.x * weights.z);
  return mat2x4f(guides, vec4f(row.w * weights.x, 0.0, 0.0, 0.0));
}

// Measures one site. The low halves of the result hold the guides, and the high halves hold Cb, Cr and the standard
// deviation of luma.
fn measureSite(site: vec2i, field: i32) -> vec4i {
  let sums = sumRows(u.siteOrigins[field].xy + site * vec2i(DIVISORS) * FIELD_STEP, field);
  let guides = sums[0];
  let deviation = sqrt(max(sums[1].x - guides.x * guides.x, 0.0));
  let stats = vec4f(readFieldChroma(site, field) / CODE_UNIT - 128.0, deviation, 0.0);
  return packInt16(guides * MEASURED_SCALE, stats * MEASURED_SCALE);
}

fn outer(a: vec4f, b: vec4f) -> mat4x4f { return mat4x4f(a * b.x, a * b.y, a * b.z, a * b.w); }

// The sums of the products of the guides with one another, with Cb and with Cr, and the sum of squared chroma.
struct Products { guides: mat4x4f, cb: vec4f, cr: vec4f, chroma: f32 }

fn addProducts(sums: Products, weight: f32, guides: vec4f, chroma: vec2f) -> Products {
  let weighted = weight * guides;
  return Products(
    sums.guides + outer(weighted, guides),
    sums.cb + weighted * chroma.x,
    sums.cr + weighted * chroma.y,
    sums.chroma + weight * dot(chroma, chroma));
}

// Does one step of Gauss-Jordan elimination, on the row that `pivot` selects. After all four steps, `cb` and `cr` hold
// the slopes.
fn eliminate(sums: Products, pivot: vec4f) -> Products {
  let column = sums.guides * pivot;
  let factors = (column - pivot) / dot(column, pivot);
  return Products(
    sums.guides - outer(factors, pivot * sums.guides),
    sums.cb - factors * dot(sums.cb, pivot),
    sums.cr - factors * dot(sums.cr, pivot),
    sums.chroma);
}

// The sums over a site's neighbours, whose values are taken relative to the site's own so that float32 is precise
// enough. The columns of each matrix hold the mean, the horizontal ramp, the vertical ramp and the blur.
// `varianceWithin` is the mean variance of luma within a site.
struct NeighborSums { products: Products, guides: mat4x4f, chroma: mat4x2f, varianceWithin: f32 }

fn addNeighbor(around: NeighborSums, site: vec2i, field: i32, center: vec4i, offset: vec2f) -> NeighborSums {
  let texel = measuredAt(vec2i(clampToCrop(vec2f(site) + offset, field)), field);
  let guides = (lowInt16(texel) - lowInt16(center)) / MEASURED_SCALE;
  let stats = (highInt16(texel).xyz - vec3f(highInt16(center).xy, 0.0)) / MEASURED_SCALE;
  let window = (3.0 - abs(offset)) / 7.0;
  let blur = mix(1.0 - 2.0 * u.siteBlur[field].xy, u.siteBlur[field].xy, abs(offset));
  let weights = vec4f(window.x * window.y * vec3f(1.0, offset), blur.x * blur.y);
  return NeighborSums(
    addProducts(around.products, weights.x, guides, stats.xy),
    around.guides + outer(guides, weights),
    around.chroma + mat4x2f(stats.xy * weights.x, stats.xy * weights.y, stats.xy * weights.z, stats.xy * weights.w),
    around.varianceWithin + weights.x * stats.z * stats.z);
}

// Fits one site. The low halves of the result hold Cb's slopes for luma and the two gradients, then its intercept. The
// high halves hold Cr's.
fn fitSite(site: vec2i, field: i32) -> vec4i {
  let center = measuredAt(site, field);
  let centerGuides = lowInt16(center) / MEASURED_SCALE;
  let centerStats = highInt16(center).xyz / MEASURED_SCALE;
  var around = NeighborSums(Products(), mat4x4f(), mat4x2f(), 9.0 / 49.0 * centerStats.z * centerStats.z);
  around = addNeighbor(around, site, field, center, vec2f(-1.0, -1.0));
  around = addNeighbor(around, site, field, center, vec2f(0.0, -1.0));
  around = addNeighbor(around, site, field, center, vec2f(1.0, -1.0));
  around = addNeighbor(around, site, field, center, vec2f(-1.0, 0.0));
  around = addNeighbor(around, site, field, center, vec2f(1.0, 0.0));
  around = addNeighbor(around, site, field, center, vec2f(-1.0, 1.0));
  around = addNeighbor(around, site, field, center, vec2f(0.0, 1.0));
  around = addNeighbor(around, site, field, center, vec2f(1.0, 1.0));
  // Turn the sums into covariances by removing the mean and most of each ramp. A ramp's variance is 1 / 1.75.
  var sums = addProducts(around.products, -1.0, around.guides[0], around.chroma[0]);
  sums = addProducts(sums, -1.75 * RAMP_LEFT_OUT, around.guides[1], around.chroma[1]);
  sums = addProducts(sums, -1.75 * RAMP_LEFT_OUT, around.guides[2], around.chroma[2]);
  // Solve for the slopes by ridge regression.
  let ridge = RIDGE_FLOOR +
    RIDGE_SHARE * vec4f(max(around.varianceWithin - EXTRAPOLATION * sums.guides[0].x, 0.0), vec3f(sums.guides[0].x));
  var slopes = sums;
  slopes.guides += mat4x4f(ridge.x, 0, 0, 0, 0, ridge.y, 0, 0, 0, 0, ridge.z, 0, 0, 0, 0, ridge.w);
  slopes = eliminate(slopes, vec4f(1.0, 0.0, 0.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 1.0, 0.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 0.0, 1.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 0.0, 0.0, 1.0));
  // Scale the slopes down unless they explain most of the variance of chroma.
  let explained = (dot(slopes.cb, sums.cb) + dot(slopes.cr, sums.cr)) / (sums.chroma + ROUNDING);
  let confidence = explained * explained * explained * explained;
  let slopeScales = vec2f(confidence, explained * explained).xyyx;
  let cb = clamp(slopeScales * slopes.cb, -MAX_SLOPE, MAX_SLOPE);
  let cr = clamp(slopeScales * slopes.cr, -MAX_SLOPE, MAX_SLOPE);
  // The noise allowance grows as the mean luma falls from 80 (48 below mid-grey) to 16.
  let noise = ROUNDING + DARK_NOISE * saturate((-48.0 - centerGuides.x - around.guides[0].x) / 64.0);
  let sharpening = SHARPENING * sums.chroma / (sums.chroma + noise) - SOFTENING * confidence * confidence;
  let guides = centerGuides - sharpening * around.guides[3];
  let intercepts = centerStats.xy - sharpening * around.chroma[3] - vec2f(dot(cb, guides), dot(cr, guides));
  return packInt16(vec4f(cb.xyz, intercepts.x) * FIT_SCALE, vec4f(cr.xyz, intercepts.y) * FIT_SCALE);
}

fn predict(site: vec2i, field: i32, guides: vec4f) -> vec2f {
  let fit = fitAt(site, field);
  return vec2f(dot(lowInt16(fit), guides), dot(highInt16(fit), guides));
}

// Predicts a pixel's chroma from its luma with the fit of each surrounding site, and blends the results bilinearly.
fn chromaGuided(p: vec2i, field: i32, luma: f32) -> vec2f {
  var gradient = vec2f(lumaAt(p + vec2i(1, 0), field) - lumaAt(p - vec2i(1, 0), field), 0.0);
  if (DIVISORS.y > 1.0) {
    gradient.y = lumaAt(p + vec2i(0, FIELD_STEP.y), field) - lumaAt(p - vec2i(0, FIELD_STEP.y), field);
  }
  let guides = vec4f(luma / CODE_UNIT - 128.0, gradient / 2.0, 1.0) / FIT_SCALE;
  let coord = clampToCrop(chromaPosition(p, field), field);
  let a = vec2i(coord);
  let b = vec2i(ceil(coord));
  let t = fract(coord);
  var chroma = mix(predict(a, field, guides), predict(vec2i(b.x, a.y), field, guides), t.x);
  if (DIVISORS.y > 1.0) {
    chroma = mix(chroma, mix(predict(vec2i(a.x, b.y), field, guides), predict(b, field, guides), t.x), t.y);
  }
  return (chroma + 128.0) * CODE_UNIT;
}

// The size of a workgroup's tile, in sites. It holds the sites around the workgroup's blocks, and a border of one site
// that the fits read. With the tile in workgroup memory, a compute shader needs no pre-pass and no intermediate.
const TILE = vec2i(64 + 3, BLOCKS_PER_COLUMN + 3);

var<workgroup> measuredTile: array<vec4i, TILE.x * TILE.y>;

// The fits of the tile's sites. This array leaves out the top and bottom border rows.
var<workgroup> fitTile: array<vec4i, TILE.x * (TILE.y - 2)>;

var<private> tileCorner: vec2i;

fn siteIndex(site: vec2i) -> i32 { return dot(site - tileCorner, vec2i(1, TILE.x)); }

fn isInCrop(site: vec2i) -> bool { return all(clampToCrop(vec2f(site), 0) == vec2f(site)); }

// Measures and fits the sites of the tile whose first block is at `corner`. The invocations divide the sites up.
fn fitAllSites(corner: vec2i, index: i32) {
  tileCorner = vec2i(floor(chromaPosition(corner, 0))) - 1;
  for (var i = index; i < TILE.x * TILE.y; i += 64) {
    let site = tileCorner + vec2i(i % TILE.x, i / TILE.x);
    if (isInCrop(site)) { measuredTile[i] = measureSite(site, 0); }
  }
  workgroupBarrier();
  for (var i = index; i < (TILE.x - 2) * (TILE.y - 2); i += 64) {
    let site = tileCorner + 1 + vec2i(i % (TILE.x - 2), i / (TILE.x - 2));
    if (isInCrop(site)) { fitTile[siteIndex(site) - TILE.x] = fitSite(site, 0); }
  }
  workgroupBarrier();
}
