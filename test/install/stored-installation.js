import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Puts the files that 9737ea7's `install` wrote from /srv/studio, and that folder, under a root. */
export function restoreInstallation(kind, root) {
  const stored = new URL(`../fixtures/9737ea7/install/${kind}.json`, import.meta.url);
  for (const [name, { text, link }] of Object.entries(JSON.parse(readFileSync(stored, 'utf8')))) {
    const path = join(root, name);
    mkdirSync(dirname(path), { recursive: true });
    if (link) symlinkSync(link, path);
    else writeFileSync(path, text);
  }
}
