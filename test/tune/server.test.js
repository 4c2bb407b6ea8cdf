import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { endianness } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { WEBCAM } from '../support/cameras.js';
import { camprofile, expectValidOutput } from '../support/cli.js';
import { tempFile, tempFolder } from '../support/folders.js';
import { valueIn } from './client.js';
import { startTune } from './start.js';

/** Unlike fetch, this sends any header as given. Resolves to the status. */
async function statusOf(url, { body, ...options } = {}) {
  const sent = request(url, {
    method: body === undefined ? 'GET' : 'POST',
    agent: false,
    ...options,
  });
  const [response] = await once(sent.end(body), 'response');
  response.resume();
  return response.statusCode;
}

test('the first line is an address on 127.0.0.1, with a new token each time', async () => {
  const [first, second] = await Promise.all([startTune([]), startTune(['--json'])]);
  expect(first.firstLine).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
  expectValidOutput(JSON.parse(second.firstLine));
  expect(new URL(first.url).search).not.toBe(new URL(second.url).search);

  const port = Number(new URL(first.url).port).toString(16).toUpperCase().padStart(4, '0');
  const listening = ['tcp', 'tcp6']
    .filter((table) => existsSync(`/proc/net/${table}`))
    .flatMap(
      (table) =>
        readFileSync(`/proc/net/${table}`, 'utf8').match(
          new RegExp(`\\w+(?=:${port} 0+:0000 0A)`, 'g'),
        ) ?? [],
    );
  expect(listening).toEqual([endianness() === 'LE' ? '0100007F' : '7F000001']);
});

test('every request needs the token, and a local Host and our own Origin', async () => {
  const tune = await startTune([]);
  const body = JSON.stringify({ type: 'set', control: await tune.idOf('gain'), value: '1' });
  const { search, origin } = new URL(tune.url);
  for (const path of ['', 'main.js', 'style.css', 'icon.svg', 'view', 'frame', 'action', 'other']) {
    const options = path === 'action' ? { body } : {};
    for (const query of ['', '?token=', search.slice(0, -1), `${search.slice(0, -1)}x`])
      expect(await statusOf(`${origin}/${path}${query}`, options), path + query).toBe(403);
    for (const headers of [
      { Host: 'camera.example' },
      { Host: 'localhost.example' },
      { Origin: 'http://camera.example' },
      { Origin: 'http://127.0.0.1:1' },
      { Origin: 'null' },
    ])
      expect(await statusOf(tune.address(path), { ...options, headers }), path).toBe(403);
  }
  expect(valueIn(await tune.view(), 'gain')).toBe('16');

  const tunnelled = { Host: 'localhost:9000', Origin: 'http://localhost:9000' };
  expect(await statusOf(tune.address('action'), { body, headers: tunnelled })).toBe(200);
  expect(valueIn(await tune.view(), 'gain')).toBe('1');
});

test('bodies are limited and checked, and name no file', async () => {
  const tune = await startTune([]);
  const url = tune.address('action');
  const large = JSON.stringify({ type: 'save', padding: 'x'.repeat(20_000) });
  expect(await statusOf(url, { body: large })).toBe(413);
  expect(await statusOf(url, { body: large, headers: { 'Transfer-Encoding': 'chunked' } })).toBe(
    413,
  );
  for (const body of [
    '',
    '{',
    'null',
    '[]',
    '"save"',
    '{"type":"constructor"}',
    '{"type":"set","control":1,"value":2}',
  ])
    expect(await statusOf(url, { body }), body).toBe(400);
  expect((await tune.attempt('camera', { camera: 7 })).problems).toHaveLength(1);
  expect((await tune.attempt('set', { control: 7, value: '1' })).problems).toHaveLength(1);
  expect(existsSync(tune.path('camera.yaml'))).toBe(false);

  await tune.act('save', { file: 'other.yaml' });
  expect(['camera.yaml', 'other.yaml'].map((name) => existsSync(tune.path(name)))).toEqual([
    true,
    false,
  ]);
  expect(await statusOf(tune.address('camera.yaml'))).toBe(404);
  expect(await tune.stop()).toBe(0);
  expect(tune.stderr()).toMatch(/^(note: .*\n)+$/);
});

