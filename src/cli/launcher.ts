/** Starts the command's bundle, from V8's compiled code where there is some for this Node. */
import { accessSync, constants, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import { Script } from 'node:vm';
import { attempt } from '../support/system-error.js';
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

// V8 rejects code from another release or with other flags, so each has its own file.
const flavour = process.execArgv.includes('--jitless') ? '-jitless' : '';
const cache = `${bundle}.${process.versions.v8}-${process.arch}${flavour}.cache`;
const cachedData = attempt(() => readFileSync(cache));

/** Only somebody who may change the program itself can write its cache. */
function storeCache(compiled: () => Script): void {
  attempt(() => {
    accessSync(__dirname, constants.W_OK);
    const temporary = `${cache}.${process.pid}`;
    writeFileSync(temporary, compiled().createCachedData(), { flush: true });
    renameSync(temporary, cache);
  });
}

/** A daemon would otherwise compile its way through the first camera that is plugged in. */
function compileEverything(): Script {
  const { setFlagsFromString } = requireHere('node:v8') as typeof V8;
  setFlagsFromString('--no-lazy');
  const whole = new Script(source, { filename: bundle });
  setFlagsFromString('--lazy');
  return whole;
}

const isDaemon = args[0] === 'watch';
if (!cachedData && isDaemon) storeCache(compileEverything);
const script = new Script(source, { filename: bundle, cachedData });
const loaded = { exports: {} as typeof Main };
(script.runInThisContext() as Wrapper)(loaded, requireHere, bundle, __dirname);

void loaded.exports.main(args).then((exitCode) => {
  process.exitCode = exitCode;
  // Taken after a run, the cache holds just the functions that such a run needs.
  if (!cachedData && !isDaemon && exitCode === 0) storeCache(() => script);
});
