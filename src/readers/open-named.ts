// Opens a clip with the help of its file name, which may give the format and size, as in `cam_640x480.yuyv`.

import type { ByteSource } from './byte-source.js';
import { type Clip, openClip } from './clip.js';
import { readHintsFromName } from './file-name.js';
import { type Hints, mergeHints } from './hints.js';

/** Returns a URL decoded and without its query or fragment, so that it ends with the file's name. */
export function pathOf(url: string): string {
  // These URLs have no file name, and their arbitrary characters could spell a format's name by accident.
  if (/^\s*(data|blob):/i.test(url)) return '';
  const [path = ''] = url.split(/[?#]/, 1);
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/**
 * Opens a file, taking from its name whatever `hints` leave out. `notes` warn where the name may be wrong or ambiguous.
 */
export async function openNamed(
  source: ByteSource,
  path: string,
  hints: Hints,
): Promise<{ clip: Clip; notes: string[] }> {
  const fromName = await readHintsFromName(path, source, hints);
  return { clip: await openClip(source, mergeHints(fromName.hints, hints)), notes: fromName.notes() };
}
