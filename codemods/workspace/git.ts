import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';

import { ancestors } from './paths.js';
import { describeError } from './system-error.js';

/** Git is missing, or refused a command. The message is git's own. */
export class GitError extends Error {
  override readonly name = 'GitError';
}

// Hooks inherit these. They would aim a command at another repository or index, or change what a path means.
const REDIRECTING_VARIABLE = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|\w+_PATHSPECS)$/;

export interface GitOutput {
  readonly stdout: string;
  readonly stderr: string;
}

function optionsFor(
  cwd: string,
  env: NodeJS.ProcessEnv,
): { cwd: string; env: NodeJS.ProcessEnv; encoding: 'utf8'; maxBuffer: number } {
  const inherited = Object.entries(process.env).filter(([name]) => !REDIRECTING_VARIABLE.test(name));
  return { cwd, env: { ...Object.fromEntries(inherited), ...env }, encoding: 'utf8', maxBuffer: Infinity };
}

/** Starts git in `folder`, for a command that takes no input. Gives undefined if it fails. */
export async function gitInBackground(
  folder: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv = {},
): Promise<GitOutput | undefined> {
  try {
    return await promisify(execFile)('git', args, optionsFor(folder, env));
  } catch {
    return undefined;
  }
}

/** Runs git in `folder`, without a shell. @throws {GitError} */
export function git(
  folder: string,
  args: readonly string[],
  { input = '', env = {} }: { input?: string; env?: NodeJS.ProcessEnv } = {},
): GitOutput {
  const { error, status, stdout, stderr } = spawnSync('git', args, { ...optionsFor(folder, env), input });
  if (status === 0) return { stdout, stderr };
  if (error && status === null) throw new GitError(`git could not be run: ${describeError(error)}`);
  throw new GitError(`${stderr}${stdout}`.trim() || `git ${args.join(' ')} failed`);
}

/** Splits the output of a command that was given `-z`. */
export function records(output: string): string[] {
  return output.split('\0').slice(0, -1);
}

/** Where git keeps its data if `folder` is the top of a working tree. Submodules and worktrees point to it. */
export function gitDirectoryOf(folder: string): string | undefined {
  const marker = join(folder, '.git');
  try {
    const pointer = statSync(marker).isFile() && /^gitdir: (.+)/.exec(readFileSync(marker, 'utf8'))?.[1];
    const directory = pointer ? resolve(folder, pointer) : marker;
    return existsSync(join(directory, 'HEAD')) ? directory : undefined;
  } catch {
    return undefined;
  }
}

/** The top of the innermost working tree that holds the absolute `path`. */
export function repositoryOf(path: string): string | undefined {
  return ancestors(path).find((folder) => gitDirectoryOf(folder) !== undefined);
}

/** Whether git ignores `path`, which is relative to the top of `repository`. */
export function isIgnoredByGit(repository: string, path: string): boolean {
  try {
    git(repository, ['check-ignore', '-z', '--stdin'], { input: `./${path}\0` });
    return true;
  } catch {
    return false;
  }
}

/** The hash function that names the objects of `repository`. Outside one, git uses SHA-1. */
export function objectFormatOf(repository: string): 'sha1' | 'sha256' {
  try {
    return git(repository, ['rev-parse', '--show-object-format']).stdout.trim() === 'sha256'
      ? 'sha256'
      : 'sha1';
  } catch {
    return 'sha1';
  }
}
