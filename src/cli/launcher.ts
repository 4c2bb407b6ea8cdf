/** Starts the bundled command line, from V8's compiled code where there is some for this Node. */
import { accessSync, constants, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { attempt } from '../support/system-error.js';
import type * as Main from './main.js';

/** The bundle's file name, which holds a hash of its contents. The build defines it. */
declare const BUNDLE: string;

type Wrapper = (
  module: { exports: typeof Main },
  require: NodeJS.Require,
  filename: string,
  dirname: string,
) => void;

const bundle = `${__dirname}/${BUNDLE}`;
// V8 rejects code from another release or with other flags, so each has its own file.
const cache = `${bundle}.${process.versions.v8}-${process.arch}${process.execArgv.includes('--jitless') ? '-jitless' : ''}.cache`;
const cachedData = attempt(() => readFileSync(cache));
const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData });
const loaded = { exports: {} as typeof Main };
(script.runInThisContext() as Wrapper)(loaded, createRequire(bundle), bundle, __dirname);

const args = process.argv.slice(2);
void loaded.exports.main(args).then((exitCode) => {
  process.exitCode = exitCode;
  // Taken after a run, the cache holds just the functions that such a run needs. Only somebody who
  // may change the program itself can write it.
  if (cachedData === undefined && args[0] === 'apply' && exitCode === 0) {
    attempt(() => {
      const temporary = `${cache}.${process.pid}`;
      accessSync(__dirname, constants.W_OK);
      writeFileSync(temporary, script.createCachedData(), { flush: true });
      renameSync(temporary, cache);
    });
  }
});
