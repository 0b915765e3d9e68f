out vec2 position;

// One triangle that covers the viewport.
void main() {
  vec2 corner = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
  position = u_span.xy + corner * u_span.zw;
  sendUniforms();
}
