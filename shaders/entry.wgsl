// One triangle that covers the viewport. Turning it turns the picture, at no cost.
@vertex
fn vertexMain(@builtin(vertex_index) index: u32) -> Varyings {
  let corner = 2.0 * vec2f(vec2u(index & 1u, index >> 1u));
  var varyings = sendUniforms();
  varyings.clip = vec4f(mat2x2f(u.axes.xy, u.axes.zw) * (2.0 * corner - 1.0), 0.0, 1.0);
  varyings.position = u.span.xy + corner * u.span.zw;
  return varyings;
}

@fragment
fn fragmentMain(varyings: Varyings) -> @location(0) Written {
  receiveUniforms(varyings);
  return Written(shade(vec2i(varyings.position)));
}

// An invocation shades a column of blocks, so that it loads the uniforms once for many pixels, and neighbouring
// invocations still touch neighbouring memory.
@compute @workgroup_size(64)
fn computeMain(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  loadUniforms();
  var corner = u.blocks.xy + BLOCK * vec2i(64, COLUMN) * vec2i(group.xy);
  prepareWorkgroup(corner, i32(index));
  corner.x += BLOCK.x * i32(index);
  for (var i = 0; i < COLUMN; i++) {
    shadeBlock(corner);
    corner.y += BLOCK.y;
  }
}
