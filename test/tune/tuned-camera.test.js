import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isBeingTuned } from '../../src/runtime-state/claims.js';
import { TunedCamera } from '../../src/tune/session/tuned-camera.js';
import { cameraFrom } from '../support/cameras.js';
import { tempFolder } from '../support/folders.js';

vi.mock('../../src/camera/on-control-events.js', () => ({
  onControlEvents: () => Promise.resolve(() => Promise.resolve()),
}));

test('a claim that vanishes is made again, and ends with the tuning', async () => {
  const folder = tempFolder();
  vi.stubEnv('CAMPROFILE_RUNTIME_DIR', folder);
  onTestFinished(() => vi.unstubAllEnvs());
  const camera = { ...cameraFrom(), described: false };
  const tuned = new TunedCamera(camera, () => {});
  await tuned.refresh();
  rmSync(join(folder, readdirSync(folder)[0]));
  await tuned.refresh();
  expect(isBeingTuned(camera)).toBe(true);
  await tuned.close();
  expect(readdirSync(folder)).toEqual([]);
});
