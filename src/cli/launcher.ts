/** Starts the command's bundle, from V8's compiled code where there is some for this Node. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import { Script } from 'node:vm';
import { cachePaths, readCodeCache, storeCodeCache } from '../install/code-cache.js';
import type * as Main from './main.js';

/** The build's bundles, named with a hash of their contents: some commands' own, and one with all. */
declare const BUNDLES: { readonly own: readonly [string, string][]; readonly all: string };

type Wrapper = (
  module: { exports: typeof Main },
  require: NodeJS.Require,
  filename: string,
  dirname: string,
) => void;

const args = process.argv.slice(2);
const bundle = `${__dirname}/${new Map(BUNDLES.own).get(args[0] ?? '') ?? BUNDLES.all}`;
const requireHere = createRequire(bundle);
const source = readFileSync(bundle, 'latin1');

/** `stale` says where a new cache is wanted, if anywhere. */
function compile(): { script: Script; stale: readonly string[] } {
  const paths = cachePaths(bundle);
  const cache = readCodeCache(paths);
  const script = new Script(source, { filename: bundle, cachedData: cache?.data });
  if (!cache) return { script, stale: paths };
  return { script, stale: script.cachedDataRejected ? [cache.path] : [] };
}

/** A daemon would otherwise compile its way through the first camera that is plugged in. */
function compileEverything(): Buffer {
  const { setFlagsFromString } = requireHere('node:v8') as typeof V8;
  setFlagsFromString('--no-lazy');
  // Under the same name, V8 would hand back the script that it has compiled already.
  const whole = new Script(source, { filename: `${bundle}.whole` });
  setFlagsFromString('--lazy');
  return whole.createCachedData();
}

const isDaemon = args[0] === 'watch';
const { script, stale } = compile();
if (isDaemon) storeCodeCache(stale, compileEverything);
const loaded = { exports: {} as typeof Main };
(script.runInThisContext() as Wrapper)(loaded, requireHere, bundle, __dirname);

void loaded.exports.main(args).then((exitCode) => {
  process.exitCode = exitCode;
  // Taken after a run, the cache holds just the functions that such a run needs.
  if (!isDaemon && exitCode === 0) storeCodeCache(stale, () => script.createCachedData());
});
