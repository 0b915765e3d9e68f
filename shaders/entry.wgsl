// Canvases take premultiplied alpha; readPixels gives it straight.
fn withAlpha(rgb: vec3f, alpha: f32) -> vec4f {
  return vec4f(select(rgb, rgb * alpha, u.place.w == 1), alpha);
}

// One triangle that covers the viewport.
@vertex
fn vertexMain(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(corner & 1u, corner >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn fragmentMain(@builtin(position) position: vec4f) -> @location(0) vec4f {
  return shade(vec2i(position.xy) + u.place.xy);
}

@compute @workgroup_size(8, 8)
fn computeMain(@builtin(global_invocation_id) id: vec3u) {
  if (any(vec2i(id.xy) >= u.viewport.zw)) { return; }
  let position = vec2i(id.xy) + u.viewport.xy;
  textureStore(picture, position, shade(position + u.place.xy));
}
