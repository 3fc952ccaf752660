import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import type { Fault } from './judge.js';

const changedFiles = ({ input, output = input }: Fault) =>
  [...output].filter(([name, text]) => text !== input.get(name));

export function reportOf(fault: Fault): string {
  const listing = (title: string, files: Iterable<[string, string]>) =>
    [...files].map(([name, text]) => `--- ${title} ${name}\n${text}`);
  return [fault.detail, ...listing('input', fault.input), ...listing('output', changedFiles(fault))].join(
    '\n',
  );
}

/** Writes `input/` and `output/`, as a fixture has them, and `fault.txt`, to `root/KIND/name`. */
export function saveFault(root: string, name: string, { kind, detail, input, output }: Fault): void {
  const folder = join(root, kind.replace(/\W+/g, '-').slice(0, 60), name);
  rmSync(folder, { recursive: true, force: true });
  const files = [
    ['fault.txt', `${detail}\n`],
    ...[...input].map(([file, text]) => [`input/${file}`, text]),
    ...[...(output ?? [])].map(([file, text]) => [`output/${file}`, text]),
  ];
  for (const [file, text] of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
}
