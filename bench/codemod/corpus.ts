import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';

/** Real code, at fixed versions. memfs and readable-stream call a `writev` of their own. */
const PACKAGES = {
  'core-js': '3.38.1',
  'date-fns': '3.6.0',
  'lodash-es': '4.17.21',
  memfs: '4.17.0',
  'readable-stream': '4.7.0',
  rxjs: '7.8.1',
  three: '0.170.0',
};
const AST_GREP = { '@ast-grep/cli': '0.51.3' };

const CACHE = join(tmpdir(), 'zircon-stream-bench-corpus-1');
const INSTALLED = join(CACHE, 'node_modules');
export const AST_GREP_PACKAGES = join(INSTALLED, '@ast-grep');

export function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Installs the packages once, and keeps them for later runs. */
export function installCorpus(): void {
  if (existsSync(CACHE)) return;
  const staging = `${CACHE}-${process.pid}`;
  write(join(staging, 'package.json'), JSON.stringify({ dependencies: { ...PACKAGES, ...AST_GREP } }));
  execFileSync('npm', ['install', '--ignore-scripts', '--legacy-peer-deps'], {
    cwd: staging,
    stdio: ['ignore', 2, 2],
  });
  renameSync(staging, CACHE);
}

/** Copies every `stride`th source file, and all manifests, to `folder`. Returns the number of source files. */
export function copyCorpus(folder: string, stride: number): number {
  const paths = Object.keys(PACKAGES)
    .flatMap((name) => readdirSync(join(INSTALLED, name), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => relative(INSTALLED, join(entry.parentPath, entry.name)))
    .filter((path) => !path.includes('node_modules'))
    .sort();
  const sources = paths
    .filter((path) => /\.[cm]?[jt]sx?$/.test(path))
    .filter((_, index) => index % stride === 0);
  for (const path of [...sources, ...paths.filter((each) => each.endsWith('package.json'))]) {
    cpSync(join(INSTALLED, path), join(folder, path));
  }
  return sources.length;
}
