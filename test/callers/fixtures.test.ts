import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { expect, test } from 'vitest';

import { CASE_NAMES } from '../support/caller-cases.js';
import { type Files, FIXTURES, readTree, withDefaults } from './files.js';
import { applied, expectSafeMigration, outcomeOf, plan } from './migrate.js';

function writeTree(folder: string, files: Files) {
  rmSync(folder, { recursive: true, force: true });
  for (const [file, text] of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
}

test.each(CASE_NAMES)('%s', async (name) => {
  const folder = join(FIXTURES, name);
  const own = readTree(join(folder, 'input'));
  const input = withDefaults(own);
  const migration = plan(input);
  const outcomes = [...migration.findings.map(outcomeOf), ...migration.errors.map(() => 'error')];
  if (process.env.WRITE_OUTPUT) {
    writeTree(join(folder, 'output'), applied(own, migration));
    writeFileSync(join(folder, 'findings.txt'), outcomes.map((outcome) => `${outcome}\n`).join(''));
  }

  const expected = readFileSync(join(folder, 'findings.txt'), 'utf8').split(/\s+/).filter(Boolean);
  expect(outcomes, migration.findings.map(({ message }) => message).join('\n')).toEqual(expected);
  expect(applied(own, migration)).toEqual(readTree(join(folder, 'output')));
  const trace = await expectSafeMigration(input, migration);
  expect(
    trace.filter((line) => line.startsWith('uncaught')),
    'a case must run to its end',
  ).toEqual([]);
  expect(trace, 'a case must do something').not.toEqual([]);
});
