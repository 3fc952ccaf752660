import { createRequire } from 'node:module';

import { ESLint, type Linter } from 'eslint';
import tseslint from 'typescript-eslint';

import type Plugin from '../../codemods/eslint.js';

// The built plugin, by its public name: it loads the engine with `require`, which cannot read the sources.
export const plugin: typeof Plugin = createRequire(import.meta.url)('zircon-stream/eslint');

export const RULE = 'zircon-stream/no-append-option';

export function eslintIn(cwd: string, { fix = false, modules = [] as string[] } = {}): ESLint {
  const overrideConfig: Linter.Config[] = [
    { files: ['**/*.{ts,tsx,mts,cts}'], languageOptions: { parser: tseslint.parser } },
    { files: ['**/*.jsx'], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
    plugin.configs.recommended,
    { rules: { [RULE]: ['error', { modules }] } },
  ];
  return new ESLint({ cwd, fix, overrideConfigFile: true, overrideConfig });
}
