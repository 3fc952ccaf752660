import { expect } from 'vitest';

import { applyEdits } from '../../codemods/model/edits.js';
import type { Plan } from '../../codemods/model/plan.js';
import { memoryProject } from '../../codemods/model/project.js';
import { planMigrationSync } from '../../codemods/languages/typescript/planner.js';
import { execute } from './execute.js';
import type { Files } from './files.js';
import { SETTING_FILE, settingOf } from './setting.js';
import { typeErrors } from './type-errors.js';

/** A case says that it needs `--module` by listing the specifiers in its `package.json`. */
export function plan(files: Files): Plan {
  const { modules = [] } = JSON.parse(files.get('package.json')!);
  const { unseen = [], absentFiles = [] } = settingOf(files);
  const inView = new Map([...files].filter(([file]) => file !== SETTING_FILE && !unseen.includes(file)));
  return planMigrationSync({ ...memoryProject(inView), absentFiles }, { isEditable: () => true, modules });
}

export function applied(files: Files, { edits }: Plan): Files {
  return new Map([...files].map(([file, text]) => [file, applyEdits(text, edits.get(file) ?? [])]));
}

export const outcomeOf = (finding: Plan['findings'][number]): string =>
  finding.status === 'fixable'
    ? finding.strategy
    : finding.status === 'manual'
      ? finding.reason
      : finding.status;

/**
 * Checks that `output`, on `entry`, does what `input` does and has no new type error. Returns the trace.
 * `inputErrors` saves checking the input's types, for a caller that knows the result.
 */
export async function expectSameProgram(
  input: Files,
  output: Files,
  entry: 'transition' | 'main',
  inputErrors?: readonly string[],
): Promise<string[]> {
  const trace = await execute(input, 'transition');
  expect(await execute(output, entry), 'behaviour').toEqual(trace);
  const errors = typeErrors(output, entry);
  if (errors.length > 0) {
    const known = inputErrors ?? typeErrors(input, 'transition');
    expect(
      errors.filter((error) => !known.includes(error)),
      'type errors',
    ).toEqual([]);
  }
  return trace;
}

/** Checks all that must hold of any migration, and returns the trace of the program. */
export async function expectSafeMigration(
  input: Files,
  migration: Plan,
  inputErrors?: readonly string[],
): Promise<string[]> {
  const output = applied(input, migration);
  const remaining = migration.findings.filter(({ status }) => status !== 'fixable');
  const entry = remaining.length > 0 || migration.errors.length > 0 ? 'transition' : 'main';
  const trace = await expectSameProgram(input, output, entry, inputErrors);

  const again = plan(output);
  expect([...again.edits], 'edits of a second run').toEqual([]);
  expect(again.findings.map(outcomeOf), 'findings of a second run').toEqual(remaining.map(outcomeOf));
  return trace;
}
