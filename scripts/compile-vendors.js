// Compiles vendors/*.yaml with the product's own parser, so that a faulty or dangerous file fails the
// build, and no command has to read them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildSync } from 'esbuild';

function loadParser() {
  const contents = `export { parseVendorFile } from './src/camera/vendor/parse-vendor-file.ts';
    export { fileAndLine, Source } from './src/support/source.ts';`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    packages: 'external',
    platform: 'node',
    write: false,
  });
  const module = {};
  new Function('module', 'require', outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports;
}

/** Needs the compiled schemas. */
export function compileVendors() {
  const { parseVendorFile, fileAndLine, Source } = loadParser();
  const names = readdirSync('vendors').filter((name) => name.endsWith('.yaml'));
  const definitions = names.sort().flatMap((name) => {
    const file = `vendors/${name}`;
    try {
      return parseVendorFile(new Source(file, readFileSync(file, 'utf8')));
    } catch (caught) {
      const lines = caught.diagnostics?.map(({ at, message }) => `${fileAndLine(at)}: ${message}`);
      throw lines ? new Error(lines.join('\n')) : caught;
    }
  });
  // As one string, it costs nothing until a command asks for a vendor control.
  const code = `export const SHIPPED_JSON = ${JSON.stringify(JSON.stringify(definitions))};\n`;
  writeFileSync('src/camera/vendor/shipped.generated.js', code);
}
