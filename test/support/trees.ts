import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Content by path; `{ link }` makes a symbolic link. */
export type Tree = Record<string, string | Buffer | { link: string }>;

export function write(root: string, tree: Tree): void {
  for (const [file, content] of Object.entries(tree)) {
    const path = join(root, file);
    fs.mkdirSync(dirname(path), { recursive: true });
    if (typeof content === 'object' && 'link' in content) fs.symlinkSync(content.link, path);
    else fs.writeFileSync(path, content);
  }
}

/** A temporary folder that lasts until the current test ends. */
export function folder(tree: Tree = {}): string {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'zircon-stream-test-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  write(root, tree);
  return root;
}

export function git(cwd: string, ...args: string[]): string {
  return execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

/** Makes `root` a repository, proof against the developer's own git settings, with everything committed. */
export function commitAll(root: string, ...initFlags: string[]): string {
  git(root, 'init', '--quiet', ...initFlags);
  fs.appendFileSync(
    join(root, '.git/config'),
    `[user]\nname = Test\nemail = test@example.com\n[commit]\ngpgsign = false
[core]\nautocrlf = false\nhooksPath = .git/hooks\n[protocol "file"]\nallow = always\n`,
  );
  git(root, 'add', '--all');
  git(root, 'commit', '--quiet', '--allow-empty', '--message', 'Start');
  return root;
}

export const repository = (tree: Tree = {}): string => commitAll(folder(tree));

export const read = (root: string, file: string): string => fs.readFileSync(join(root, file), 'utf8');

/** Every file's mode and bytes and every link's target, outside `.git`: equal snapshots mean an untouched tree. */
export function snapshot(root: string, under = root): Record<string, string> {
  const entries = fs.readdirSync(under, { withFileTypes: true }).flatMap((entry) => {
    const path = join(under, entry.name);
    if (entry.name === '.git') return [];
    if (entry.isDirectory()) return Object.entries(snapshot(root, path));
    const content = entry.isSymbolicLink() ? fs.readlinkSync(path) : fs.readFileSync(path, 'latin1');
    return [[relative(root, path), `${fs.lstatSync(path).mode.toString(8)} ${content}`]];
  });
  return Object.fromEntries(entries);
}

/** The paths that differ between two snapshots. */
export function differences(before: Record<string, string>, after: Record<string, string>): string[] {
  return Object.keys({ ...before, ...after })
    .filter((file) => before[file] !== after[file])
    .sort();
}

/** Names that a shell, a glob, git, a terminal or a report format might take for syntax. */
export const HOSTILE_NAMES = [
  'with space',
  '[id]',
  'café 文',
  '-rf',
  '*',
  ':(top)x',
  '$(touch x)`y`;',
  `quo"te'`,
  'new\n::error::line',
  '\x1b[31m\t%0A,#?',
  '@@ -1 +1 @@',
  'back\\slash',
];
