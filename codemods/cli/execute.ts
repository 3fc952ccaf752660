import { constants } from 'node:os';

import type { ChangeNumber } from '../model/changes.js';
import { LANGUAGES } from '../rollout/languages.js';
import type { Command } from '../model/command.js';
import type { RunOptions } from '../run/options.js';
import type { Result } from '../run/result.js';
import { run } from '../run/index.js';
import { UsageError } from '../model/usage-error.js';
import { allowTuning } from '../workspace/tuning.js';
import { printable } from './printable.js';
import { progressLine, styleOf } from './terminal.js';
import type { TextOptions } from './text.js';

export type Format = 'text' | 'json' | 'sarif' | 'github';

/** The options as the argument parser gives them. */
export type Flags = Omit<RunOptions, 'to'> & {
  readonly format: Format;
  readonly to?: string;
  readonly explain?: boolean;
};

const SIGNAL_EXIT_BASE = 128;

async function render(format: Format, result: Result, options: TextOptions): Promise<string> {
  switch (format) {
    case 'json':
      return `${JSON.stringify(result.report, null, 2)}\n`;
    case 'sarif':
      return (await import('./sarif.js')).formatSarif(result, process.cwd());
    case 'github':
      return (await import('./github.js')).formatGithub(
        result,
        process.cwd(),
        process.env['GITHUB_WORKSPACE'],
      );
    case 'text':
      return (await import('./text.js')).formatText(result, options, styleOf(process.stdout));
  }
}

/** Runs one command, prints its report, and gives the exit code. */
export async function execute(
  command: Command,
  paths: string[],
  { format, to, explain, ...flags }: Flags,
): Promise<number> {
  const options = { ...flags, paths, to: to === undefined ? undefined : (Number(to) as ChangeNumber) };
  allowTuning();
  const progress = progressLine(process.stderr);
  try {
    const result = await run(command, { ...options, onProgress: progress.show }, LANGUAGES).finally(
      progress.clear,
    );
    process.stdout.write(await render(format, result, { ...options, explain }));
    const signal = result.report.failure?.signal as NodeJS.Signals | undefined;
    return signal ? SIGNAL_EXIT_BASE + constants.signals[signal] : result.report.exitCode;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    process.stderr.write(`error: ${printable(error.message)}\n`);
    return 2;
  }
}
