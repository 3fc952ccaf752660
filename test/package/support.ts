import { spawnSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';

import { CHECKOUT, commitAll, folder, git } from '../support/trees.js';

export const INSTALL_TIME_LIMIT = 900_000;

/** Runs a command as a user would, without the checkout's tools that `npm test` puts on the path. */
export function run(cwd: string, exitCode: number, command: string, ...args: string[]): string {
  const PATH = process.env.PATH!.split(':').filter((entry) => !entry.includes('node_modules/.bin'));
  const env = {
    ...process.env,
    PATH: PATH.join(':'),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(exitCode);
  return stdout;
}

/** The checkout as it is now, uncommitted work included, with nothing installed or built. */
export function freshClone(): string {
  const clone = folder();
  const files = git(CHECKOUT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((file) => file !== '' && existsSync(join(CHECKOUT, file)))) {
    cpSync(join(CHECKOUT, file), join(clone, file));
  }
  return commitAll(clone);
}
