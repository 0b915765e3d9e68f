// The guided chroma filter, which docs/picture.md defines. A site is the position of a chroma sample. measureSite()
// downsamples luma to a site, fitSite() fits chroma to luma around it, and chromaGuided() applies the fits to a pixel.
// Keep guided.glsl and guided.wgsl in step. The constants come from src/renderer/plan/guided-chroma.ts.

// Rounds two vectors to signed 16-bit integers, and packs them into the low and high halves of a texel's channels.
ivec4 packInt16(vec4 low, vec4 high) {
  return (ivec4(round(clamp(low, -32767.0, 32767.0))) & 0xffff) | (ivec4(round(clamp(high, -32767.0, 32767.0))) << 16);
}

vec4 lowInt16(ivec4 texel) { return vec4((texel << 16) >> 16); }

vec4 highInt16(ivec4 texel) { return vec4(texel >> 16); }

// Measurements are stored in fixed point, with this many steps per 8-bit code value.
const float MEASURED_SCALE = 64.0;

// A fit's three slopes and its intercept are stored in fixed point, multiplied by these factors.
const vec4 FIT_SCALE = vec4(4096.0, 4096.0, 4096.0, 16.0);

// Returns luma in 8-bit code values relative to mid-grey, which is the unit that the whole filter works in.
float lumaAt(ivec2 p, int field) {
  return readPixel(clamp(p, u_pixelBounds[field].xy, u_pixelBounds[field].zw)).x / CODE_UNIT - 128.0;
}

// Returns a pixel's contribution to its row's mean, gradient, curvature and mean square of luma.
vec4 columnTerms(ivec2 p, int field, vec4 weights) {
  float luma = lumaAt(p, field);
  return weights.xyzx * vec4(luma, luma, luma, luma * luma);
}

// Returns a row's contribution to a site's guides (luma's mean, horizontal gradient, vertical gradient and curvature),
// and to luma's mean square.
mat2x4 rowTerms(vec4 row, vec4 weights) {
  vec4 guides = vec4(row.xy * weights.x, row.x * weights.y, row.z * weights.x + row.x * weights.z);
  return mat2x4(guides, vec4(row.w * weights.x, 0.0, 0.0, 0.0));
}

// Measures one site. The low halves of the result hold the guides, and the high halves hold Cb, Cr and the standard
// deviation of luma.
ivec4 measureSite(ivec2 site, int field) {
  mat2x4 sums = sumRows(u_siteOrigins[field].xy + site * ivec2(DIVISORS) * FIELD_STEP, field);
  vec4 guides = sums[0];
  float deviation = sqrt(max(sums[1].x - guides.x * guides.x, 0.0));
  vec4 stats = vec4(readFieldChroma(site, field) / CODE_UNIT - 128.0, deviation, 0.0);
  return packInt16(guides * MEASURED_SCALE, stats * MEASURED_SCALE);
}

// A fit's running sums are global variables, because Adreno drivers drop highp on the members of a struct, and some
// Android drivers lose writes to an inout struct. This sum holds the products of the guides with one another.
mat4 guideProducts = mat4(0.0);

// The sums of the products of the guides with Cb, and with Cr.
mat2x4 chromaProducts = mat2x4(0.0);

float chromaSquares = 0.0;

void addProducts(float weight, vec4 guides, vec2 chroma) {
  vec4 weighted = weight * guides;
  guideProducts += outerProduct(weighted, guides);
  chromaProducts += outerProduct(weighted, chroma);
  chromaSquares += weight * dot(chroma, chroma);
}

// The sums over a site's neighbours, whose values are taken relative to the site's own so that float32 is precise
// enough. The columns hold the mean, the horizontal ramp, the vertical ramp and the blur.
mat4 guidesAround = mat4(0.0);

mat4x2 chromaAround = mat4x2(0.0);

// The mean variance of luma within a site.
float varianceWithin = 0.0;

void addNeighbor(ivec2 site, int field, ivec4 center, vec2 offset) {
  ivec4 texel = measuredAt(ivec2(clampToCrop(vec2(site) + offset, field)), field);
  vec4 guides = (lowInt16(texel) - lowInt16(center)) / MEASURED_SCALE;
  vec3 stats = (highInt16(texel).xyz - vec3(highInt16(center).xy, 0.0)) / MEASURED_SCALE;
  vec2 window = (3.0 - abs(offset)) / 7.0;
  vec2 blur = mix(1.0 - 2.0 * u_siteBlur[field].xy, u_siteBlur[field].xy, abs(offset));
  vec4 weights = vec4(window.x * window.y * vec3(1.0, offset), blur.x * blur.y);
  addProducts(weights.x, guides, stats.xy);
  guidesAround += outerProduct(guides, weights);
  chromaAround += outerProduct(stats.xy, weights);
  varianceWithin += weights.x * stats.z * stats.z;
}

// Does one step of Gauss-Jordan elimination, on the row that `pivot` selects. After all four steps, `slopes` holds the
// solution.
void eliminate(inout mat4 system, inout mat2x4 slopes, vec4 pivot) {
  vec4 column = system * pivot;
  vec4 factors = (column - pivot) / dot(column, pivot);
  system -= outerProduct(factors, pivot * system);
  slopes -= outerProduct(factors, pivot * slopes);
}

