import { readdirSync } from 'node:fs';
import { join } from 'node:path';

import { type Files, FIXTURES, readTree, withDefaults } from '../callers/files.js';

export const CASE_NAMES = readdirSync(FIXTURES).filter((name) => !name.startsWith('_'));

/** A case of fixtures/callers as it was before change 1, unless it already needs what that change adds. */
export function beforeRollout(name: string): { files: Files; modules: string[] } {
  const input = withDefaults(readTree(join(FIXTURES, name, 'input')));
  const needsMode = [...input.values()].some((text) => /MODE_APPEND|writevAppending/.test(text));
  const entry = needsMode ? 'zircon-stream/transition' : 'zircon-stream/legacy';
  return {
    files: new Map(
      [...input].map(([file, text]) => [file, text.replaceAll('zircon-stream/transition', entry)]),
    ),
    modules: JSON.parse(input.get('package.json')!).modules ?? [],
  };
}
