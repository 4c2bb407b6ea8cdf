import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { ancestorsOf, isWithin } from './places.js';

/** The files that make up this very camprofile. */
export interface Program {
  readonly node: string;
  readonly script: string;
  /** The package, and the folder that holds its dependency if that is elsewhere. */
  readonly folders: readonly string[];
  /** What else it loads: conda's and Homebrew's Node bring their own libraries. */
  readonly files: readonly string[];
}

export function thisProgram(): Program {
  // The bundle lies in dist/.
  const root = dirname(import.meta.dirname);
  const koffi = createRequire(import.meta.url).resolve('koffi');
  const modules = ancestorsOf(koffi).find((folder) => folder.endsWith('/node_modules'));
  const { sharedObjects } = process.report.getReport() as { sharedObjects: string[] };
  return {
    node: process.execPath,
    script: join(root, 'dist/camprofile.cjs'),
    folders: isWithin(koffi, root) ? [root] : [root, modules ?? dirname(koffi)],
    files: [koffi, ...sharedObjects.filter(isAbsolute).map((path) => resolve(path))],
  };
}
