// Runs the viewer's session without a page. The caller must use fake timers, which skip the session's pauses.

import { createHash } from 'node:crypto';
import { vi } from 'vitest';
import { createActions } from '../../demo/session/actions';
import { createLinks } from '../../demo/session/links';
import { createSession } from '../../demo/session/session';
import { fileSource } from '../../demo/sources/file';
import { parseUrlHash, printUrlHash } from '../../demo/state/url-codec';
import { convert } from '../../src/index';
import { bytesSource } from '../../src/readers/index';

/** Guessing and analysing are slow and depend only on their arguments, so all sessions share their results. */
const results = new WeakMap();
function remembered(bytes, task) {
  if (!results.has(bytes)) results.set(bytes, new Map());
  const cache = results.get(bytes);
  return (first, second) => {
    const key = JSON.stringify([task.name, first, second]);
    if (!cache.has(key)) cache.set(key, task(first, second));
    return cache.get(key);
  };
}

function entryFor(name, bytes, flags) {
  async function open() {
    const source = await fileSource(name, bytesSource(bytes), {
      commandLine: { flags, userFlags: flags, auto: false },
    });
    return {
      ...source,
      analyze: remembered(bytes, source.analyze),
      guess: source.guess && remembered(bytes, source.guess),
    };
  }
  return { name, served: true, open };
}

/** Opens `files`, given as `{ name: bytes }`, as if the command served them with `flags`, and follows a link. */
export async function openSession(files, hash, flags = {}) {
  const session = createSession();
  const links = createLinks(session);
  async function settle() {
    // Reading a frame needs no timer, so one more turn after the analysis is enough for it.
    for (let turn = 0, idleTurns = 0; idleTurns < 2; turn++) {
      idleTurns = session.isOpening.value ? 0 : idleTurns + 1;
      if (turn > 100) throw new Error('The session does not settle.');
      await vi.advanceTimersByTimeAsync(250);
    }
  }
  session.sources.setServed(Object.entries(files).map(([name, bytes]) => entryFor(name, bytes, flags)));
  const { link, problems } = parseUrlHash(hash);
  links.load({ ...link, pausedFrame: link.pausedFrame ?? 0 }, 'file');
  await settle();
  return {
    ...session,
    actions: createActions(session),
    settle,
    problems,
    hash: () => printUrlHash(links.current.value),
  };
}

/** Returns a frame's size and pixels as text, which compares quickly and keeps a failure's message short. */
export function pixelsOf(frame) {
  if (!frame) return 'no picture';
  const { width, height, data } = convert(frame, frame);
  return `${width}×${height} ${createHash('sha1').update(data).digest('hex')}`;
}

export const shownOn = ({ pictures }, side) => pixelsOf(pictures[side].value?.prepared.frame);
