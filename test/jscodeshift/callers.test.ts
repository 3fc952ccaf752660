import { createRequire } from 'node:module';
import { join } from 'node:path';

import { test } from 'vitest';

import type * as Entry from '../../codemods/jscodeshift.js';
import { isSourceFile } from '../../codemods/languages/typescript/names.js';
import { readTree } from '../callers/files.js';
import { expectSameProgram } from '../callers/migrate.js';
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

  await expectSameProgram(files, readTree(root), 'transition');
});
