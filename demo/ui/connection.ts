// Shows a live source's status: its state beside the playback controls, its message above the picture, and a label
// while frames are reduced.

import { effect } from '@preact/signals-core';
import type { StreamState } from '../../src/stream/client/client.js';
import type { Picture } from '../session/picture.js';
import type { Viewer } from '../viewer.js';
import { byId, setPressed, setText } from './dom.js';
import { throttledEffect } from './throttle.js';

const LABELS: Record<StreamState, string> = {
  connecting: 'Connecting',
  waiting: 'Waiting',
  live: 'Live',
  stalled: 'Stalled',
  ended: 'Ended',
  error: 'Error',
  disconnected: 'Disconnected',
};

function showReduction(picture: Picture | undefined): void {
  byId('reduction').hidden = !picture?.reduction;
  if (!picture?.reduction) return;
  const { width, height } = picture.prepared.plan.size;
  const megabits = (picture.sourceFrame.reduction?.bitsPerSecond ?? 0) / 1e6;
  const summary = picture.reduction.isDownscaled ? `Reduced to ${width}×${height}` : 'Only the part on view, exact';
  setText(byId('reduction'), `${summary} · network ${Number(megabits.toPrecision(2))} Mbit/s`);
}

export function showConnection({ sources, frames, pictures, view }: Viewer): void {
  throttledEffect(frames.isPlaying, () => pictures.left.value, showReduction);
  effect(() => {
    const isLive = Boolean(sources.left.value.source.value?.live);
    byId('transport').classList.toggle('live', isLive);
    byId('adaptive').hidden = !isLive;
    setPressed(byId('adaptive'), !view.fullFrames.value);
  });
  effect(() => {
    const { state, message = '' } = frames.connection.value ?? {};
    const isPaused = (state === 'live' || state === 'stalled') && view.pausedFrame.value !== undefined;
    byId('live-state').hidden = !state;
    byId('live-state').className = isPaused ? 'paused' : (state ?? '');
    const label = state ? LABELS[state] : '';
    setText(byId('live-state'), isPaused ? 'Paused' : label);

    // Connecting takes only a moment, and a message that appeared and vanished would make the picture jump.
    const shownMessage = state === 'connecting' ? '' : message;
    byId('connection').hidden = !shownMessage;
    byId('connection').classList.toggle('bad', state === 'error' || state === 'disconnected');
    setText(byId('connection-message'), shownMessage);
  });
}
