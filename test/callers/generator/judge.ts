import { expect } from 'vitest';

import type { Plan } from '../../../codemods/model/plan.js';
import { execute } from '../execute.js';
import { type Files, withDefaults } from '../files.js';
import { applied, expectSafeMigration, outcomeOf, plan } from '../migrate.js';
import { typeErrors } from '../type-errors.js';
import type { Program } from './program.js';

export interface Fault {
  /** The check that failed. It stays the same while a program shrinks. */
  readonly kind: string;
  /** What went wrong, and the findings. */
  readonly detail: string;
  readonly input: Files;
  readonly output?: Files;
}

export interface Verdict {
  /** The strategy or reason of each finding. */
  readonly outcomes: readonly string[];
  readonly fault?: Fault;
}

type Failure = Error & { actual?: unknown; expected?: unknown };

const kindOf = ({ message, actual }: Failure): string =>
  [message.split(':')[0], ...(/TS\d+/.exec(String(actual)) ?? [])].join(' ');

const detailOf = ({ message, stack, actual, expected }: Failure): string =>
  actual === undefined ? stack! : `${message}\n${JSON.stringify({ actual, expected })}`;

function expectToFinish(trace: readonly string[]): void {
  const uncaught = trace.filter((line) => line.startsWith('uncaught'));
  expect(uncaught, 'the input must run to its end').toEqual([]);
}

/** Tells the generator's faults from the codemod's. An input whose output has no type error needs no check. */
async function faultOfInput(input: Files): Promise<Failure | undefined> {
  try {
    expect(typeErrors(input, 'transition'), 'type errors of the input').toEqual([]);
    expectToFinish(await execute(input, 'transition'));
  } catch (error) {
    return error as Failure;
  }
}

export async function judge({ files, excuses }: Program): Promise<Verdict> {
  const input = withDefaults(files);
  let migration: Plan | undefined;
  try {
    migration = plan(input);
    expect(migration.errors, 'files that cannot be analysed').toEqual([]);
    // Behaviour comes first, so that a needless finding cannot hide a wrong rewrite.
    expectToFinish(await expectSafeMigration(input, migration, []));
    const unexcused = migration.findings.filter(
      (each) => each.status === 'manual' && !excuses.has(each.reason),
    );
    expect(
      unexcused.map(({ message }) => message),
      `needless ${unexcused.map(outcomeOf)[0]}`,
    ).toEqual([]);
    return { outcomes: migration.findings.map(outcomeOf) };
  } catch (error) {
    const failure = (await faultOfInput(input)) ?? (error as Failure);
    const findings = migration?.findings ?? [];
    const lines = findings.flatMap((each) => [
      `${each.file} ${outcomeOf(each)}: ${each.message}`,
      ...(each.related ?? []).map(({ file, message }) => `  ${file}: ${message}`),
    ]);
    const detail = [detailOf(failure), ...lines].join('\n');
    const output = migration && applied(input, migration);
    return { outcomes: findings.map(outcomeOf), fault: { kind: kindOf(failure), detail, input, output } };
  }
}
