// Interleaves two fields that are each a picture of their own.
fn weave(p: vec2i) -> vec4f {
  let field = p.y & 1;
  return decode(vec2i(p.x, u.fieldStart[field] + PITCH.y * (p.y >> 1u)), field);
}

fn fieldRow(x: i32, y: i32) -> vec4f {
  return decode(vec2i(x, u.fieldStart.x + PITCH.y * (clamp(y, u.bobRows.x, u.bobRows.y) >> u32(u.bobRows.z))), 0);
}

// Shows one field on its own rows, and the mean of two of them on each row between.
fn bob(p: vec2i) -> vec4f {
  let between = (p.y ^ u.bobRows.x) & 1;
  return 0.5 * (fieldRow(p.x, p.y - between) + fieldRow(p.x, p.y + between));
}
