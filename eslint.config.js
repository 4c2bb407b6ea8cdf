import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { importX } from 'eslint-plugin-import-x';
import node from 'eslint-plugin-n';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Each folder of src/, and the folders that it may import. */
const BASE = ['control', 'support'];
const DEVICES = [...BASE, 'profile', 'linux', 'camera'];
const STATE = [...DEVICES, 'reconcile', 'runtime-state', 'desired'];
const CORE = [...STATE, 'authoring', 'frames', 'operations', 'report'];
const LAYERS = {
  control: [],
  support: [],
  profile: BASE,
  linux: BASE,
  camera: [...BASE, 'profile', 'linux'],
  reconcile: [...BASE, 'profile', 'camera'],
  'runtime-state': DEVICES,
  desired: [...BASE, 'profile', 'camera', 'reconcile'],
  frames: DEVICES,
  authoring: STATE,
  operations: [...STATE, 'authoring'],
  report: [...STATE, 'operations'],
  watch: CORE,
  import: CORE,
  install: CORE,
  doctor: [...CORE, 'install'],
  lock: CORE,
  tune: [...CORE, 'lock'],
  cli: [...CORE, 'watch', 'import', 'install', 'doctor', 'lock', 'tune'],
};

function forbiddenImports(layer) {
  const allowed = LAYERS[layer];
  const forbidden = Object.keys(LAYERS).filter((name) => name !== layer && !allowed.includes(name));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...forbidden, 'index'].join('|')})(/|\\.js$)`,
      message: `${layer}/ may import only: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  if (layer !== 'linux') patterns.push({ regex: '^koffi', message: 'Only linux/ uses koffi.' });
  if (['control', 'reconcile', 'desired'].includes(layer)) {
    patterns.push({ regex: '^node:', message: `${layer}/ knows no file, terminal or ioctl.` });
  }
  return patterns;
}

const layerRules = (layer) => ({
  files: [`src/${layer}/**`],
  rules: { 'no-restricted-imports': ['error', { patterns: forbiddenImports(layer) }] },
});

const PURE = 'The policy is a pure function: take it as an argument, or return an effect.';
const purePolicy = {
  files: ['src/watch/policy/**'],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          ...forbiddenImports('watch'),
          { regex: '^node:|^(\\.\\./)+(linux|runtime-state)/|/support/sleep', message: PURE },
        ],
      },
    ],
    'no-restricted-globals': [
      'error',
      ...[
        ...['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask', 'Promise'],
        ...['clearTimeout', 'clearInterval', 'clearImmediate'],
        ...['Date', 'performance', 'process', 'crypto', 'globalThis', 'global'],
      ].map((name) => ({ name, message: PURE })),
    ],
    'no-restricted-syntax': [
      'error',
      ...[
        'AwaitExpression',
        'ForOfStatement[await=true]',
        ':function[async=true]',
        'ImportExpression',
        'MemberExpression[object.name="Math"][property.name="random"]',
      ].map((selector) => ({ selector, message: PURE })),
    ],
  },
};

/** What users run must work on the oldest Node in package.json's `engines`. */
const oldestNode = {
  files: ['src/**/*.ts', 'scripts/**', 'examples/**/*.js'],
  ignores: ['src/tune/page/**'],
  plugins: { n: node },
  rules: {
    'n/no-unsupported-features/es-builtins': 'error',
    'n/no-unsupported-features/es-syntax': 'error',
    'n/no-unsupported-features/node-builtins': ['error', { allowExperimental: true }],
  },
};

/** The build puts __dirname in its place. */
const importMeta = {
  files: ['src/**/*.ts'],
  ignores: oldestNode.ignores,
  rules: {
    'n/no-unsupported-features/node-builtins': [
      'error',
      { allowExperimental: true, ignores: ['import.meta.dirname'] },
    ],
  },
};

export default defineConfig(
  { ignores: ['dist', 'release', '**/*.generated.js'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/resolver-next': [
        importX.createNodeResolver({ extensionAlias: { '.js': ['.ts', '.tsx', '.js'] } }),
      ],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  Object.keys(LAYERS).map(layerRules),
  purePolicy,
  oldestNode,
  importMeta,
);
