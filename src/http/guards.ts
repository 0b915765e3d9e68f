// The access checks that keep other web sites and other machines away from the user's files and camera: the `Host` and
// `Origin` checks, the secret token in the URL, and the security headers.

import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { describeValue } from '../errors.js';

/** A browser opens up to six connections to a host, plus one WebSocket for each live stream on a page. */
export const MAX_CONNECTIONS = 128;

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' blob: data:",
  "connect-src 'self' blob: data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const SECURITY_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': CONTENT_SECURITY_POLICY.join('; '),
  // This header blocks another site's <img> or <script>, whose request has no Origin header to check.
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  vary: 'origin',
};

const corsHeaders = (origin: string) => ({
  'access-control-allow-origin': origin,
  'access-control-allow-methods': 'GET, HEAD',
  'access-control-allow-headers': 'range',
  'access-control-allow-private-network': 'true',
  'access-control-expose-headers': 'accept-ranges, content-range',
});

/** The result of the access checks. `refusal` is the reason if access is denied, and `headers` are always sent. */
export interface AccessDecision {
  headers: OutgoingHttpHeaders;
  refusal?: string;
}

export interface Guard {
  /** The path prefix of every URL. Unless the server is on loopback, it holds the token, so relative links keep it. */
  root: string;
  /** Checks a request. If it is allowed, the result has its `path` without the token or the query string. */
  checkAccess(request: Pick<IncomingMessage, 'url' | 'headers'>): AccessDecision & { path?: string };
}

const isLoopback = (address: string) => address === '::1' || /^(::ffff:)?127(\.\d+){3}$/.test(address);

export const withoutQuery = (url: string) => url.replace(/\?.*/s, '');

/** Checks a request's `Origin` header. */
export type OriginCheck = (origin: string | undefined, ownOrigins: readonly string[]) => AccessDecision;

/** Allows pages from the server itself and from `sites`. `option` is the flag or option that messages name. */
export function originCheck(sites: readonly unknown[], option: string): OriginCheck {
  const allowed = sites.map((site) => {
    const origin = typeof site === 'string' && URL.canParse(site) ? new URL(site).origin : 'null';
    if (origin !== 'null' && !origin.includes('*')) return origin;
    throw new TypeError(`${option} must be one site, such as http://localhost:5173; got ${describeValue(site)}.`);
  });
  return (origin, ownOrigins) => {
    if (origin === undefined || ownOrigins.includes(origin)) return { headers: SECURITY_HEADERS };
    if (allowed.includes(origin)) return { headers: { ...SECURITY_HEADERS, ...corsHeaders(origin) } };
    return { headers: SECURITY_HEADERS, refusal: `Pages of another origin need ${option}.` };
  };
}

function startsWithSecret(text: string, secret: string): boolean {
  const start = Buffer.from(text).subarray(0, secret.length);
  return start.length === secret.length && timingSafeEqual(start, Buffer.from(secret));
}

/** Creates the access checks for a server that was asked to listen on `host`, and is bound to `address`. */
export function createGuard(host: string, address: string, checkOrigin: OriginCheck): Guard {
  const isExposed = !isLoopback(address);
  const root = isExposed ? `/${randomBytes(16).toString('hex')}/` : '/';
  const ownNames = ['localhost', host, ...(isExposed ? [hostname(), `${hostname()}.local`] : [])];

  /**
   * Guards against DNS rebinding: another site can point its own name at this machine, but cannot do so with an IP
   * address. Any port is accepted, so that tunnels work.
   */
  function isOwnHost(header: string): boolean {
    const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(header) ?? [];
    const name = bracketed ?? plain ?? '';
    return isIP(name) ? isExposed || isLoopback(name) : ownNames.some((ownName) => ownName.toLowerCase() === name);
  }

  return {
    root,
    checkAccess({ url = '', headers: { host: hostHeader = '', origin } }) {
      const requestedHost = hostHeader.toLowerCase();
      if (!isOwnHost(requestedHost))
        return { headers: SECURITY_HEADERS, refusal: 'This server does not answer to that host name.' };
      const decision = checkOrigin(origin, [`http://${requestedHost}`]);
      if (decision.refusal) return decision;
      if (!startsWithSecret(url, root)) return { ...decision, refusal: 'Use the whole URL that v4l2-canvas printed.' };
      return { ...decision, path: withoutQuery(url.slice(root.length - 1)) };
    },
  };
}
