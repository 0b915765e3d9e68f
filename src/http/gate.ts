import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { answer, answerUpgrade, type Route, refuseUpgrade } from './answer.js';
import { type AccessDecision, MAX_CONNECTIONS, type OriginCheck } from './guards.js';
import type { PathHandler } from './mount.js';

const AUTHORIZE_MS = 10_000;

/** A proxy may have taken the TLS off unannounced, so HTTPS always counts. Plain HTTP does not where TLS is known of. */
function ownOrigins({ headers, socket }: IncomingMessage): string[] {
  const secure = 'encrypted' in socket || headers['x-forwarded-proto'] === 'https';
  return (secure ? ['https'] : ['https', 'http'])
    .map((scheme) => `${scheme}://${headers.host ?? ''}`)
    .flatMap((url) => (URL.canParse(url) ? new URL(url).origin : []));
}

/** The guards for routes on a server that is someone else's, where connections can be neither counted nor ended wholesale. */
export class Gate {
  private readonly sockets = new Set<Duplex>();
  private readonly responses = new Set<ServerResponse>();
  /** Each settles a request that waits for `authorize`. */
  private readonly waiting = new Set<(allowed: unknown) => void>();
  closed = false;

  constructor(
    private readonly checkOrigin: OriginCheck,
    private readonly authorize: (request: IncomingMessage) => unknown,
  ) {}

  guard(route: Route): PathHandler {
    return {
      request: async (request, response) => {
        const verdict = await this.judge(request);
        // What has closed meanwhile would keep its place for ever, and so would one that is queued with no socket.
        if (request.socket.destroyed) return;
        if (this.closed) return void response.destroy();
        if (response.socket) this.responses.add(response.once('close', () => this.responses.delete(response)));
        await answer(verdict, route, request, response).catch(() => response.destroy());
      },
      upgrade: async (request, socket, head) => {
        socket.on('error', () => socket.destroy());
        const verdict = await this.judge(request);
        if (socket.destroyed || this.closed) return void socket.destroy();
        if (!verdict.refusal && this.sockets.size >= MAX_CONNECTIONS) return refuseUpgrade(socket, 503);
        if (!verdict.refusal) this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
        answerUpgrade(verdict, route, request, socket, head);
      },
    };
  }

  /** Ends all that it has let in, and all that waits. */
  close(): void {
    this.closed = true;
    for (const settle of this.waiting) settle(false);
    for (const open of [...this.sockets, ...this.responses]) open.destroy();
  }

  private async judge(request: IncomingMessage): Promise<AccessDecision> {
    const verdict = this.checkOrigin(request.headers.origin, ownOrigins(request));
    if (verdict.refusal || (await this.ask(request))) return verdict;
    return { ...verdict, refusal: "The stream's authorize did not allow this request." };
  }

  private ask(request: IncomingMessage): Promise<unknown> {
    return new Promise((resolve) => {
      const settle = (allowed: unknown) => {
        clearTimeout(deadline);
        this.waiting.delete(settle);
        resolve(allowed);
      };
      const deadline = setTimeout(() => settle(false), AUTHORIZE_MS);
      this.waiting.add(settle);
      Promise.resolve(request)
        .then(this.authorize)
        .then(settle, () => settle(false));
    });
  }
}
