import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { AccessDecision } from './guards.js';

/** Answers a GET or HEAD that the guards have let through. */
export interface Route {
  (request: IncomingMessage, response: ServerResponse): unknown;
  /** Takes over the connection of a request for a WebSocket. */
  upgrade?: (request: IncomingMessage, socket: Duplex, head: Buffer) => void;
}

export const sendText = (response: ServerResponse, status: number, text: string) =>
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${text}\n`);

export async function answer(
  verdict: AccessDecision,
  route: Route | undefined,
  request: IncomingMessage,
  response: ServerResponse,
) {
  for (const [name, value] of Object.entries(verdict.headers)) response.setHeader(name, value ?? '');
  if (verdict.refusal) return sendText(response, 403, verdict.refusal);
  if (!route) return sendText(response, 404, 'Not found.');
  if (request.method === 'GET' || request.method === 'HEAD') return route(request, response);
  response.setHeader('allow', 'GET, HEAD, OPTIONS');
  return request.method === 'OPTIONS' ? response.writeHead(204).end() : sendText(response, 405, 'Use GET.');
}

export function refuseUpgrade(socket: Duplex, status: number): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n`;
  socket.end(head, () => socket.destroy());
}

/** Browsers let any page open a WebSocket to any server, so the verdict matters most here. */
export function answerUpgrade(
  verdict: AccessDecision,
  route: Route | undefined,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): void {
  if (verdict.refusal) refuseUpgrade(socket, 403);
  else if (route?.upgrade) route.upgrade(request, socket, head);
  else refuseUpgrade(socket, 404);
}
