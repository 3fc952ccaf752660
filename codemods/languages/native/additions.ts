// Change 1. A person writes the kernel's side, so all that is done here is to say what it lacks.
import type { Addition } from '../../model/plan.js';
import { readIfPossible } from '../../model/project.js';
import type { Job, Outcome } from './planner.js';
import type { Decision } from './uses/verdicts.js';

/** A name that callers need once the tree defines the option itself. */
export interface Requirement {
  readonly name: string;
  /** Matches the definition of the option that makes it needed. */
  readonly neededBy: RegExp;
  /** Matches its own definition. */
  readonly definition: RegExp;
  /** Matches the definition that it belongs beside. If none is found, it goes beside the option. */
  readonly neighbour: RegExp;
  /** Only a rewrite that sets the property needs it. */
  readonly isProperty?: boolean;
}

export interface Missing extends Addition {
  readonly start: number;
  readonly isProperty?: boolean;
}

/** The requirements that the tree does not meet. `mask` blanks what is not code. */
export function findMissing(
  { project, matches }: Job,
  requirements: readonly Requirement[],
  mask: (text: string) => string,
): Missing[] {
  const find = (pattern: RegExp): Omit<Missing, 'name'> | undefined => {
    for (const file of matches) {
      const text = readIfPossible(project, file) ?? '';
      const match = pattern.test(text) ? pattern.exec(mask(text)) : null;
      if (!match) continue;
      const start = match.index + match[0].length - (/\w+\W*$/.exec(match[0])?.[0].length ?? 0);
      return { file, start, line: text.slice(0, start).split(/\r\n?|\n/).length };
    }
    return undefined;
  };
  return requirements.flatMap(({ name, neededBy, definition, neighbour, isProperty }) => {
    const option = find(neededBy);
    return option && !find(definition) ? { name, isProperty, ...(find(neighbour) ?? option) } : [];
  });
}

/**
 * The outcome for `writes` while anything in `missing` stands in their way, else what `plan` gives. A missing
 * property stands in the way only of a rewrite that sets it.
 */
export function unlessMissing(
  missing: readonly Missing[],
  writes: readonly Omit<Decision, 'verdict'>[],
  settled: readonly Decision[],
  plan: () => readonly Decision[],
): Outcome {
  if (missing.every(({ isProperty }) => isProperty)) {
    const decisions = plan();
    const setsProperty = decisions.some(
      ({ verdict }) => 'strategy' in verdict && verdict.strategy !== 'create-mode',
    );
    if (missing.length === 0 || !setsProperty) return { decisions };
  }
  const verdict = {
    reason: 'mode-missing' as const,
    seen: `The tree does not define ${missing.map(({ name }) => name).join(' or ')} yet.`,
    related: missing.map(({ name, file, start }) => ({
      file,
      start,
      message: `Add ${name} beside this line.`,
    })),
  };
  return {
    decisions: [...settled, ...writes.map((write) => ({ ...write, verdict }))],
    additions: missing.map(({ name, file, line }) => ({ name, file, line })),
  };
}
