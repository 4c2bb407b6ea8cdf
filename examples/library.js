// node examples/library.js
import { fileURLToPath } from 'node:url';
import { apply, check } from 'camprofile';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
// Leave `device` out to use the real cameras.
const options = { profiles: [here('desk.yaml')], device: here('cameras/example-webcam.txt') };

const found = await check(options);
const drifted = found.cameras
  .flatMap(({ controls }) => controls)
  .filter(({ status }) => status === 'drift');
console.log(`${drifted.length} controls differ`);

const { cameras, diagnostics } = await apply({ ...options, scene: 'night', atomic: true });
for (const { name, status, before, actual } of cameras.flatMap(({ controls }) => controls)) {
  console.log(`${name}: ${status}, ${before} -> ${actual}`);
}
const errors = diagnostics.filter(({ severity }) => severity === 'error');
for (const { message } of errors) console.error(message);
process.exitCode = errors.length > 0 ? 1 : 0;
