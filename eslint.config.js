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
);
