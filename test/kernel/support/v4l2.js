// The judge: what v4l2-ctl and sysfs say about a node.
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { cleanUp } from './cleanup.js';
import { run, start } from './processes.js';
import { waitFor } from './wait.js';

const CLASS = '/sys/class/video4linux';

export async function v4l2ctl(node, ...args) {
  return (await run(['v4l2-ctl', '-d', node, ...args])).stdout;
}

/** The driver's values of these controls, by name. A menu gives its index. */
export async function getControls(node, names) {
  const lines = (await v4l2ctl(node, '-C', names.join())).matchAll(/^(\w+): (-?\d+)/gm);
  return Object.fromEntries([...lines].map(([, name, value]) => [name, Number(value)]));
}

/** Sets controls in one batch, as another program would. */
export async function setControls(node, values) {
  const pairs = Object.entries(values).map(([name, value]) => `${name}=${value}`);
  await v4l2ctl(node, '-c', pairs.join());
}

/** The capture format, with the keys of a profile's `format`. */
export async function getFormat(node) {
  const text = await v4l2ctl(node, '--get-fmt-video', '--get-parm');
  return {
    pixel_format: /Pixel Format *: '(.{4})'/.exec(text)[1],
    size: /Width\/Height *: (\S+)/.exec(text)[1].replace('/', 'x'),
    fps: Number(/Frames per second: (\S+)/.exec(text)[1]),
  };
}

/** Streams as an application would. Resolves to the process once frames arrive. */
export async function stream(t, node, ...args) {
  const viewer = start(t, ['v4l2-ctl', '-d', node, '--stream-mmap', ...args]);
  viewer.frames = () => viewer.output.split('<').length - 1;
  viewer.keepsStreaming = async () => {
    const before = viewer.frames();
    await waitFor(`frames from ${node}`, () => viewer.frames() > before);
  };
  await viewer.keepsStreaming();
  return viewer;
}

/** The video nodes whose sysfs path matches, in the order of their driver's index. */
export function findNodes(sysfsPath) {
  const index = (name) => Number(readFileSync(`${CLASS}/${name}/index`, 'utf8'));
  return (existsSync(CLASS) ? readdirSync(CLASS) : [])
    .filter((name) => name.startsWith('video') && sysfsPath.test(readlinkSync(`${CLASS}/${name}`)))
    .sort((a, b) => index(a) - index(b))
    .map((name) => `/dev/${name}`);
}

export async function udevSettled() {
  await run(['udevadm', 'settle']);
}

/** Loads vivid with one capture node, or with other module parameters, until the test `t` ends. */
export async function loadVivid(t, parameters = ['node_types=0x1']) {
  await run(['modprobe', 'vivid', ...parameters]);
  cleanUp(t, () => waitFor('vivid to unload', () => run(['rmmod', 'vivid'])));
  await udevSettled();
  return findNodes(/\/vivid\.0\//)[0];
}
