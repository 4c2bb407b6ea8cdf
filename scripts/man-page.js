import { rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

/** Writes dist/camprofile.1. The definitions are TypeScript, so they are compiled to be read. */
export async function writeManPage() {
  const outfile = resolve('dist/man-page.js');
  await build({
    entryPoints: ['src/cli/man-page.ts'],
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    // Node 18 lacks it.
    define: { 'import.meta.dirname': JSON.stringify(resolve('dist')) },
  });
  const { manPage } = await import(pathToFileURL(outfile));
  writeFileSync('dist/camprofile.1', await manPage());
  rmSync(outfile);
}
