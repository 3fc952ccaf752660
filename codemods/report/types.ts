import type { ChangeNumber } from '../model/changes.js';
import type { Entry, Language } from '../model/language.js';
import type { Command } from '../model/command.js';
import type { Addition, FileError, Strategy } from '../model/plan.js';
import type { Reason } from '../model/reasons.js';

/** Lines and columns start at 1 and refer to the text before the run. The end is just past the last character. */
export interface Range {
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** A place that cost a finding a better outcome. */
export interface Related {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

/** A write that may pass the option, or another use of it that cannot be removed. */
export interface Finding extends Range {
  readonly file: string;
  readonly status: 'migrated' | 'fixable' | 'manual' | 'suppressed';
  /** With `migrated` and `fixable`. */
  readonly strategy?: Strategy;
  /** With `manual`. */
  readonly reason?: Reason;
  readonly message: string;
  /** Present if the finding fell back to a plainer rewrite, or to none, because of some other place. */
  readonly related?: readonly Related[];
  /** Present if the baseline lists this use. */
  readonly baselined?: true;
}

export interface ChangeReport {
  readonly change: ChangeNumber;
  readonly name: 'add' | 'migrate' | 'remove';
  /**
   * `planned` in a dry run; `skipped` if it had nothing to edit; `refused` if change 3 was blocked; `not-made` if a
   * failure undid it or stopped the run before it, or if the run waits for `additions`.
   */
  readonly status: 'made' | 'planned' | 'skipped' | 'refused' | 'not-made';
  readonly files: readonly string[];
  readonly commit?: string;
}

/** Why a run stopped. The files at fault are in the report's `errors`. */
export interface Failure {
  readonly kind: 'dirty' | 'write' | 'verify' | 'commit' | 'interrupted' | 'unfinished-run';
  readonly message: string;
  /** The change that was undone, when changes were made one at a time. */
  readonly change?: ChangeNumber;
  /** What the verifying command, or git, printed. */
  readonly output?: string;
  readonly signal?: string;
}

/** A known use, named by its file and its line of code so that it may move. */
export interface BaselineEntry {
  readonly file: string;
  readonly code: string;
}

export interface BaselineReport {
  readonly file: string;
  /** Whether this run wrote the file. */
  readonly updated: boolean;
  /** Entries under the named paths that match no use any more. */
  readonly gone: readonly BaselineEntry[];
}

/** What `--format json` prints. Paths are relative to the current folder, with `/`. */
export interface Report {
  readonly version: 1;
  readonly command: Command;
  /** 0: nothing is left to do. 1: uses remain, or would after a dry run. 2: see `errors` and `failure`. */
  readonly exitCode: 0 | 1 | 2;
  /** Source files under the named paths. */
  readonly scannedFiles: number;
  /** The languages of those files. */
  readonly languages: readonly Language['name'][];
  /** Files that were changed, or in a dry run would be. */
  readonly changedFiles: readonly string[];
  readonly findings: readonly Finding[];
  readonly errors: readonly FileError[];
  readonly warnings: readonly string[];
  /** From `migrate` and `rollout`: each change that was asked for. */
  readonly changes?: readonly ChangeReport[];
  /** From `rollout`: the entries that the project imports after the run, or would after a dry one. */
  readonly entries?: readonly Entry[];
  /** Present if the tree defines the option but not the mode: what a person must add before anything is changed. */
  readonly additions?: readonly Addition[];
  /** Present while the tree itself defines the option, or tests for it: change 3 has that to remove. */
  readonly definesOption?: boolean;
  /** Present after change 3, or a dry run of it: the files whose prose still describes the option. */
  readonly documents?: readonly string[];
  readonly failure?: Failure;
  readonly baseline?: BaselineReport;
  /** From a dry run: a patch for `git apply`. */
  readonly diff?: string;
}
