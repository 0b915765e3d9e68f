// One axis of a scaling. The triangle widens as the picture shrinks, so every source pixel counts and nothing shimmers.
fn resample(p: vec2i) -> vec4f {
  let axis = vec2i(1 - i32(u.scaling.z), i32(u.scaling.z));
  let centre = (f32(dot(p, axis)) + 0.5) * u.scaling.x - 0.5;
  let radius = u.scaling.y;
  let last = i32(min(centre + radius, u.scaling.w));
  var sum = vec4f(0.0);
  var total = 0.0;
  for (var i = i32(ceil(max(centre - radius, 0.0))); i <= last; i++) {
    let weight = radius - abs(f32(i) - centre);
    sum += weight * fetch0(p * axis.yx + i * axis);
    total += weight;
  }
  return sum / total;
}
