import type { ByteSource } from './byte-source.js';
import { type Clip, openClip } from './clip.js';
import { readName } from './file-name.js';
import { type Hints, mergeHints } from './hints.js';

/** The part of a URL that may tell a file's format. */
export function pathOf(url: string): string {
  // These have no name, and their random letters could spell one.
  if (/^\s*(data|blob):/i.test(url)) return '';
  const [path = ''] = url.split(/[?#]/, 1);
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Opens a file by its hints and, for what they leave out, its name. `notes` are the doubts about that name. */
export async function openNamed(
  source: ByteSource,
  path: string,
  hints: Hints,
): Promise<{ clip: Clip; notes: string[] }> {
  const named = await readName(path, source, hints);
  return { clip: await openClip(source, mergeHints(named.hints, hints)), notes: named.notes() };
}
