// Interleaves two fields that are each a picture of their own.
vec4 weave(ivec2 p) {
  int field = p.y & 1;
  return decode(ivec2(p.x, u_fieldStart[field] + PITCH.y * (p.y >> 1)), field);
}

vec4 fieldRow(int x, int y) {
  return decode(ivec2(x, u_fieldStart.x + PITCH.y * (clamp(y, u_bobRows.x, u_bobRows.y) >> u_bobRows.z)), 0);
}

// Shows one field on its own rows, and the mean of two of them on each row between.
vec4 bob(ivec2 p) {
  int between = (p.y ^ u_bobRows.x) & 1;
  return 0.5 * (fieldRow(p.x, p.y - between) + fieldRow(p.x, p.y + between));
}
