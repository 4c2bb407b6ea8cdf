import { afterAll, expect, onTestFinished } from 'vitest';
import { describeNeeding } from '../support/needs.js';
import { executablePath, launchChromium } from './chromium.js';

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
  browser ??= launchChromium();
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
