import { relative } from 'node:path';

import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

import { check, type Report } from '../../codemods/index.js';
import { readTree } from '../callers/files.js';
import { expectSameProgram } from '../callers/migrate.js';
import { beforeRollout, CASE_NAMES } from '../support/caller-cases.js';
import { folder } from '../support/trees.js';
import { eslintIn, RULE } from './support.js';

const countManual = ({ findings }: Report) => findings.filter(({ status }) => status === 'manual').length;

test.each(CASE_NAMES)('%s: reports agree with check, and --fix keeps behaviour', async (name) => {
  const { files, modules } = beforeRollout(name);
  const cwd = folder(Object.fromEntries(files));
  const before = await check({ cwd, module: modules });

  const results = await eslintIn(cwd, { modules }).lintFiles('.');
  const linted = new Set(results.map(({ filePath }) => filePath));
  const reported = results.flatMap(({ filePath, messages }) =>
    messages
      .filter(({ ruleId }) => ruleId === RULE)
      .map(({ line, column }) => `${relative(cwd, filePath)}:${line}:${column}`),
  );
  const found = before.findings
    .filter(({ file, status }) => status !== 'suppressed' && linted.has(`${cwd}/${file}`))
    .map(({ file, line, column }) => `${file}:${line}:${column}`);
  expect(reported.sort()).toEqual(found.sort());

  const fixed = await eslintIn(cwd, { modules, fix: true }).lintFiles('.');
  expect(fixed.filter(({ fixableErrorCount }) => fixableErrorCount > 0)).toEqual([]);
  await ESLint.outputFixes(fixed);
  await expectSameProgram(files, readTree(cwd), 'transition');
  const after = await check({ cwd, module: modules });
  expect(countManual(after)).toBeLessThanOrEqual(countManual(before));
});