// Fits one site. The low halves of the result hold Cb's slopes for luma and the two gradients, then its intercept. The
// high halves hold Cr's. The running sums are never reset, so a fragment may call this only once.
ivec4 fitSite(ivec2 site, int field) {
  ivec4 center = measuredAt(site, field);
  vec4 centerGuides = lowInt16(center) / MEASURED_SCALE;
  vec3 centerStats = highInt16(center).xyz / MEASURED_SCALE;
  varianceWithin = 9.0 / 49.0 * centerStats.z * centerStats.z;
  addNeighbor(site, field, center, vec2(-1.0, -1.0));
  addNeighbor(site, field, center, vec2(0.0, -1.0));
  addNeighbor(site, field, center, vec2(1.0, -1.0));
  addNeighbor(site, field, center, vec2(-1.0, 0.0));
  addNeighbor(site, field, center, vec2(1.0, 0.0));
  addNeighbor(site, field, center, vec2(-1.0, 1.0));
  addNeighbor(site, field, center, vec2(0.0, 1.0));
  addNeighbor(site, field, center, vec2(1.0, 1.0));
  // Turn the sums into covariances by removing the mean and most of each ramp. A ramp's variance is 1 / 1.75.
  addProducts(-1.0, guidesAround[0], chromaAround[0]);
  addProducts(-1.75 * RAMP_LEFT_OUT, guidesAround[1], chromaAround[1]);
  addProducts(-1.75 * RAMP_LEFT_OUT, guidesAround[2], chromaAround[2]);
  // Solve for the slopes by ridge regression.
  float variance = guideProducts[0].x;
  vec4 ridge = RIDGE_FLOOR + RIDGE_SHARE * vec4(max(varianceWithin - EXTRAPOLATION * variance, 0.0), vec3(variance));
  mat4 system = guideProducts + mat4(ridge.x, 0, 0, 0, 0, ridge.y, 0, 0, 0, 0, ridge.z, 0, 0, 0, 0, ridge.w);
  mat2x4 slopes = chromaProducts;
  eliminate(system, slopes, vec4(1.0, 0.0, 0.0, 0.0));
  eliminate(system, slopes, vec4(0.0, 1.0, 0.0, 0.0));
  eliminate(system, slopes, vec4(0.0, 0.0, 1.0, 0.0));
  eliminate(system, slopes, vec4(0.0, 0.0, 0.0, 1.0));
  // Scale the slopes down unless they explain most of the variance of chroma.
  float explained =
    (dot(slopes[0], chromaProducts[0]) + dot(slopes[1], chromaProducts[1])) / (chromaSquares + ROUNDING);
  float confidence = explained * explained * explained * explained;
  vec4 slopeScales = vec2(confidence, explained * explained).xyyx;
  vec4 cb = clamp(slopeScales * slopes[0], -MAX_SLOPE, MAX_SLOPE);
  vec4 cr = clamp(slopeScales * slopes[1], -MAX_SLOPE, MAX_SLOPE);
  // The noise allowance grows as the mean luma falls from 80 (48 below mid-grey) to 16.
  float noise = ROUNDING + DARK_NOISE * clamp((-48.0 - centerGuides.x - guidesAround[0].x) / 64.0, 0.0, 1.0);
  float sharpening = SHARPENING * chromaSquares / (chromaSquares + noise) - SOFTENING * confidence * confidence;
  vec4 guides = centerGuides - sharpening * guidesAround[3];
  vec2 intercepts = centerStats.xy - sharpening * chromaAround[3] - vec2(dot(cb, guides), dot(cr, guides));
  return packInt16(vec4(cb.xyz, intercepts.x) * FIT_SCALE, vec4(cr.xyz, intercepts.y) * FIT_SCALE);
}

vec2 predict(ivec2 site, int field, vec4 guides) {
  ivec4 fit = fitAt(site, field);
  return vec2(dot(lowInt16(fit), guides), dot(highInt16(fit), guides));
}

// Predicts a pixel's chroma from its luma with the fit of each surrounding site, and blends the results bilinearly.
vec2 chromaGuided(ivec2 p, int field, float luma) {
  vec2 gradient = vec2(lumaAt(p + ivec2(1, 0), field) - lumaAt(p - ivec2(1, 0), field), 0.0);
  if (DIVISORS.y > 1.0) {
    gradient.y = lumaAt(p + ivec2(0, FIELD_STEP.y), field) - lumaAt(p - ivec2(0, FIELD_STEP.y), field);
  }
  vec4 guides = vec4(luma / CODE_UNIT - 128.0, gradient / 2.0, 1.0) / FIT_SCALE;
  vec2 coord = clampToCrop(chromaPosition(p, field), field);
  ivec2 a = ivec2(coord);
  ivec2 b = ivec2(ceil(coord));
  vec2 t = fract(coord);
  vec2 chroma = mix(predict(a, field, guides), predict(ivec2(b.x, a.y), field, guides), t.x);
  if (DIVISORS.y > 1.0) {
    chroma = mix(chroma, mix(predict(ivec2(a.x, b.y), field, guides), predict(b, field, guides), t.x), t.y);
  }
  return (chroma + 128.0) * CODE_UNIT;
}
