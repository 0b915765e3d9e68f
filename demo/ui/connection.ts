import type { StreamState } from '../../src/stream/client/client.js';
import type { Session, Viewer } from '../session/session.js';
import { byId, setPressed, setText } from './dom.js';
import { throttle } from './throttle.js';

const LABELS: Record<StreamState, string> = {
  connecting: 'Connecting',
  waiting: 'Waiting',
  live: 'Live',
  stalled: 'Stalled',
  ended: 'Ended',
  error: 'Error',
  disconnected: 'Disconnected',
};

function describeReduction({ reduction, preparedFrames, shownFrames }: Session): string {
  const size = preparedFrames?.left?.plan.size;
  if (!reduction || !size) return '';
  const megabits = (shownFrames?.left?.reduction?.bitsPerSecond ?? 0) / 1e6;
  const summary = reduction.isDownscaled ? `Reduced to ${size.width}×${size.height}` : 'Only the part on view, exact';
  return `${summary} · link ${Number(megabits.toPrecision(2))} Mbit/s`;
}

/**
 * Shows a live source's status: its state beside the playback controls, its message above the picture, and a label
 * while frames are reduced.
 */
export function showConnection(viewer: Viewer): void {
  const updateTag = () => setText(byId('excerpt'), describeReduction(viewer.state));
  const updateTagThrottled = throttle(viewer, updateTag);
  viewer.watch(['reduction'], ({ reduction }) => {
    if (byId('excerpt').hidden) updateTag();
    else updateTagThrottled();
    byId('excerpt').hidden = !reduction;
  });
  viewer.watch(['activeSource', 'fullFrames'], ({ activeSource, fullFrames }) => {
    byId('adaptive').hidden = !activeSource?.live;
    setPressed(byId('adaptive'), !fullFrames);
  });
  viewer.watch(['connection', 'pausedFrame', 'activeSource'], ({ connection, pausedFrame, activeSource }) => {
    const state = connection?.state;
    const isFrozen = (state === 'live' || state === 'stalled') && pausedFrame !== undefined;
    byId('live-state').hidden = !state;
    byId('live-state').className = isFrozen ? 'frozen' : (state ?? '');
    const label = state ? LABELS[state] : '';
    setText(byId('live-state'), isFrozen ? 'Frozen' : label);
    byId('transport').classList.toggle('live', Boolean(activeSource?.live));

    // Connecting takes only a moment, and a message that appeared and vanished would make the picture jump.
    const message = state === 'connecting' ? '' : (connection?.message ?? '');
    byId('connection').hidden = !message;
    byId('connection').classList.toggle('bad', state === 'error' || state === 'disconnected');
    setText(byId('connection-message'), message);
  });
}
