import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { fail } from '../../support/diagnostic.js';
import { errorCode, fileErrorCause } from '../../support/system-error.js';
import { guard } from './guard.js';
import { isWellFormed } from './parse-action.js';
import type { TuneSession } from '../session/tune-session.js';

const HOST = '127.0.0.1';
const MOST_BODY_BYTES = 16 * 1024;

/** Address, built file and media type. */
const FILES = [
  ['/', 'index.html', 'text/html'],
  ['/main.js', 'main.js', 'text/javascript'],
  ['/style.css', 'style.css', 'text/css'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

function routes(session: TuneSession, token: string): Hono {
  const app = new Hono();
  app.use(guard(token));
  for (const [address, name, type] of FILES) {
    const text = readFileSync(join(import.meta.dirname, 'tune', name), 'utf8');
    const body = name === 'index.html' ? text.replaceAll('TOKEN', token) : text;
    app.get(address, (c) => c.body(body, 200, { 'Content-Type': `${type}; charset=utf-8` }));
  }
  app.get('/view', async (c) =>
    c.json(await session.viewAfter(Number(c.req.query('after')), c.req.raw.signal)),
  );
  app.get('/frame', async (c) => {
    const frame = await session.preview.next(c.req.raw.signal);
    if (typeof frame === 'string') return c.text(frame);
    return c.body(frame.bytes, 200, {
      'Content-Type':
        frame.layout.pixelFormat === 'YUYV' ? 'application/octet-stream' : 'image/jpeg',
      'Frame-Layout': JSON.stringify(frame.layout),
    });
  });
  const limit = bodyLimit({
    maxSize: MOST_BODY_BYTES,
    onError: (c) => c.text('The request is too large.\n', 413),
  });
  app.post('/action', limit, async (c) => {
    const body: unknown = await c.req.json().catch(() => undefined);
    return isWellFormed(body)
      ? c.json(await session.act(body))
      : c.text('There is no such action.\n', 400);
  });
  return app;
}

export interface Served {
  readonly url: string;
  readonly port: number;
  close(): void;
}

/** Port 0 is any that is free. Throws a DiagnosticError. */
export async function serve(session: TuneSession, wantedPort: number): Promise<Served> {
  const token = randomBytes(24).toString('hex');
  const listener = getRequestListener(routes(session, token).fetch);
  const server = createServer((request, response) => void listener(request, response));
  // Node would close a connection 5 s after it has sent a frame, which a stalled viewer then loses.
  server.keepAliveTimeout = 0;
  await once(server.listen(wantedPort, HOST), 'listening').catch((caught: unknown) => {
    const cause = errorCode(caught) === 'EADDRINUSE' ? 'it is in use' : fileErrorCause(caught);
    fail('system', `cannot listen on port ${wantedPort}: ${cause}; give another --port, or none`);
  });
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://${HOST}:${port}/?token=${token}`,
    port,
    close: () => {
      server.close();
      server.closeAllConnections();
    },
  };
}
