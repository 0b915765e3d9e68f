// Deinterlacing. Keep fields.glsl and fields.wgsl in step. The generator in src/renderer/codegen/ supplies decode(),
// which converts one pixel of a field.

// Interleaves two fields, each of which is decoded as a picture of its own.
vec4 weave(ivec2 p) {
  int field = p.y & 1;
  return decode(ivec2(p.x, u_fieldStart[field] + FIELD_STEP.y * (p.y >> 1)), field);
}

vec4 fieldRow(int x, int y) {
  return decode(ivec2(x, u_fieldStart.x + FIELD_STEP.y * (clamp(y, u_bobRows.x, u_bobRows.y) >> u_bobRows.z)), 0);
}

// Shows one field on its own rows, and fills each missing row with the mean of the rows above and below it.
vec4 bob(ivec2 p) {
  int isMissingRow = (p.y ^ u_bobRows.x) & 1;
  return 0.5 * (fieldRow(p.x, p.y - isMissingRow) + fieldRow(p.x, p.y + isMissingRow));
}