test('each response forbids outside content, framing and caching', async () => {
  const tune = await startTune([]);
  for (const url of [
    tune.url,
    tune.address('frame'),
    tune.address('none'),
    new URL(tune.url).origin,
  ]) {
    const { headers } = await fetch(url);
    expect(headers.get('Content-Security-Policy')).toMatch(
      /^default-src 'none'.*frame-ancestors 'none'/,
    );
    expect(headers.get('Content-Security-Policy')).not.toMatch(/unsafe|\*|http/);
    expect(headers.get('Cache-Control')).toBe('no-store');
  }
});

test('it opens the address, unless told not to or reached over SSH', async () => {
  async function withOpener(open, env) {
    const opener = tempFile('xdg-open', '#!/bin/sh\necho "$1" >opened\n');
    chmodSync(opener, 0o755);
    return startTune([], { open, env: { PATH: opener.replace(/\/xdg-open$/, ''), ...env } });
  }
  const [told, remote] = [
    await withOpener(false),
    await withOpener(true, { SSH_CONNECTION: 'a 1 b 22' }),
  ];
  const local = await withOpener(true);
  await expect.poll(() => local.read('opened'), { timeout: 20_000 }).toBe(`${local.url}\n`);
  expect([told, remote].map((tune) => existsSync(tune.path('opened')))).toEqual([false, false]);
  const { port } = new URL(remote.url);
  expect(remote.stderr()).toContain(`ssh -N -L ${port}:127.0.0.1:${port}`);

  const without = await startTune([], { open: true, env: { PATH: tempFolder() } });
  await expect.poll(without.stderr, { timeout: 20_000 }).toMatch(/open the address yourself/);
  expect((await without.view()).controls).not.toEqual([]);
});

test('it ends cleanly while a page waits, and says what was not saved', async () => {
  const tune = await startTune([]);
  const waiting = tune.view(await tune.set({ gain: 1 })).catch(() => 'closed');
  expect(await tune.stop('SIGTERM')).toBe(0);
  expect(await waiting).toBe('closed');
  expect(tune.stderr()).toMatch(/not saved to camera.yaml/);
});

test('--port is used, and one that is taken is an error', async () => {
  const other = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void other.close());
  await once(other, 'listening');
  const port = String(other.address().port);
  const refused = camprofile(['tune', '--no-open', '-d', WEBCAM, '--port', port]);
  expect(refused).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/in use; give another --port/),
  });
  await once(other.close(), 'close');
  expect(new URL((await startTune(['--port', port])).url).port).toBe(port);
});

test.each([
  [['--port', '65536'], 1, /--port cannot be/],
  [['.'], 1, /edits one file/],
  [['-'], 1, /edits one file/],
  [['broken.yaml'], 1, /broken.yaml:1:1: error/],
  [['other.yaml'], 3, /no camera matches other.yaml/],
])('tune %j does not start', (args, status, message) => {
  const cwd = tempFolder({ 'broken.yaml': 'contorls: {}', 'other.yaml': 'match: { name: Other }' });
  expect(camprofile(['tune', '--no-open', '-d', WEBCAM, ...args], { cwd })).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('no other command loads the server or its libraries', () => {
  const probe = tempFile(
    'probe.cjs',
    `process.on('exit', () => console.error(Object.keys(require.cache), process.moduleLoadList.filter((name) => / http$/.test(name))));`,
  );
  const loadedBy = (...args) => camprofile(args, { node: ['--require', probe] }).stderr;
  for (const args of [['--help'], ['show', '-d', WEBCAM]])
    expect(loadedBy(...args)).not.toMatch(/hono|diff\.cjs| http'/);
  expect(loadedBy('tune', '.')).toMatch(/hono/);
});
