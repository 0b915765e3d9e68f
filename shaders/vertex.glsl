// The vertex shader of every WebGL2 pass. It corresponds to vertexMain() in entry.wgsl.

out vec2 position;

// Draws one triangle that covers the viewport. Rotating or flipping the triangle orients the picture at no cost.
void main() {
  vec2 corner = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = vec4(mat2(u_clipAxes.xy, u_clipAxes.zw) * (2.0 * corner - 1.0), 0.0, 1.0);
  position = u_areaRect.xy + corner * u_areaRect.zw;
  sendUniforms();
}
