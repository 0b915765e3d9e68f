// Keeps the session and the link in the address bar in step.

import { effect } from '@preact/signals-core';
import { until } from '../session/signals.js';
import type { Link } from '../state/link.js';
import { parseUrlHash, printUrlHash } from '../state/url-codec.js';
import type { Viewer } from '../viewer.js';
import { copyText } from './clipboard.js';
import { byId } from './dom.js';

/** URL updates are debounced, because browsers limit how often a page may call `history.replaceState`. */
const DEBOUNCE_MS = 150;

/** @param fallback The source and frame for a link that names no source. */
export function syncAddressBar({ links, notify }: Viewer, fallback: Pick<Link, 'source' | 'pausedFrame'>): void {
  function load(): void {
    const { link, problems } = parseUrlHash(location.hash);
    const prefersReducedMotion = matchMedia('(prefers-reduced-motion: reduce)').matches;
    const defaultFrame = (link.source ? undefined : fallback.pausedFrame) ?? (prefersReducedMotion ? 0 : undefined);
    links.load({ ...link, pausedFrame: link.pausedFrame ?? defaultFrame }, fallback.source);
    if (problems.length > 0) notify(['Part of this link was ignored.', ...problems].join('\n'));
  }
  load();
  addEventListener('hashchange', load);

  effect(() => {
    const link = links.current.value;
    const hashBefore = location.hash;
    const timer = setTimeout(() => {
      // If the user has just entered another link, do not overwrite it before `hashchange` has loaded it.
      if (link && location.hash === hashBefore) history.replaceState(null, '', printUrlHash(link));
    }, DEBOUNCE_MS);
    return () => clearTimeout(timer);
  });
}

/**
 * Copies the link to the current view. It waits for a guess or an analysis, because the link has to hold the result.
 */
export async function copyLink({ links, isOpening }: Viewer): Promise<void> {
  await until(() => !isOpening.value);
  const link = links.current.value;
  await copyText(new URL(link ? printUrlHash(link) : location.hash, location.href).href, byId('copy-link'));
}
