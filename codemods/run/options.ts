import type { ChangeNumber } from '../model/changes.js';
import type { Command } from '../model/command.js';
import { UsageError } from '../model/usage-error.js';

/** Options that every command takes. Relative paths start at `cwd`. */
export interface CommonOptions {
  /** Files and folders to report on and edit. Default: `cwd`. */
  readonly paths?: readonly string[];
  /** Default: `process.cwd()`. */
  readonly cwd?: string;
  /** Modules of your own that offer the runtime's names: package names or paths. */
  readonly module?: string | readonly string[];
  /** Paths or globs to leave out. */
  readonly ignore?: string | readonly string[];
  /** A file that lists known uses, which then do not count against the exit code. */
  readonly baseline?: string;
  /** Told each step as it starts. */
  readonly onProgress?: (step: string) => void;
}

export interface CheckOptions extends CommonOptions {
  /** Write the current uses to `baseline`. */
  readonly updateBaseline?: boolean;
}

export interface MigrateOptions extends CommonOptions {
  /** Write nothing, and give the changes as `diff`. */
  readonly dryRun?: boolean;
  /** Change files even if they have uncommitted changes. */
  readonly allowDirty?: boolean;
  /** Make one git commit for each change. */
  readonly commit?: boolean;
  /** The subject of each commit, in which `{subject}` stands for the usual one and `{change}` for 1, 2 or 3. */
  readonly subject?: string;
  /** Add a `Signed-off-by` line to each commit. */
  readonly signoff?: boolean;
  /** Run the project's own formatter on what is changed. Its config can run code. Default: true. */
  readonly formatter?: boolean;
  /** A line of shell to run in `cwd` after each change. If it fails, that change is undone. */
  readonly verify?: string;
}

export interface RolloutOptions extends MigrateOptions {
  /** The last change to make. Default: 3. */
  readonly to?: ChangeNumber;
  /** Paths or globs in which you have made sure that what would refuse change 3 as a doubt passes no option. */
  readonly checked?: string | readonly string[];
}

export type RunOptions = CheckOptions & RolloutOptions;

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string' && value.trim() !== '';
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const TEXT: Rule = ['a string that is not empty', isText];
const TEXTS: Rule = ['one or more strings that are not empty', (value) => isText(value) || isTextList(value)];
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];

const COMMON_RULES: Record<keyof CommonOptions, Rule> = {
  paths: ['a list of strings that are not empty', isTextList],
  cwd: TEXT,
  module: TEXTS,
  ignore: TEXTS,
  baseline: TEXT,
  onProgress: ['a function', (value) => typeof value === 'function'],
};
const MIGRATE_RULES: Record<keyof MigrateOptions, Rule> = {
  ...COMMON_RULES,
  dryRun: FLAG,
  allowDirty: FLAG,
  commit: FLAG,
  subject: ['one line of text', (value) => isText(value) && !/[\r\n\0]/.test(value as string)],
  signoff: FLAG,
  formatter: FLAG,
  verify: TEXT,
};
const RULES: Record<Command, Record<string, Rule>> = {
  check: { ...COMMON_RULES, updateBaseline: FLAG },
  migrate: MIGRATE_RULES,
  rollout: {
    ...MIGRATE_RULES,
    checked: TEXTS,
    to: ['1, 2 or 3', (value) => value === 1 || value === 2 || value === 3],
  },
};

/** An unknown option is refused, not passed over: a misspelt `dryRun` must not write. @throws {UsageError} */
export function validateOptions(command: Command, options: RunOptions): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new UsageError(`${command} takes one object of options, such as { paths: ['src'] }.`);
  }
  const rules = new Map(Object.entries(RULES[command]));
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const rule = rules.get(name);
    if (!rule)
      throw new UsageError(`${command} has no option "${name}". It has ${[...rules.keys()].join(', ')}.`);
    const [expected, accepts] = rule;
    if (!accepts(value)) throw new UsageError(`The option "${name}" must be ${expected}.`);
  }
  if ((options.subject !== undefined || options.signoff) && !options.commit) {
    throw new UsageError(`${options.signoff ? '--signoff' : '--subject'} needs --commit.`);
  }
  if (options.updateBaseline && options.baseline === undefined) {
    throw new UsageError('--update-baseline needs --baseline FILE, to know which file to write.');
  }
}

/** The values of an option that may be given once or many times. */
export function listOf(values: string | readonly string[] = []): readonly string[] {
  return typeof values === 'string' ? [values] : values;
}
