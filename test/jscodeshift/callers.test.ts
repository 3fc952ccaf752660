import { createRequire } from 'node:module';
import { join } from 'node:path';

import { expect, test } from 'vitest';

import type * as Entry from '../../codemods/jscodeshift.js';
import { isSourceFile } from '../../codemods/typescript/names.js';
import { execute } from '../callers/execute.js';
import { readTree } from '../callers/files.js';
import { typeErrors } from '../callers/type-errors.js';
import { beforeRollout, CASE_NAMES } from '../support/caller-cases.js';
import { folder, write } from '../support/trees.js';

const { default: transform }: typeof Entry = createRequire(import.meta.url)('zircon-stream/jscodeshift');

test.each(CASE_NAMES)('%s: transforming one file after another keeps behaviour', async (name) => {
  const { files, modules } = beforeRollout(name);
  const root = folder(Object.fromEntries(files));
  for (const [file, source] of files) {
    if (!isSourceFile(file)) continue;
    write(root, { [file]: transform({ path: join(root, file), source }, {}, { module: modules }) });
  }

  const output = readTree(root);
  expect(await execute(output, 'transition')).toEqual(await execute(files, 'transition'));
  const errors = typeErrors(output, 'transition');
  if (errors.length > 0) expect(typeErrors(files, 'transition')).toEqual(expect.arrayContaining(errors));
});
