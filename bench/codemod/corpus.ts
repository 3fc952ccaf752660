import { cpSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';

import { unpacked } from './registry.js';

/** Real code, at fixed versions. */
const PACKAGES = {
  'core-js-pure': '3.39.0',
  'date-fns': '4.1.0',
  'lodash-es': '4.17.21',
  ramda: '0.30.1',
  rxjs: '7.8.2',
};

/** Copies every `stride`th .ts, .js and .cjs file to `folder`. */
export function copyCorpus(folder: string, stride: number): void {
  const sources = Object.entries(PACKAGES).flatMap(([name, version]) => {
    const root = unpacked(`${name}@${version}`);
    return readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && /\.(?:ts|c?js)$/.test(entry.name))
      .map((entry) => join(entry.parentPath, entry.name))
      .sort()
      .map((from) => ({ from, to: join(folder, name, relative(root, from)) }));
  });
  for (const { from, to } of sources.filter((_, index) => index % stride === 0)) cpSync(from, to);
}
