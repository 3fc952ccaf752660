import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { delimiter, join } from 'node:path';

import { CHECKOUT, folder, read, write } from './trees.js';

const MODULES = join(CHECKOUT, 'node_modules');

/** A temporary copy of a folder under fixtures/. */
export function copyOfFixture(path: string): string {
  const root = folder();
  cpSync(join(CHECKOUT, 'fixtures', path), root, { recursive: true });
  return root;
}

/** Puts the built package in `root`'s node_modules: linked, as by `npm link`, or copied, as by `npm install`. */
export function install(root: string, how: 'linked' | 'copied' = 'linked'): string {
  const home = 'node_modules/zircon-stream';
  write(root, { 'node_modules/@types/node': { link: join(MODULES, '@types/node') } });
  write(root, {
    [how === 'linked' ? home : `${home}/node_modules`]: { link: how === 'linked' ? CHECKOUT : MODULES },
  });
  if (how === 'copied') {
    for (const part of ['package.json', 'dist'])
      cpSync(join(CHECKOUT, part), join(root, home, part), { recursive: true });
  }
  return root;
}

export const testScriptOf = (root: string): string => JSON.parse(read(root, 'package.json')).scripts.test;

/** Runs a line of shell as an npm script would be run, with this checkout's tools on the path. */
export function shell(cwd: string, command: string): { status: number | null; output: string } {
  const PATH = `${join(MODULES, '.bin')}${delimiter}${process.env.PATH}`;
  const env = { ...process.env, PATH, NO_COLOR: '1', FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}
