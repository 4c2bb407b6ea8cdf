import { timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';

/** Any port, since a tunnel may have another at its near end. Other names may be an outsider's DNS. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
];

const HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'Cache-Control': 'no-store',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

function isSame(a: string, b: string): boolean {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  return left.length === right.length && timingSafeEqual(left, right);
}

/**
 * Lets in only our own page. The token travels in the address and never in a cookie, which every
 * other server on this host would be sent too.
 */
export function guard(token: string): MiddlewareHandler {
  return async (context, next) => {
    for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
    const [host = '', origin] = [context.req.header('Host'), context.req.header('Origin')];
    if (!LOOPBACK_HOST.test(host))
      return context.text('This page answers only to 127.0.0.1 and localhost.\n', 403);
    if (origin !== undefined && origin !== `http://${host}`)
      return context.text('This page takes no requests from other pages.\n', 403);
    if (!isSame(context.req.query('token') ?? '', token))
      return context.text('Open the whole address that "camprofile tune" printed.\n', 403);
    return next();
  };
}
