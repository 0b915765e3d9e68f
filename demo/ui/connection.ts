import type { StreamState } from '../../src/live/client.js';
import type { Viewer } from '../session/session.js';
import { byId, setText } from './dom.js';

const LABELS: Record<StreamState, string> = {
  connecting: 'Connecting',
  waiting: 'Waiting',
  live: 'Live',
  stalled: 'Stalled',
  ended: 'Ended',
  error: 'Error',
  disconnected: 'Disconnected',
};

/** How a live source is doing: a word beside the transport, and its message above the picture. */
export function showConnection(viewer: Viewer): void {
  viewer.watch(['connection', 'frame', 'active'], ({ connection, frame, active }) => {
    const state = connection?.state;
    const frozen = (state === 'live' || state === 'stalled') && frame !== undefined;
    byId('live-state').hidden = !state;
    byId('live-state').className = frozen ? 'frozen' : (state ?? '');
    setText(byId('live-state'), frozen ? 'Frozen' : state ? LABELS[state] : '');
    byId('transport').classList.toggle('live', Boolean(active?.live));

    // Connecting is over in a moment, and a bar that came and went would shake the picture.
    const message = state === 'connecting' ? '' : (connection?.message ?? '');
    byId('connection').hidden = !message;
    byId('connection').classList.toggle('bad', state === 'error' || state === 'disconnected');
    setText(byId('connection-message'), message);
  });
}
