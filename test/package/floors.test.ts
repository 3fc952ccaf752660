import { Linter } from 'eslint';
import { join } from 'node:path';
import { expect, test } from 'vitest';

import floors from '../../scripts/floors-rule.js';
import { CHECKOUT } from '../support/trees.js';

const FLOORS = [['runtime/kernel/abi'], ['runtime/kernel/lock', 'runtime/kernel/memory']];

test.each([
  ['lock/lock.ts', '../abi/error.js', undefined],
  ['abi/error.ts', './status.js', undefined],
  ['abi/error.ts', '../lock/lock.js', /not on a floor below/],
  ['lock/lock.ts', '../memory/pages.js', /not on a floor below/],
  ['lock/lock.ts', '../../../codemods/index.js', /not on a floor below/],
  ['abi/status.ts', './arguments.js', /circle: .*status.ts → .*arguments.ts → .*status.ts/],
])('the lint of the floors, where %s imports %s', (file, specifier, fault) => {
  const messages = new Linter({ cwd: CHECKOUT }).verify(
    `import '${specifier}';`,
    {
      files: ['**/*.ts'],
      plugins: { layout: { rules: { floors } } },
      rules: { 'layout/floors': ['error', ...FLOORS] },
    },
    join(CHECKOUT, 'runtime/kernel', file),
  );
  expect(messages).toMatchObject(fault ? [{ message: expect.stringMatching(fault) }] : []);
});
