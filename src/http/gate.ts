// Access control for a stream that is attached to the user's own HTTP server. That server's connection limit and
// shutdown belong to the user, so the gate counts and closes the stream's connections itself.

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { type AccessDecision, MAX_CONNECTIONS, type OriginCheck } from './guards.js';
import type { PathHandler } from './mount.js';
import { type Route, refuseUpgrade, respond, respondToUpgrade } from './respond.js';

const AUTHORIZE_TIMEOUT_MS = 10_000;

/**
 * Returns the origins that count as the server's own. The HTTPS origin always counts, because a proxy may terminate TLS
 * without saying so. The HTTP origin counts only if the request shows no sign of TLS.
 */
function ownOrigins({ headers, socket }: IncomingMessage): string[] {
  const secure = 'encrypted' in socket || headers['x-forwarded-proto'] === 'https';
  return (secure ? ['https'] : ['https', 'http'])
    .map((scheme) => `${scheme}://${headers.host ?? ''}`)
    .flatMap((url) => (URL.canParse(url) ? new URL(url).origin : []));
}

export class Gate {
  private readonly sockets = new Set<Duplex>();
  private readonly responses = new Set<ServerResponse>();
  /** One callback for each request that is waiting for `authorize`. Calling it decides the request. */
  private readonly pendingAuthorizations = new Set<(allowed: unknown) => void>();
  closed = false;

  constructor(
    private readonly checkOrigin: OriginCheck,
    private readonly authorize: (request: IncomingMessage) => unknown,
  ) {}

  guard(route: Route): PathHandler {
    return {
      request: async (request, response) => {
        const decision = await this.checkAccess(request);
        // A response is tracked only if it will emit `close`. It will not if its socket closed during the check, or if
        // it is pipelined behind another response and has no socket.
        if (request.socket.destroyed) return;
        if (this.closed) return void response.destroy();
        if (response.socket) this.responses.add(response.once('close', () => this.responses.delete(response)));
        await respond(decision, route, request, response).catch(() => response.destroy());
      },
      upgrade: async (request, socket, head) => {
        socket.on('error', () => socket.destroy());
        const decision = await this.checkAccess(request);
        if (socket.destroyed || this.closed) return void socket.destroy();
        if (!decision.refusal && this.sockets.size >= MAX_CONNECTIONS) return refuseUpgrade(socket, 503);
        if (!decision.refusal) this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
        respondToUpgrade(decision, route, request, socket, head);
      },
    };
  }

  /** Closes every admitted connection, and refuses the requests that are waiting for `authorize`. */
  close(): void {
    this.closed = true;
    for (const finish of this.pendingAuthorizations) finish(false);
    for (const connection of [...this.sockets, ...this.responses]) connection.destroy();
  }

  private async checkAccess(request: IncomingMessage): Promise<AccessDecision> {
    const decision = this.checkOrigin(request.headers.origin, ownOrigins(request));
    if (decision.refusal || (await this.runAuthorize(request))) return decision;
    return { ...decision, refusal: "The stream's authorize function did not allow this request." };
  }

  private runAuthorize(request: IncomingMessage): Promise<unknown> {
    return new Promise((resolve) => {
      const finish = (allowed: unknown) => {
        clearTimeout(deadline);
        this.pendingAuthorizations.delete(finish);
        resolve(allowed);
      };
      const deadline = setTimeout(() => finish(false), AUTHORIZE_TIMEOUT_MS);
      this.pendingAuthorizations.add(finish);
      Promise.resolve(request)
        .then(this.authorize)
        .then(finish, () => finish(false));
    });
  }
}
