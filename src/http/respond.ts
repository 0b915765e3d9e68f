// Sends the response to a request or a WebSocket upgrade, given the access decision and the matching route.

import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { AccessDecision } from './guards.js';

/** Handles a GET or HEAD request that has passed the access checks. */
export interface Route {
  (request: IncomingMessage, response: ServerResponse): unknown;
  /** Takes over the connection of a WebSocket upgrade request. */
  upgrade?: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
}

export const sendText = (response: ServerResponse, status: number, text: string) =>
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${text}\n`);

export async function respond(
  decision: AccessDecision,
  route: Route | undefined,
  request: IncomingMessage,
  response: ServerResponse,
) {
  for (const [name, value] of Object.entries(decision.headers)) response.setHeader(name, value ?? '');
  if (decision.refusal) return sendText(response, 403, decision.refusal);
  if (!route) return sendText(response, 404, 'Not found.');
  if (request.method === 'GET' || request.method === 'HEAD') return route(request, response);
  response.setHeader('allow', 'GET, HEAD, OPTIONS');
  return request.method === 'OPTIONS' ? response.writeHead(204).end() : sendText(response, 405, 'Use GET.');
}

export function refuseUpgrade(socket: Duplex, status: number): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n`;
  socket.end(head, () => socket.destroy());
}

/** Browsers let any page open a WebSocket to any server, so the access decision is the only protection here. */
export function respondToUpgrade(
  decision: AccessDecision,
  route: Route | undefined,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): void {
  if (decision.refusal) refuseUpgrade(socket, 403);
  else if (route?.upgrade) route.upgrade(request, socket, head);
  else refuseUpgrade(socket, 404);
}
