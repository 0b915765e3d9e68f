import type { StreamState } from '../../src/stream/client/client.js';
import type { Session, Viewer } from '../session/session.js';
import { byId, setPressed, setText } from './dom.js';
import { paced } from './paced.js';

const LABELS: Record<StreamState, string> = {
  connecting: 'Connecting',
  waiting: 'Waiting',
  live: 'Live',
  stalled: 'Stalled',
  ended: 'Ended',
  error: 'Error',
  disconnected: 'Disconnected',
};

function describeExcerpt({ excerpt, readings, shots }: Session): string {
  const size = readings?.left?.plan.size;
  if (!excerpt || !size) return '';
  const megabits = (shots?.left?.excerpt?.rate ?? 0) / 1e6;
  const what = excerpt.isReduced ? `Reduced to ${size.width}×${size.height}` : 'Only the part on view, exact';
  return `${what} · link ${Number(megabits.toPrecision(2))} Mbit/s`;
}

/** How a live source is doing: a word beside the transport, and its message above the picture. */
export function showConnection(viewer: Viewer): void {
  const describe = () => setText(byId('excerpt'), describeExcerpt(viewer.now));
  const describeSoon = paced(viewer, describe);
  viewer.watch(['excerpt'], ({ excerpt }) => {
    if (byId('excerpt').hidden) describe();
    else describeSoon();
    byId('excerpt').hidden = !excerpt;
  });
  viewer.watch(['active', 'wholeFrames'], ({ active, wholeFrames }) => {
    byId('adaptive').hidden = !active?.live;
    setPressed(byId('adaptive'), !wholeFrames);
  });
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
