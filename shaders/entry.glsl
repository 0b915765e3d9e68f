// Canvases take premultiplied alpha; readPixels gives it straight.
vec4 withAlpha(vec3 rgb, float alpha) {
  return vec4(u.place.w == 1 ? rgb * alpha : rgb, alpha);
}

out vec4 color;

void main() {
  color = shade(ivec2(gl_FragCoord.xy) * ivec2(1, u.place.z) + u.place.xy);
}
