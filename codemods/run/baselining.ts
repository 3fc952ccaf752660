import { isAbsolute, join, resolve } from 'node:path';

import type { CheckOptions } from './options.js';
import type { FileError } from '../model/plan.js';
import { formatBaseline, matchBaseline, parseBaseline } from '../report/baseline.js';
import type { BaselineEntry, BaselineReport } from '../report/types.js';
import { UsageError } from '../model/usage-error.js';
import { nearestExisting } from '../workspace/locating.js';
import { relativeAncestors, relativePath } from '../workspace/paths.js';
import { readSource } from '../workspace/reading.js';
import { saveFile } from '../workspace/replacing.js';
import { describeError } from '../workspace/system-error.js';
import type { Scope } from '../model/command.js';

export interface Baseline {
  /** Real and absolute, so that a link to it is kept when it is written. */
  readonly path: string;
  /** As reports give it. */
  readonly name: string;
  readonly entries: readonly BaselineEntry[];
  readonly update: boolean;
}

function orUsageError<T>(failure: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UsageError(`${failure}: ${describeError(error)}.`);
  }
}

/** A file that is not a baseline is refused even when updating: it may be something else of value. */
export function openBaseline(
  { baseline, updateBaseline = false }: CheckOptions,
  cwd: string,
): Baseline | undefined {
  if (baseline === undefined) return undefined;
  const { existing, rest } = nearestExisting(resolve(cwd, baseline));
  const path = join(existing, rest);
  // `cwd` is real, so an absolute path that comes by way of a link would seem to lead outside it.
  const name = relativePath(cwd, isAbsolute(baseline) ? path : resolve(cwd, baseline));
  if (rest !== '' && !updateBaseline) {
    throw new UsageError(`The baseline ${name} does not exist. Create it with check --update-baseline.`);
  }
  const text =
    rest === '' ? orUsageError(`Cannot read the baseline ${name}`, () => readSource(path).text) : '';
  const isNew = updateBaseline && text.trim() === '';
  return { path, name, entries: isNew ? [] : parseBaseline(text, name), update: updateBaseline };
}

/** Finds which of `uses` the baseline lists, after writing them all to it if that was asked for. */
export function applyBaseline<Use extends BaselineEntry>(
  { path, name, entries, update }: Baseline,
  uses: readonly Use[],
  scope: Scope,
  errors: readonly FileError[],
): { known: ReadonlySet<Use>; report: BaselineReport } {
  const unread = new Set(errors.map(({ file }) => file));
  // Nothing is known of an entry whose file this run did not look into, so it is neither gone nor dropped.
  const wasSearched = ({ file }: BaselineEntry): boolean =>
    scope.isReported(file) && !relativeAncestors(file).some((above) => unread.has(above));
  const { known, unmatched } = matchBaseline(entries, uses);
  if (update) {
    const text = formatBaseline([...uses, ...unmatched.filter((entry) => !wasSearched(entry))]);
    orUsageError(`Cannot write the baseline ${name}`, () => saveFile(path, text));
  }
  const gone = unmatched.filter(wasSearched).map(({ file, code }) => ({ file: scope.display(file), code }));
  return { known: update ? new Set(uses) : known, report: { file: name, updated: update, gone } };
}
