import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

import floors from './scripts/floors-rule.js';

/** Lowest first. */
const RUNTIME_FLOORS = [
  ['runtime/kernel/abi', 'runtime/kernel/host'],
  ['runtime/kernel/lock', 'runtime/kernel/memory'],
  ['runtime/kernel/objects'],
  ['runtime/kernel/handles'],
  ['runtime/kernel'],
  ['runtime/fdio', 'runtime/node'],
  ['runtime'],
];

const roomsOf = (language, rooms) =>
  [...rooms.map((room) => `${language}/${room}`), language].map((room) => [`codemods/languages/${room}`]);
const NATIVE_ROOMS = ['search', 'syntax', 'modules', 'uses', 'flow', 'rewrite', 'strategies'];
/** Here a use is found by following values, so `uses` stands on `flow`. */
const TYPESCRIPT_ROOMS = [
  'names',
  'search',
  'syntax',
  'modules',
  'flow',
  'facts',
  'uses',
  'rewrite',
  'strategies',
  'verify',
  'entries',
];
const sideBySide = (...towers) => towers[0].map((_, floor) => towers.flatMap((tower) => tower[floor]));

const CODEMOD_FLOORS = [
  ['codemods/model', 'runtime'],
  ['codemods/workspace'],
  ...roomsOf('typescript', TYPESCRIPT_ROOMS),
  ...roomsOf('native', NATIVE_ROOMS),
  ...sideBySide(roomsOf('c', NATIVE_ROOMS), roomsOf('rust', NATIVE_ROOMS)),
  ['codemods/rollout'],
  ['codemods/report'],
  ['codemods/run', 'codemods/one-file'],
  ['codemods/cli', 'codemods/eslint', 'codemods/jscodeshift'],
  ['codemods'],
];

export default defineConfig(
  globalIgnores(['**/dist/', 'fixtures/']),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['runtime/**/*.ts', 'codemods/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { plugins: { layout: { rules: { floors } } } },
  { files: ['runtime/**/*.ts'], rules: { 'layout/floors': ['error', ...RUNTIME_FLOORS] } },
  { files: ['codemods/**/*.ts'], rules: { 'layout/floors': ['error', ...CODEMOD_FLOORS] } },
);
