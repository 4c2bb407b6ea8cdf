import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { ancestorsOf, isWithin } from './paths.js';

/** The files that make up this very camprofile. */
export interface Program {
  readonly node: string;
  readonly script: string;
  /** The package, and the folder that holds its dependency if that is elsewhere. */
  readonly folders: readonly string[];
  /** What else it loads: conda's and Homebrew's Node bring their own libraries. */
  readonly files: readonly string[];
}

/** The bundle is in dist/. */
export const PACKAGE_ROOT = dirname(import.meta.dirname);
export const SCRIPT = join(PACKAGE_ROOT, 'dist/camprofile.cjs');

export function thisProgram(): Program {
  const koffi = createRequire(import.meta.url).resolve('koffi');
  const modules = ancestorsOf(koffi).find((folder) => folder.endsWith('/node_modules'));
  const { sharedObjects } = process.report.getReport() as { sharedObjects: string[] };
  return {
    node: process.execPath,
    script: SCRIPT,
    folders: [PACKAGE_ROOT, ...(isWithin(koffi, PACKAGE_ROOT) ? [] : [modules ?? dirname(koffi)])],
    files: [koffi, ...sharedObjects.filter(isAbsolute).map((path) => resolve(path))],
  };
}
