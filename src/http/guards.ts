import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { describeValue } from '../errors.js';

/** A browser opens six to a host, and a wall of live streams one more for each. */
export const MAX_CONNECTIONS = 128;

const POLICY = [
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

const ALWAYS = {
  'cache-control': 'no-store',
  'content-security-policy': POLICY.join('; '),
  // An <img> or <script> of another site sends no Origin to refuse.
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  vary: 'origin',
};

const corsFor = (origin: string) => ({
  'access-control-allow-origin': origin,
  'access-control-allow-methods': 'GET, HEAD',
  'access-control-allow-headers': 'range',
  'access-control-allow-private-network': 'true',
  'access-control-expose-headers': 'accept-ranges, content-range',
});

/** Whether to serve a request, and the headers of the answer either way. */
export interface AccessDecision {
  headers: OutgoingHttpHeaders;
  refusal?: string;
}

export interface Guard {
  /** The path that everything is under. Off loopback it holds the token, so that relative links carry it. */
  root: string;
  /** A request that passes gets its `path`, which has neither the token nor a query. */
  judge(request: Pick<IncomingMessage, 'url' | 'headers'>): AccessDecision & { path?: string };
}

const isLoopback = (address: string) => address === '::1' || /^(::ffff:)?127(\.\d+){3}$/.test(address);

export const withoutQuery = (url: string) => url.replace(/\?.*/s, '');

/** Judges a request's `Origin`, given those that count as the server's own. */
export type OriginCheck = (origin: string | undefined, own: readonly string[]) => AccessDecision;

/** Lets in pages of the server itself and of `sites`. `option` is the name under which the user gave those. */
export function originCheck(sites: readonly unknown[], option: string): OriginCheck {
  const allowed = sites.map((site) => {
    const origin = typeof site === 'string' && URL.canParse(site) ? new URL(site).origin : 'null';
    if (origin !== 'null' && !origin.includes('*')) return origin;
    throw new TypeError(`${option} must be one site, such as http://localhost:5173; got ${describeValue(site)}.`);
  });
  return (origin, own) => {
    if (origin === undefined || own.includes(origin)) return { headers: ALWAYS };
    if (allowed.includes(origin)) return { headers: { ...ALWAYS, ...corsFor(origin) } };
    return { headers: ALWAYS, refusal: `Pages of another origin need ${option}.` };
  };
}

function startsWithSecret(text: string, secret: string): boolean {
  const start = Buffer.from(text).subarray(0, secret.length);
  return start.length === secret.length && timingSafeEqual(start, Buffer.from(secret));
}

/** The rules for a server that was asked to listen on `host`, and is bound to `address`. */
export function createGuard(host: string, address: string, checkOrigin: OriginCheck): Guard {
  const exposed = !isLoopback(address);
  const root = exposed ? `/${randomBytes(16).toString('hex')}/` : '/';
  const names = ['localhost', host, ...(exposed ? [hostname(), `${hostname()}.local`] : [])];

  /** Another site can point its own name at this machine, but not an address. Any port will do, for tunnels. */
  function isOwnHost(header: string): boolean {
    const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(header) ?? [];
    const name = bracketed ?? plain ?? '';
    return isIP(name) ? exposed || isLoopback(name) : names.some((own) => own.toLowerCase() === name);
  }

  return {
    root,
    judge({ url = '', headers: { host: hostHeader = '', origin } }) {
      const asked = hostHeader.toLowerCase();
      if (!isOwnHost(asked)) return { headers: ALWAYS, refusal: 'This server does not answer to that host name.' };
      const verdict = checkOrigin(origin, [`http://${asked}`]);
      if (verdict.refusal) return verdict;
      if (!startsWithSecret(url, root)) return { ...verdict, refusal: 'Use the whole URL that v4l2-canvas printed.' };
      return { ...verdict, path: withoutQuery(url.slice(root.length - 1)) };
    },
  };
}
