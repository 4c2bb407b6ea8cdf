import { readdirSync } from 'node:fs';
import { run } from '../support/index.js';

export const DEBS = '/usr/local';
export const DIST = '/usr/lib/camprofile/dist';

/** Resolves to what it printed. */
export const apt = async (...args) =>
  (await run(['apt-get', '--yes', '-o', 'Dpkg::Use-Pty=0', ...args])).output;

export const caches = () => readdirSync(DIST).filter((name) => name.endsWith('.cache'));
