out vec2 position;

// One triangle that covers the viewport. Turning it turns the picture, at no cost.
void main() {
  vec2 corner = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = vec4(mat2(u_axes.xy, u_axes.zw) * (2.0 * corner - 1.0), 0.0, 1.0);
  position = u_span.xy + corner * u_span.zw;
  sendUniforms();
}
