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

// What a row adds to a site's guides (luma's mean, its gradients across and down, and its bend), and to luma's mean square.
mat2x4 rowTerms(vec4 row, vec4 weights) {
  vec4 guides = vec4(row.xy * weights.x, row.x * weights.y, row.z * weights.x + row.x * weights.z);
  return mat2x4(guides, vec4(row.w * weights.x, 0.0, 0.0, 0.0));
}

// A site's guides; then Cb, Cr, and luma's deviation there.
ivec4 measureSite(ivec2 site, int field) {
  mat2x4 sums = sumRows(u_sites[field].xy + site * ivec2(DIVISORS) * PITCH, field);
  vec4 guides = sums[0];
  float deviation = sqrt(max(sums[1].x - guides.x * guides.x, 0.0));
  vec4 rest = vec4(chromaOf(site, field) / CODE_UNIT - 128.0, deviation, 0.0);
  return toHalves(guides * MEASURED_STEPS, rest * MEASURED_STEPS);
}

// A fit's running sums are plain variables, because Adreno drivers drop highp on the members of a struct, and some Android
// drivers lose writes to an inout struct. This one holds the products of the guides with one another.
mat4 guideProducts = mat4(0.0);

// The products of the guides with Cb, and with Cr.
mat2x4 chromaProducts = mat2x4(0.0);

float chromaSquares = 0.0;

void addProducts(float weight, vec4 guides, vec2 chroma) {
  vec4 weighted = weight * guides;
  guideProducts += outerProduct(weighted, guides);
  chromaProducts += outerProduct(weighted, chroma);
  chromaSquares += weight * dot(chroma, chroma);
}

// Sums over a site's neighbours, taken relative to the site so that float32 is exact enough. The columns are the neighbours'
// mean, their ramps across and down, and their blur.
mat4 guidesAround = mat4(0.0);

mat4x2 chromaAround = mat4x2(0.0);

// The mean variance of luma within a site.
float varianceWithin = 0.0;

void addNeighbour(ivec2 site, int field, ivec4 own, vec2 away) {
  ivec4 texel = measuredAt(ivec2(clampToCrop(vec2(site) + away, field)), field);
  vec4 guides = (lowHalves(texel) - lowHalves(own)) / MEASURED_STEPS;
  vec3 rest = (highHalves(texel).xyz - vec3(highHalves(own).xy, 0.0)) / MEASURED_STEPS;
  vec2 window = (3.0 - abs(away)) / 7.0;
  vec2 blur = mix(1.0 - 2.0 * u_siteBlur[field].xy, u_siteBlur[field].xy, abs(away));
  vec4 weights = vec4(window.x * window.y * vec3(1.0, away), blur.x * blur.y);
  addProducts(weights.x, guides, rest.xy);
  guidesAround += outerProduct(guides, weights);
  chromaAround += outerProduct(rest.xy, weights);
  varianceWithin += weights.x * rest.z * rest.z;
}

// One step of Gauss-Jordan elimination, on the row that `pivot` picks. After all four, `slopes` holds the solution.
void eliminate(inout mat4 system, inout mat2x4 slopes, vec4 pivot) {
  vec4 column = system * pivot;
  vec4 factors = (column - pivot) / dot(column, pivot);
  system -= outerProduct(factors, pivot * system);
  slopes -= outerProduct(factors, pivot * slopes);
}

// For Cb and for Cr: its slopes on luma and the two gradients, and its offset. A fragment calls this once.
ivec4 fitSite(ivec2 site, int field) {
  ivec4 own = measuredAt(site, field);
  vec4 ownGuides = lowHalves(own) / MEASURED_STEPS;
  vec3 ownRest = highHalves(own).xyz / MEASURED_STEPS;
  varianceWithin = 9.0 / 49.0 * ownRest.z * ownRest.z;
  addNeighbour(site, field, own, vec2(-1.0, -1.0));
  addNeighbour(site, field, own, vec2(0.0, -1.0));
  addNeighbour(site, field, own, vec2(1.0, -1.0));
  addNeighbour(site, field, own, vec2(-1.0, 0.0));
  addNeighbour(site, field, own, vec2(1.0, 0.0));
  addNeighbour(site, field, own, vec2(-1.0, 1.0));
  addNeighbour(site, field, own, vec2(0.0, 1.0));
  addNeighbour(site, field, own, vec2(1.0, 1.0));
  addProducts(-1.0, guidesAround[0], chromaAround[0]);
  addProducts(-1.75 * RAMP_LEFT_OUT, guidesAround[1], chromaAround[1]);
  addProducts(-1.75 * RAMP_LEFT_OUT, guidesAround[2], chromaAround[2]);
  // Least squares, with a ridge.
  float variance = guideProducts[0].x;
  vec4 ridge = RIDGE_FLOOR + RIDGE_SHARE * vec4(max(varianceWithin - EXTRAPOLATION * variance, 0.0), vec3(variance));
  mat4 system = guideProducts + mat4(ridge.x, 0, 0, 0, 0, ridge.y, 0, 0, 0, 0, ridge.z, 0, 0, 0, 0, ridge.w);
  mat2x4 slopes = chromaProducts;
  eliminate(system, slopes, vec4(1.0, 0.0, 0.0, 0.0));
  eliminate(system, slopes, vec4(0.0, 1.0, 0.0, 0.0));
  eliminate(system, slopes, vec4(0.0, 0.0, 1.0, 0.0));
  eliminate(system, slopes, vec4(0.0, 0.0, 0.0, 1.0));
  // The slopes count only as far as they explain chroma.
  float explained = (dot(slopes[0], chromaProducts[0]) + dot(slopes[1], chromaProducts[1])) / (chromaSquares + ROUNDING);
  float trust = explained * explained * explained * explained;
  vec4 trusts = vec2(trust, explained * explained).xyyx;
  vec4 cb = clamp(trusts * slopes[0], -MOST_SLOPE, MOST_SLOPE);
  vec4 cr = clamp(trusts * slopes[1], -MOST_SLOPE, MOST_SLOPE);
  float noise = ROUNDING + DARK_NOISE * clamp((-48.0 - ownGuides.x - guidesAround[0].x) / 64.0, 0.0, 1.0);
  float sharpening = SHARPENING * chromaSquares / (chromaSquares + noise) - SOFTENING * trust * trust;
  vec4 guides = ownGuides - sharpening * guidesAround[3];
  vec2 offsets = ownRest.xy - sharpening * chromaAround[3] - vec2(dot(cb, guides), dot(cr, guides));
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
