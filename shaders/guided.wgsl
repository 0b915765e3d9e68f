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

// A site's guides: luma's mean, its gradients across and down, and its bend. Then Cb, Cr, and luma's deviation there.
fn measureSite(site: vec2i, field: i32) -> vec4i {
  let corner = u.sites[field].xy + site * vec2i(DIVISORS) * PITCH;
  var guides = vec4f(0.0);
  var squares = 0.0;
  for (var j = 0; j < FOOTPRINT.y; j++) {
    var row = vec4f(0.0);
    for (var i = 0; i < FOOTPRINT.x; i++) {
      let luma = lumaAt(corner + vec2i(i, j) * PITCH, field);
      row += u.siteX[i].xyzx * vec4f(luma, luma, luma, luma * luma);
    }
    let down = u.siteY[field * FOOTPRINT.y + j];
    guides += vec4f(row.xy * down.x, row.x * down.y, row.z * down.x + row.x * down.z);
    squares += row.w * down.x;
  }
  let rest = vec4f(chromaOf(site, field) / CODE_UNIT - 128.0, sqrt(max(squares - guides.x * guides.x, 0.0)), 0.0);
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

// For Cb and for Cr: its slopes on luma and the two gradients, and its offset.
fn fitSite(site: vec2i, field: i32) -> vec4i {
  let own = measuredAt(site, field);
  let ownGuides = lowHalves(own) / MEASURED_STEPS;
  let ownChroma = highHalves(own).xy / MEASURED_STEPS;
  // Neighbours count from this site, which keeps float32 exact enough. The columns are their mean, their ramps across and
  // down, and their blur along the subsampled axes.
  var sums = Products();
  var guideSums = mat4x4f();
  var chromaSums = mat4x2f();
  var within = 0.0;
  for (var j = -1; j <= 1; j++) {
    for (var i = -1; i <= 1; i++) {
      let away = vec2f(vec2i(i, j));
      let texel = measuredAt(vec2i(clampToCrop(vec2f(site) + away, field)), field);
      let guides = lowHalves(texel) / MEASURED_STEPS - ownGuides;
      let rest = highHalves(texel).xyz / MEASURED_STEPS - vec3f(ownChroma, 0.0);
      let window = (3.0 - abs(away)) / 7.0;
      let blur = select(1.0 - abs(away), (2.0 - abs(away)) / 4.0, DIVISORS > vec2f(1.0));
      let weights = vec4f(window.x * window.y * vec3f(1.0, away), blur.x * blur.y);
      sums = addProducts(sums, weights.x, guides, rest.xy);
      guideSums += outer(guides, weights);
      chromaSums += mat4x2f(rest.xy * weights.x, rest.xy * weights.y, rest.xy * weights.z, rest.xy * weights.w);
      within += weights.x * rest.z * rest.z;
    }
  }
  sums = addProducts(sums, -1.0, guideSums[0], chromaSums[0]);
  sums = addProducts(sums, -1.75 * RAMP_LEFT_OUT, guideSums[1], chromaSums[1]);
  sums = addProducts(sums, -1.75 * RAMP_LEFT_OUT, guideSums[2], chromaSums[2]);
  // Least squares, with a ridge.
  let ridge = RIDGE_FLOOR + RIDGE_SHARE * vec4f(within, vec3f(sums.guides[0].x));
  var slopes = sums;
  slopes.guides += mat4x4f(ridge.x, 0, 0, 0, 0, ridge.y, 0, 0, 0, 0, ridge.z, 0, 0, 0, 0, ridge.w);
  slopes = eliminate(slopes, vec4f(1.0, 0.0, 0.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 1.0, 0.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 0.0, 1.0, 0.0));
  slopes = eliminate(slopes, vec4f(0.0, 0.0, 0.0, 1.0));
  // The slopes count only as far as they explain chroma.
  let explained = (dot(slopes.cb, sums.cb) + dot(slopes.cr, sums.cr)) / (sums.chroma + ROUNDING);
  let trust = explained * explained * explained;
  let cb = clamp(trust * slopes.cb, -MOST_SLOPE, MOST_SLOPE);
  let cr = clamp(trust * slopes.cr, -MOST_SLOPE, MOST_SLOPE);
  let noise = ROUNDING + DARK_NOISE * saturate((-48.0 - ownGuides.x - guideSums[0].x) / 64.0);
  let sharpening = SHARPENING * sums.chroma / (sums.chroma + noise) - SOFTENING * trust * trust;
  let guides = ownGuides - sharpening * guideSums[3];
  let offsets = ownChroma - sharpening * chromaSums[3] - vec2f(dot(cb, guides), dot(cr, guides));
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
