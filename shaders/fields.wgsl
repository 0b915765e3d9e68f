// Deinterlacing. Keep fields.glsl and fields.wgsl in step. The generator in src/renderer/codegen/ supplies decode(),
// which converts one pixel of a field.

// Interleaves two fields, each of which is decoded as a picture of its own.
fn weave(p: vec2i) -> vec4f {
  let field = p.y & 1;
  return decode(vec2i(p.x, u.fieldStart[field] + FIELD_STEP.y * (p.y >> 1u)), field);
}

fn fieldRow(x: i32, y: i32) -> vec4f {
  return decode(vec2i(x, u.fieldStart.x + FIELD_STEP.y * (clamp(y, u.bobRows.x, u.bobRows.y) >> u32(u.bobRows.z))), 0);
}

// Shows one field on its own rows, and fills each missing row with the mean of the rows above and below it.
fn bob(p: vec2i) -> vec4f {
  let isMissingRow = (p.y ^ u.bobRows.x) & 1;
  return 0.5 * (fieldRow(p.x, p.y - isMissingRow) + fieldRow(p.x, p.y + isMissingRow));
}
