// Y4M taken apart by its definition: a line of tags, then a FRAME line before each frame's planes.

const DIVISORS = { 420: [2, 2], 422: [2, 1], 411: [4, 1], 444: [1, 1] };

/** `tags` are by their letter. Each frame is a list of planes, and each plane a list of codes. */
export function parseY4m(file) {
  const bytes = Buffer.from(file);
  let at = bytes.indexOf('\n') + 1;
  const [magic, ...words] = bytes.toString('latin1', 0, at - 1).split(' ');
  if (magic !== 'YUV4MPEG2') throw new Error('Not Y4M');
  const tags = Object.fromEntries(words.map((word) => [word[0], word.slice(1)]));
  const [, kind, depth = 8] = /^(mono|4\d\d)(?:p?(\d+)|jpeg|mpeg2|paldv|alpha)?$/.exec(tags.C);
  const luma = tags.W * tags.H;
  const chroma = kind === 'mono' ? 0 : Math.ceil(tags.W / DIVISORS[kind][0]) * Math.ceil(tags.H / DIVISORS[kind][1]);
  const lengths = [luma, chroma, chroma, tags.C === '444alpha' && luma].filter(Boolean);
  const size = depth > 8 ? 2 : 1;
  function code() {
    at += size;
    return bytes.readUIntLE(at - size, size);
  }
  const frames = [];
  while (at < bytes.length) {
    if (bytes.toString('latin1', at, at + 6) !== 'FRAME\n') throw new Error(`No FRAME line at byte ${at}`);
    at += 6;
    frames.push(lengths.map((length) => Array.from({ length }, code)));
  }
  return { tags, depth: Number(depth), frames };
}
