import { LANGUAGES } from './rollout/languages.js';
import type { CheckOptions, MigrateOptions, RolloutOptions } from './run/options.js';
import type { Report } from './report/types.js';
import { run } from './run/index.js';

export type { ChangeNumber } from './model/changes.js';
export type { Entry } from './model/language.js';
export type { CheckOptions, CommonOptions, MigrateOptions, RolloutOptions } from './run/options.js';
export type { FileError, Strategy } from './model/plan.js';
export type { Reason } from './model/reasons.js';
export type {
  BaselineEntry,
  BaselineReport,
  ChangeReport,
  Failure,
  Finding,
  Related,
  Report,
} from './report/types.js';
export { UsageError } from './model/usage-error.js';

/**
 * Reports each use of `ZX_STREAM_APPEND` and how it would be migrated. It edits no source file.
 * @throws {UsageError} for a bad option, a missing path or an unusable baseline. Other trouble is in the report.
 */
export async function check(options: CheckOptions = {}): Promise<Report> {
  return (await run('check', options, LANGUAGES)).report;
}

/**
 * Makes changes 1 and 2: imports move to `zircon-stream/transition`, and callers stop passing the option.
 * @throws {UsageError} as {@link check} does.
 */
export async function migrate(options: MigrateOptions = {}): Promise<Report> {
  return (await run('migrate', options, LANGUAGES)).report;
}

/**
 * Makes the changes of RFC-0156 in order, up to `to`, skipping those already made.
 * @throws {UsageError} as {@link check} does.
 */
export async function rollout(options: RolloutOptions = {}): Promise<Report> {
  return (await run('rollout', options, LANGUAGES)).report;
}
