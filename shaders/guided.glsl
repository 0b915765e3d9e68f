// Two vectors of whole numbers, in the low and the high halves of a texel.
ivec4 toHalves(vec4 low, vec4 high) {
  return (ivec4(round(clamp(low, -32767.0, 32767.0))) & 0xffff) | (ivec4(round(clamp(high, -32767.0, 32767.0))) << 16);
}

vec4 lowHalves(ivec4 texel) { return vec4((texel << 16) >> 16); }

vec4 highHalves(ivec4 texel) { return vec4(texel >> 16); }

// Steps to an 8-bit code: in what is measured; and in a fit's three slopes and its offset.
const float MEASURED_STEPS = 64.0;

const vec4 FIT_STEPS = vec4(4096.0, 4096.0, 4096.0, 16.0);

// In 8-bit codes from mid-grey, as all is here.
float lumaAt(ivec2 p, int field) {
  return readPixel(clamp(p, u_pixels[field].xy, u_pixels[field].zw)).x / CODE_UNIT - 128.0;
}

// What a pixel adds to its row's mean, gradient, bend and mean square. `sumRow` and `sumRows` are written out, tap by tap.
vec4 columnTerms(ivec2 p, int field, vec4 weights) {
  float luma = lumaAt(p, field);
  return weights.xyzx * vec4(luma, luma, luma, luma * luma);
}

// Luma's mean, its gradients across and down, and its bend; and its mean square.
struct Guides { vec4 means; float squares; };

Guides addRow(Guides sums, vec4 row, vec4 weights) {
  vec4 terms = vec4(row.xy * weights.x, row.x * weights.y, row.z * weights.x + row.x * weights.z);
  return Guides(sums.means + terms, sums.squares + row.w * weights.x);
}

// A site's guides; then Cb, Cr, and luma's deviation there.
ivec4 measureSite(ivec2 site, int field) {
  Guides guides = sumRows(Guides(vec4(0.0), 0.0), u_sites[field].xy + site * ivec2(DIVISORS) * PITCH, field);
  float deviation = sqrt(max(guides.squares - guides.means.x * guides.means.x, 0.0));
  vec4 rest = vec4(chromaOf(site, field) / CODE_UNIT - 128.0, deviation, 0.0);
  return toHalves(guides.means * MEASURED_STEPS, rest * MEASURED_STEPS);
}

// Sums of the guides times the guides, Cb and Cr; and of chroma squared.
struct Products { mat4 guides; vec4 cb; vec4 cr; float chroma; };

void addProducts(inout Products sums, float weight, vec4 guides, vec2 chroma) {
  vec4 weighted = weight * guides;
  sums.guides += outerProduct(weighted, guides);
  sums.cb += weighted * chroma.x;
  sums.cr += weighted * chroma.y;
  sums.chroma += weight * dot(chroma, chroma);
}

// One step of Gauss-Jordan elimination, on the row that `pivot` picks. After all four, cb and cr are the slopes.
void eliminate(inout Products sums, vec4 pivot) {
  vec4 column = sums.guides * pivot;
  vec4 factors = (column - pivot) / dot(column, pivot);
  sums.guides -= outerProduct(factors, pivot * sums.guides);
  sums.cb -= factors * dot(sums.cb, pivot);
  sums.cr -= factors * dot(sums.cr, pivot);
}

// Sums over a site's neighbours, which count from the site so that float32 is exact enough. The matrices' columns are their
// mean, their ramps across and down, and their blur. `within` is luma's variance in a site.
struct Around { Products products; mat4 guides; mat4x2 chroma; float within; };

void addNeighbour(inout Around around, ivec2 site, int field, ivec4 own, vec2 away) {
  ivec4 texel = measuredAt(ivec2(clampToCrop(vec2(site) + away, field)), field);
  vec4 guides = (lowHalves(texel) - lowHalves(own)) / MEASURED_STEPS;
  vec3 rest = (highHalves(texel).xyz - vec3(highHalves(own).xy, 0.0)) / MEASURED_STEPS;
  vec2 window = (3.0 - abs(away)) / 7.0;
  vec2 blur = mix(1.0 - 2.0 * u_siteBlur[field].xy, u_siteBlur[field].xy, abs(away));
  vec4 weights = vec4(window.x * window.y * vec3(1.0, away), blur.x * blur.y);
  addProducts(around.products, weights.x, guides, rest.xy);
  around.guides += outerProduct(guides, weights);
  around.chroma += outerProduct(rest.xy, weights);
  around.within += weights.x * rest.z * rest.z;
}

