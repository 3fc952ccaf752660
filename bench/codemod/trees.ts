import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { callerSource } from './callers.js';
import { copyCorpus } from './corpus.js';

/** A git repository with everything committed. */
export interface Tree {
  readonly folder: string;
  readonly files: number;
  readonly uses: number;
}

export function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

export function git(folder: string, ...args: string[]): string {
  const settings = [
    'user.name=bench',
    'user.email=bench@example.com',
    'commit.gpgsign=false',
    'gc.auto=0',
    'core.autocrlf=false',
    'init.defaultBranch=main',
  ];
  return execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
}

export const countFiles = (folder: string): number => git(folder, 'ls-files').trimEnd().split('\n').length;

export function committed(folder: string, uses: number): Tree {
  git(folder, 'init');
  git(folder, 'add', '--all');
  git(folder, 'commit', '--quiet', '--no-verify', '--message', 'Tree');
  return { folder, files: countFiles(folder), uses };
}

/** A private package with `files` in it, beside whatever `folder` already holds. */
export function application(folder: string, files: Record<string, string>, uses: number): Tree {
  const compilerOptions = { target: 'es2022', module: 'nodenext', strict: true, noUnusedLocals: true };
  write(join(folder, 'package.json'), JSON.stringify({ name: 'tree', private: true, type: 'module' }));
  write(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }));
  for (const [path, text] of Object.entries(files)) write(join(folder, path), text);
  return committed(folder, uses);
}

/** Files under `src/` with one use each. */
export function callersTree(folder: string, callers: number): Tree {
  const files = Array.from({ length: callers }, (_, index) => [
    `src/part${index % 10}/caller${index}.ts`,
    callerSource(index, 1),
  ]);
  return application(folder, Object.fromEntries(files) as Record<string, string>, callers);
}

/** 100 callers, and every `stride`th file of the corpus under `vendor/`. */
export function corpusTree(folder: string, stride: number): Tree {
  copyCorpus(join(folder, 'vendor'), stride);
  return callersTree(folder, 100);
}
