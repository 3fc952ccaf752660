import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

import { astGrepBinary } from './registry.js';
import { countFiles, git, type Tree } from './trees.js';

const BINARY = join(import.meta.dirname, '../../../dist/codemods/cli/bin.js');
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;
/** The shell's own timer also counts the processes that a command starts, such as git. */
const TIMED = `TIMEFORMAT='times %3R %3U %3S'; time "$@"`;
/** What a user would search for. With a literal in it, ast-grep is free to skip the files that lack the word. */
const PATTERN = '$S.writev(ZX_STREAM_APPEND, $V)';

export interface Sample {
  readonly seconds: number;
  /** User and system time, over all cores. */
  readonly processorSeconds: number;
  /** Peak resident memory; NaN for a program other than Node. */
  readonly megabytes: number;
  /** The rewrite of each finding, or the reason why it has none. */
  readonly outcomes: readonly string[];
}

/** Runs one whole process, and checks that it did its work. */
export type Command = () => Sample;

interface Report {
  readonly findings: readonly { readonly strategy?: string; readonly reason?: string }[];
}

function time(
  tree: Tree,
  command: string[],
  isRight: (output: string, status: number | null) => boolean,
): Sample & { output: string } {
  const { stdout, stderr, status } = spawnSync('bash', ['-c', TIMED, 'bash', ...command], {
    cwd: tree.folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  if (!isRight(stdout, status))
    throw new Error(`${command.join(' ')} went wrong (exit ${status}):\n${stdout.slice(0, 2000)}${stderr}`);
  // Some locales write a decimal comma.
  const [real, user, system] = /^times (.*)/m.exec(stderr)![1]!.replaceAll(',', '.').split(' ').map(Number);
  const peak = [...stderr.matchAll(/^peak (\d+)/gm)].at(-1)?.[1];
  return {
    seconds: real!,
    processorSeconds: user! + system!,
    megabytes: Number(peak) / 1024,
    outcomes: [],
    output: stdout,
  };
}

/** Exit code 1 means that a use was left, which the outcomes show. */
function zirconStream(tree: Tree, command: string, environment: string[] = []): Sample {
  const findingsIn = (output: string): Report['findings'] => (JSON.parse(output) as Report).findings;
  const { output, ...sample } = time(
    tree,
    ['env', ...environment, process.execPath, '--import', REPORT_MEMORY, BINARY, command, '--format', 'json'],
    (output, status) => (status === 0 || status === 1) && findingsIn(output).length === tree.uses,
  );
  return {
    ...sample,
    outcomes: findingsIn(output).map(({ strategy, reason }) => strategy ?? `manual (${reason})`),
  };
}

export const check = (tree: Tree): Sample => zirconStream(tree, 'check');

export const migrateForGood = (tree: Tree): Sample => zirconStream(tree, 'migrate');

export function migrate(tree: Tree, environment?: string[]): Sample {
  const sample = zirconStream(tree, 'migrate', environment);
  git(tree.folder, 'checkout', '--quiet', '--', '.');
  return sample;
}

/** Someone else's repository, with as many uses as `check` finds there. */
export function treeIn(folder: string): Tree {
  const args = [BINARY, 'check', '--format', 'json'];
  const { stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 30 });
  return { folder, files: countFiles(folder), uses: (JSON.parse(stdout) as Report).findings.length };
}

/** The pattern misses the third of the callers that keep their options in a variable. */
export const astGrep = (tree: Tree): Sample =>
  time(
    tree,
    [astGrepBinary(), 'run', '--pattern', PATTERN, '--json=stream'],
    (output, status) =>
      (status === 0 || status === 1) && output.split('\n').length - 1 === Math.round((tree.uses * 2) / 3),
  );

export const gitGrep = (tree: Tree): Sample =>
  time(
    tree,
    ['git', 'grep', '--files-with-matches', 'ZX_STREAM_APPEND'],
    (_, status) => status === (tree.uses > 0 ? 0 : 1),
  );

export const startNode = (tree: Tree): Sample =>
  time(tree, [process.execPath, '--import', REPORT_MEMORY, '--eval', ''], (_, status) => status === 0);
