// The WGSL entry points. Each pass's generated shade() function computes the pixels. Keep vertexMain() in step with
// vertex.glsl.

// Draws one triangle that covers the viewport. Rotating or flipping the triangle orients the picture at no cost.
@vertex
fn vertexMain(@builtin(vertex_index) index: u32) -> Varyings {
  let corner = 2.0 * vec2f(vec2u(index & 1u, index >> 1u));
  var varyings = sendUniforms();
  varyings.clip = vec4f(mat2x2f(u.clipAxes.xy, u.clipAxes.zw) * (2.0 * corner - 1.0), 0.0, 1.0);
  varyings.position = u.areaRect.xy + corner * u.areaRect.zw;
  return varyings;
}

@fragment
fn fragmentMain(varyings: Varyings) -> @location(0) FragmentOutput {
  receiveUniforms(varyings);
  return FragmentOutput(shade(vec2i(varyings.position)));
}

// Each invocation shades a column of blocks. It therefore loads the uniforms once for many pixels, and neighbouring
// invocations still access neighbouring memory.
@compute @workgroup_size(64)
fn computeMain(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  loadUniforms();
  var corner = u.blockOrigin.xy + BLOCK * vec2i(64, BLOCKS_PER_COLUMN) * vec2i(group.xy);
  prepareWorkgroup(corner, i32(index));
  corner.x += BLOCK.x * i32(index);
  for (var i = 0; i < BLOCKS_PER_COLUMN; i++) {
    shadeBlock(corner);
    corner.y += BLOCK.y;
  }
}
