// One axis of a scaling. The triangle widens as the picture shrinks, so every source pixel counts and nothing shimmers.
vec4 resample(ivec2 p) {
  ivec2 axis = ivec2(1 - int(u.scaling.z), int(u.scaling.z));
  float centre = (float(p.x * axis.x + p.y * axis.y) + 0.5) * u.scaling.x - 0.5;
  float radius = u.scaling.y;
  int last = int(min(centre + radius, u.scaling.w));
  vec4 sum = vec4(0.0);
  float total = 0.0;
  for (int i = int(ceil(max(centre - radius, 0.0))); i <= last; i++) {
    float weight = radius - abs(float(i) - centre);
    sum += weight * fetch0(p * axis.yx + i * axis);
    total += weight;
  }
  return sum / total;
}
