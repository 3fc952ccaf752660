import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

import { AST_GREP_PACKAGES } from './corpus.js';
import { git, type Tree } from './trees.js';

const ROOT = join(import.meta.dirname, '../../..');
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

export interface Sample {
  readonly seconds: number;
  /** Peak resident memory; NaN for a program other than Node. */
  readonly megabytes: number;
}

/** Runs one whole process, and checks that it did its work. */
export type Command = () => Sample;

function time(
  tree: Tree,
  file: string,
  args: string[],
  isRight: (output: string, status: number | null) => boolean,
): Sample {
  const start = performance.now();
  const { stdout, stderr, status } = spawnSync(file, args, {
    cwd: tree.folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const seconds = (performance.now() - start) / 1000;
  if (!isRight(stdout, status))
    throw new Error(`${args.join(' ')} went wrong (exit ${status}):\n${stdout.slice(0, 2000)}${stderr}`);
  return { seconds, megabytes: Number(/^peak (\d+)/m.exec(stderr)?.[1]) / 1024 };
}

function zirconStream(tree: Tree, command: string, findings: number): Sample {
  const args = [
    '--import',
    REPORT_MEMORY,
    join(ROOT, 'dist/codemods/cli/bin.js'),
    command,
    '--format',
    'json',
  ];
  return time(
    tree,
    process.execPath,
    args,
    (output, status) =>
      status === 0 && (JSON.parse(output) as { findings: unknown[] }).findings.length === findings,
  );
}

export const checkClean =
  (tree: Tree): Command =>
  () =>
    zirconStream(tree, 'check', 0);

export const migrateForGood = (tree: Tree): Sample => zirconStream(tree, 'migrate', tree.uses);

export const migrate =
  (tree: Tree): Command =>
  () => {
    const sample = migrateForGood(tree);
    git(tree.folder, 'checkout', '--', 'src');
    return sample;
  };

/** The native binary, without the Node script that would start it. */
function astGrepBinary(): string {
  const builds = readdirSync(AST_GREP_PACKAGES).filter((name) => name !== 'cli');
  const binary = builds
    .flatMap((name) => ['ast-grep', 'ast-grep.exe'].map((file) => join(AST_GREP_PACKAGES, name, file)))
    .find((path) => existsSync(path));
  if (binary === undefined) throw new Error('@ast-grep/cli has no binary for this platform.');
  return binary;
}

export const astGrep =
  (tree: Tree, pattern: string): Command =>
  () =>
    time(
      tree,
      astGrepBinary(),
      ['run', '--pattern', pattern, '--json=stream'],
      (output) => output.split('\n').length > Math.floor(tree.uses / 2),
    );

export const gitGrep =
  (tree: Tree): Command =>
  () =>
    time(tree, 'git', ['grep', '--files-with-matches', 'ZX_STREAM_APPEND'], (_, status) => status === 0);