// For Cb and for Cr: its slopes on luma and the two gradients, and its offset.
ivec4 fitSite(ivec2 site, int field) {
  ivec4 own = measuredAt(site, field);
  vec4 ownGuides = lowHalves(own) / MEASURED_STEPS;
  vec3 ownRest = highHalves(own).xyz / MEASURED_STEPS;
  Around around = Around(Products(mat4(0.0), vec4(0.0), vec4(0.0), 0.0), mat4(0.0), mat4x2(0.0), 9.0 / 49.0 * ownRest.z * ownRest.z);
  addNeighbour(around, site, field, own, vec2(-1.0, -1.0));
  addNeighbour(around, site, field, own, vec2(0.0, -1.0));
  addNeighbour(around, site, field, own, vec2(1.0, -1.0));
  addNeighbour(around, site, field, own, vec2(-1.0, 0.0));
  addNeighbour(around, site, field, own, vec2(1.0, 0.0));
  addNeighbour(around, site, field, own, vec2(-1.0, 1.0));
  addNeighbour(around, site, field, own, vec2(0.0, 1.0));
  addNeighbour(around, site, field, own, vec2(1.0, 1.0));
  Products sums = around.products;
  addProducts(sums, -1.0, around.guides[0], around.chroma[0]);
  addProducts(sums, -1.75 * RAMP_LEFT_OUT, around.guides[1], around.chroma[1]);
  addProducts(sums, -1.75 * RAMP_LEFT_OUT, around.guides[2], around.chroma[2]);
  // Least squares, with a ridge.
  vec4 ridge = RIDGE_FLOOR + RIDGE_SHARE * vec4(max(around.within - EXTRAPOLATION * sums.guides[0].x, 0.0), vec3(sums.guides[0].x));
  Products slopes = sums;
  slopes.guides += mat4(ridge.x, 0, 0, 0, 0, ridge.y, 0, 0, 0, 0, ridge.z, 0, 0, 0, 0, ridge.w);
  eliminate(slopes, vec4(1.0, 0.0, 0.0, 0.0));
  eliminate(slopes, vec4(0.0, 1.0, 0.0, 0.0));
  eliminate(slopes, vec4(0.0, 0.0, 1.0, 0.0));
  eliminate(slopes, vec4(0.0, 0.0, 0.0, 1.0));
  // The slopes count only as far as they explain chroma.
  float explained = (dot(slopes.cb, sums.cb) + dot(slopes.cr, sums.cr)) / (sums.chroma + ROUNDING);
  float trust = explained * explained * explained * explained;
  vec4 trusts = vec2(trust, explained * explained).xyyx;
  vec4 cb = clamp(trusts * slopes.cb, -MOST_SLOPE, MOST_SLOPE);
  vec4 cr = clamp(trusts * slopes.cr, -MOST_SLOPE, MOST_SLOPE);
  float noise = ROUNDING + DARK_NOISE * clamp((-48.0 - ownGuides.x - around.guides[0].x) / 64.0, 0.0, 1.0);
  float sharpening = SHARPENING * sums.chroma / (sums.chroma + noise) - SOFTENING * trust * trust;
  vec4 guides = ownGuides - sharpening * around.guides[3];
  vec2 offsets = ownRest.xy - sharpening * around.chroma[3] - vec2(dot(cb, guides), dot(cr, guides));
  return toHalves(vec4(cb.xyz, offsets.x) * FIT_STEPS, vec4(cr.xyz, offsets.y) * FIT_STEPS);
}

vec2 predict(ivec2 site, int field, vec4 guides) {
  ivec4 fit = fitAt(site, field);
  return vec2(dot(lowHalves(fit), guides), dot(highHalves(fit), guides));
}

// What the sites around a pixel make of its luma, blended linearly.
vec2 chromaGuided(ivec2 p, int field, float luma) {
  vec2 gradient = vec2(lumaAt(p + ivec2(1, 0), field) - lumaAt(p - ivec2(1, 0), field), 0.0);
  if (DIVISORS.y > 1.0) gradient.y = lumaAt(p + ivec2(0, PITCH.y), field) - lumaAt(p - ivec2(0, PITCH.y), field);
  vec4 guides = vec4(luma / CODE_UNIT - 128.0, gradient / 2.0, 1.0) / FIT_STEPS;
  vec2 at = clampToCrop(chromaPosition(p, field), field);
  ivec2 a = ivec2(at);
  ivec2 b = ivec2(ceil(at));
  vec2 t = fract(at);
  vec2 chroma = mix(predict(a, field, guides), predict(ivec2(b.x, a.y), field, guides), t.x);
  if (DIVISORS.y > 1.0) chroma = mix(chroma, mix(predict(ivec2(a.x, b.y), field, guides), predict(b, field, guides), t.x), t.y);
  return (chroma + 128.0) * CODE_UNIT;
}
