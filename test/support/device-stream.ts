import { onTestFinished } from 'vitest';
import WebSocket from 'ws';

/** Keeps what a bridge's stream says: every state, and the newest frame's `header` and `bytes`. */
export function watchStream(url) {
  const seen = { states: [], fields: new Set(), header: undefined, bytes: undefined };
  const socket = new WebSocket(`${url.replace('http', 'ws')}stream`, 'v4l2-canvas.1');
  onTestFinished(() => socket.terminate());
  socket.on('error', () => {}).on('open', () => socket.send('next'));
  socket.on('message', (message, isBinary) => {
    if (!isBinary) return seen.states.push(JSON.parse(message));
    const end = 4 + message.readUInt32LE();
    seen.header = JSON.parse(message.subarray(4, end));
    seen.bytes = message.subarray(end);
    seen.fields.add(seen.header.format.field);
    socket.send('next');
  });
  return seen;
}
