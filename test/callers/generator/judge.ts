import { expect } from 'vitest';

import { withDefaults } from '../files.js';
import { applied, expectSafeMigration, outcomeOf, plan } from '../migrate.js';
import { typeErrors } from '../type-errors.js';
import type { Program } from './program.js';

export interface Verdict {
  /** The strategy or reason of each finding. */
  readonly outcomes: readonly string[];
  /** `kind` names the check that failed, and stays the same while a program shrinks. */
  readonly fault?: { readonly kind: string; readonly report: string };
}

const listing = (title: string, files: Iterable<[string, string]>): string[] =>
  [...files].map(([name, text]) => `--- ${title} ${name}\n${text}`);

const kindOf = ({ message, actual }: Error & { actual?: unknown }): string =>
  [message.split(':')[0], ...(/TS\d+/.exec(String(actual)) ?? [])].join(' ');

export async function judge({ files, excuses }: Program): Promise<Verdict> {
  const input = withDefaults(files);
  const seen = listing('input', files);
  let outcomes: string[] = [];
  try {
    expect(typeErrors(input, 'transition'), 'type errors of the input').toEqual([]);
    const migration = plan(input);
    outcomes = migration.findings.map(outcomeOf);
    const changed = [...applied(files, migration)].filter(([name]) => migration.edits.has(name));
    seen.push(...listing('output', changed));
    seen.push(...migration.findings.map((each) => `${each.file} ${outcomeOf(each)}: ${each.message}`));

    expect(migration.errors, 'files that cannot be analysed').toEqual([]);
    const unexcused = migration.findings.filter(
      (each) => each.status === 'manual' && !excuses.has(each.reason),
    );
    expect(
      unexcused.map(({ message }) => message),
      `needless ${unexcused.map(outcomeOf)[0]}`,
    ).toEqual([]);
    const trace = await expectSafeMigration(input, migration);
    const uncaught = trace.filter((line) => line.startsWith('uncaught'));
    expect(uncaught, 'the input must run to its end').toEqual([]);
    return { outcomes };
  } catch (error) {
    const { message, stack, actual, expected } = error as Error & { actual?: unknown; expected?: unknown };
    const detail = actual === undefined ? stack : `${message}\n${JSON.stringify({ actual, expected })}`;
    return { outcomes, fault: { kind: kindOf(error as Error), report: [detail, ...seen].join('\n') } };
  }
}
