import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

import { callerSource } from './callers.js';
import { copyCorpus, write } from './corpus.js';

export interface Shape {
  /** 1 takes the whole corpus, 10 a tenth of it, and 0 none. */
  readonly stride: number;
  readonly callers: number;
  readonly callsPerFile: number;
}

export interface Tree {
  readonly folder: string;
  readonly sourceFiles: number;
  readonly uses: number;
}

export function git(folder: string, ...args: string[]): void {
  const settings = [
    'user.name=bench',
    'user.email=bench@example.com',
    'commit.gpgsign=false',
    'gc.auto=0',
    'core.autocrlf=false',
  ];
  execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
    cwd: folder,
    stdio: 'ignore',
  });
}

export function commitAll(folder: string): void {
  git(folder, 'add', '--all');
  git(folder, 'commit', '--no-verify', '--message', 'Tree');
}

/** Makes a git repository of third-party code under `vendor/`, and callers under `src/`. */
export function makeTree(folder: string, { stride, callers, callsPerFile }: Shape): Tree {
  const compilerOptions = { target: 'es2022', module: 'nodenext', strict: true, noUnusedLocals: true };
  write(join(folder, 'package.json'), JSON.stringify({ name: 'tree', private: true, type: 'module' }));
  write(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }));
  const vendored = stride === 0 ? 0 : copyCorpus(join(folder, 'vendor'), stride);
  for (let index = 0; index < callers; index++) {
    write(
      join(folder, `src/part${index % 10}/caller${index}.ts`),
      callerSource(index * callsPerFile, callsPerFile),
    );
  }
  git(folder, 'init');
  commitAll(folder);
  return { folder, sourceFiles: vendored + callers, uses: callers * callsPerFile };
}
