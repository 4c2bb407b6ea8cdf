import { chmodSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Writes a file and its folders. Content that is no string is written as JSON, which is YAML. */
export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  return path;
}

/** A new folder that every user can read, holding `files` by relative path. */
export function folderWith(files = {}) {
  const folder = mkdtempSync('/tmp/test-');
  chmodSync(folder, 0o755);
  for (const [name, content] of Object.entries(files)) write(join(folder, name), content);
  return folder;
}

/** A profile in a folder of its own. Returns its path. */
export function profileFile(content) {
  return join(folderWith({ 'desk.yaml': content }), 'desk.yaml');
}
