import { CommanderError, Option, Command as Program } from 'commander';

import type { Command } from '../model/command.js';
import { MANIFEST } from '../workspace/manifest.js';
import type { Flags, Format } from './execute.js';
import { helpFooter } from './help.js';

const FORMATS: readonly Format[] = ['text', 'json', 'sarif', 'github'];
const BAD_USAGE = 2;

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

function addWritingOptions(command: Program): Program {
  return command
    .option('--dry-run', 'write nothing; print a diff that git apply accepts')
    .option('--allow-dirty', 'change files even if they have uncommitted changes')
    .option('--commit', 'make one git commit for each change')
    .option('--subject <text>', "each commit's subject; may hold {subject} and {change}")
    .option('--signoff', 'add a Signed-off-by line to each commit')
    .option('--verify <command>', 'run this after each change, and undo the change if it fails')
    .option('--no-formatter', "do not run the project's formatter, whose config can run code");
}

/** Runs the command line and gives its exit code. Only the argument parser is loaded until a command runs. */
export async function main(args: readonly string[]): Promise<number> {
  let exitCode = 0;
  const program = new Program(MANIFEST.name)
    .description('Moves callers from ZX_STREAM_APPEND to the append mode of streams (Fuchsia RFC-0156).')
    .version(MANIFEST.version)
    .addHelpText('after', helpFooter('program'))
    .showHelpAfterError('Run with --help for usage and examples.')
    .exitOverride();

  const addCommand = (name: Command, description: string): Program =>
    program
      .command(name)
      .description(description)
      .argument('[paths...]', 'files and folders (default: the current folder)')
      .addOption(
        new Option('--format <format>', 'the report, on standard output').choices(FORMATS).default('text'),
      )
      .option('--explain', 'say why each rewrite is right, and what it assumes')
      .option('--ignore <glob>', 'paths to skip (repeatable)', collect)
      .option(
        '--module <specifier>',
        "a module of yours that offers the runtime's names (repeatable)",
        collect,
      )
      .option('--baseline <file>', 'do not fail on the uses that this file lists')
      .addHelpText('after', helpFooter(name))
      .action(async (paths: string[], flags: Flags) => {
        const { execute } = await import('./execute.js');
        exitCode = await execute(name, paths, flags);
      });

  addCommand('check', 'report each use of the option and how it would be migrated').option(
    '--update-baseline',
    'write the current uses to the --baseline file',
  );
  addWritingOptions(addCommand('migrate', 'rewrite the callers (the same as rollout --to 2)'));
  addWritingOptions(
    addCommand('rollout', "make the RFC's three changes in order, skipping those already made"),
  )
    .addOption(new Option('--to <change>', 'the last change to make (default: 3)').choices(['1', '2', '3']))
    .option('--checked <glob>', 'make change 3 despite the doubts in these files (repeatable)', collect);

  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
    // Exit 1 would read as "uses remain", so even a fault of the tool's own ends with 2.
    const detail =
      error instanceof Error ? (process.env['DEBUG'] && error.stack) || error.message : String(error);
    process.stderr.write(`zircon-stream stopped unexpectedly: ${detail}\nSet DEBUG=1 to see where.\n`);
    return BAD_USAGE;
  }
}
