import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { describeNeeding } from '../support/needs.js';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find(existsSync);

/** Without these, Chromium calls its maker's servers. */
const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

let browser;

export function describeInChromium(title, suite) {
  describeNeeding('chromium', executablePath !== undefined, title, () => {
    afterAll(async () => (await browser)?.close());
    suite();
  });
}

/**
 * Opens tune's page, after `prepare` has seen it. The test fails if the page throws, breaks its
 * security policy, or asks any other server for anything.
 */
export async function openPage(tune, { prepare, ...options } = {}) {
  browser ??= chromium.launch({ executablePath, args: [...OFFLINE, '--disable-gpu'] });
  const page = await (await browser).newPage(options);
  const faults = [];
  page.on('pageerror', ({ message }) => faults.push(message));
  page.on('console', (message) => {
    if (message.type() === 'error' && !message.text().includes('net::ERR_'))
      faults.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== new URL(tune.url).origin) faults.push(request.url());
  });
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(tune.url);
  await page.getByRole('heading', { name: 'camprofile tune' }).waitFor();
  return page;
}

export const eventually = (look) => expect.poll(look, { timeout: 30_000 });

export const rowOf = (page, name) => page.locator(`[data-name="${name}"]`);
