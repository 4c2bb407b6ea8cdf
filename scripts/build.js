// Builds dist/. Everything but koffi is bundled: finding and parsing hundreds of files would take
// several times as long as Node's own start.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { compileSchemas } from './compile-schemas.js';
import { writeManPage } from './man-page.js';
import { thirdPartyNotices } from './notices.js';

const JPEG_DECODER = '@cornerstonejs/codec-libjpeg-turbo-8bit';

/** Libraries that only one command needs. Each is a file of its own, read when that command runs. */
const ON_DEMAND = [
  'chokidar',
  'winston',
  'unbash',
  'hono',
  'hono/body-limit',
  '@hono/node-server',
  'diff',
  `${JPEG_DECODER}/decodewasmjs`,
];

/** Commands whose start-up or memory counts most. Each group gets a bundle without the others. */
const OWN_BUNDLES = [['apply', 'check'], ['watch']];

const CHECK_NODE = readFileSync('scripts/check-node.cjs', 'utf8');

/** For CommonJS. createRequire() takes a path as well as a URL. */
const IMPORT_META = { 'import.meta.url': '__filename', 'import.meta.dirname': '__dirname' };

const metafiles = [];

async function bundle(options) {
  const result = await build({
    bundle: true,
    platform: 'node',
    target: 'node18.19',
    format: 'cjs',
    minify: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
    ...options,
  });
  metafiles.push(result.metafile);
  return result;
}

const vendorFile = (name) => `vendor/${name.replace(/\W+/g, '-').replace(/^-/, '')}.cjs`;

const onDemand = {
  name: 'on-demand',
  setup({ onResolve }) {
    onResolve({ filter: /^[^.]/ }, ({ path }) =>
      ON_DEMAND.includes(path) ? { path: `./${vendorFile(path)}`, external: true } : undefined,
    );
  },
};

/** commander loads child_process, and with it net and dgram, for a feature that we do not use. */
const withoutChildProcess = {
  name: 'without-child-process',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      /node_modules.commander/.test(importer) ? { path: 'unused', namespace: 'unused' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

const onlyCommands = (names) => ({
  name: 'only-commands',
  setup({ onResolve }) {
    onResolve({ filter: /^\.\/commands\// }, ({ path }) =>
      names.includes(basename(path, '.js')) ? undefined : { external: true },
    );
  },
});

/** The command line as one function for the launcher to compile. Returns its file's name. */
async function buildCommandLine(commands) {
  const { outputFiles } = await bundle({
    entryPoints: ['src/cli/main.ts'],
    write: false,
    plugins: [onDemand, withoutChildProcess, ...(commands ? [onlyCommands(commands)] : [])],
    define: IMPORT_META,
    supported: { 'dynamic-import': false },
  });
  // The launcher reads it as Latin-1, which is the fastest; esbuild escapes all else but in regular expressions.
  const ascii = outputFiles[0].text.replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const code = `(function (module, require, __filename, __dirname) {${ascii}})`;
  const name = `${commands?.[0] ?? 'all'}-${createHash('sha256').update(code).digest('hex').slice(0, 10)}.js`;
  writeFileSync(`dist/${name}`, code);
  return name;
}

async function buildLauncher() {
  const own = [];
  for (const commands of OWN_BUNDLES) {
    const file = await buildCommandLine(commands);
    own.push(...commands.map((command) => [command, file]));
  }
  const bundles = { own, all: await buildCommandLine() };
  await bundle({
    entryPoints: ['src/cli/launcher.ts'],
    outfile: 'dist/camprofile.cjs',
    // An old Node must be able to parse the file, to reach the check.
    target: 'node12',
    banner: { js: readFileSync('src/cli/launcher.sh', 'utf8') + CHECK_NODE },
    define: { BUNDLES: JSON.stringify(bundles) },
  });
  chmodSync('dist/camprofile.cjs', 0o755);
}

const buildModule = (entry, outfile) =>
  bundle({
    entryPoints: [entry],
    outfile,
    plugins: [onDemand],
    define: IMPORT_META,
    supported: { 'dynamic-import': false },
  });

/** An old Node would fail on the syntax of a static import before it ran the check. */
async function buildLibrary() {
  await buildModule('src/index.ts', 'dist/library.cjs');
  const names = Object.keys(createRequire(import.meta.url)('../dist/library.cjs'));
  writeFileSync(
    'dist/index.js',
    `import { createRequire } from 'module';\n${CHECK_NODE}` +
      `export const { ${names.join(', ')} } = createRequire(import.meta.url)('./library.cjs');\n`,
  );
  execFileSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json'],
    { stdio: 'inherit' },
  );
}

/** The page of `tune`, which its server reads from dist/tune. */
function buildPage() {
  return bundle({
    entryPoints: ['index.html', 'main.tsx', 'style.css', 'icon.svg'].map(
      (name) => `src/tune/page/${name}`,
    ),
    outdir: 'dist/tune',
    loader: { '.html': 'copy', '.svg': 'copy' },
    platform: 'browser',
    target: 'es2022',
    format: 'esm',
  });
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
compileSchemas();
await Promise.all(
  ON_DEMAND.map((name) => bundle({ entryPoints: [name], outfile: `dist/${vendorFile(name)}` })),
);
// The decoder looks for its WebAssembly in its own folder.
const wasm = fileURLToPath(import.meta.resolve(`${JPEG_DECODER}/decodewasm`));
copyFileSync(wasm, `dist/vendor/${basename(wasm)}`);
await buildPage();
await buildLauncher();
await buildLibrary();
await buildModule('src/cli/launcher-setup.ts', 'dist/setup.cjs');
await writeManPage();
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', thirdPartyNotices(metafiles));
execFileSync(process.execPath, ['dist/setup.cjs', 'cache'], { stdio: 'inherit' });
