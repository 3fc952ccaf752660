import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

import type { Report } from '../../codemods/index.js';
import { CHECKOUT } from './trees.js';

export const BINARY = join(CHECKOUT, 'dist/codemods/cli/bin.js');

/** Runs the built binary. */
export function zirconStream(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, [BINARY, ...args], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  return { status, signal, stdout, stderr };
}

/** The environment that makes the binary load a module from this folder first. */
export const preloading = (name: string) => ({ NODE_OPTIONS: `--import=${new URL(name, import.meta.url)}` });

/** Each finding as `file status`, for short assertions. */
export const statuses = (report: Report): string[] =>
  report.findings.map(({ file, status }) => `${file} ${status}`);
