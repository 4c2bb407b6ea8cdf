// Reads `v4l2-ctl -L`. It shares no code with the product's reader, since it judges the product.
import { join } from 'node:path';
import { run } from './processes.js';
import { v4l2ctl } from './v4l2.js';

/** Each control, as `{ name, id, type, fields, flags, menu }`. `fields` holds `min` and the like. */
export async function listControls(node) {
  const controls = [];
  for (const line of (await v4l2ctl(node, '-L')).split('\n')) {
    const item = /^\t+(\d+): (.*)$/.exec(line);
    if (item) controls.at(-1).menu.push({ index: Number(item[1]), label: item[2] });
    const control = /^ *(\w+) (0x\w{8}) \((\w+)\) *: (.*?) ?(?:flags=(.*))?$/.exec(line);
    if (!control) continue;
    const [, name, id, type, rest, flags] = control;
    const pairs = [...rest.matchAll(/(\w+)=('.*'|\S+)/g)].map(([, key, value]) => [key, value]);
    const fields = Object.fromEntries(pairs);
    controls.push({
      name,
      id: Number(id),
      type,
      fields,
      flags: flags?.split(', ') ?? [],
      menu: [],
    });
  }
  return controls;
}

/** An array control's elements, as a typed array of the given kind gives them. */
export async function readArray(node, id, TypedArray) {
  const script = join(import.meta.dirname, 'read-payload.py');
  const { stdout } = await run(['python3', '-S', script, node, id]);
  return [...new TypedArray(Uint8Array.from(Buffer.from(stdout.trim(), 'hex')).buffer)];
}
