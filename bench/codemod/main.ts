// Times the binary, and prints Markdown tables. docs/performance.md has the method.
//   npm run bench:codemod -- search rxjs        runs only these tables or rows
//   npm run bench:codemod -- --trees FOLDER     makes the repositories there and keeps them, and measures nothing
//   npm run bench:codemod -- --checkout FOLDER  times `check` in that repository, such as Fuchsia's
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';

import { printMachine, printTable } from '../figures.js';
import { checkoutIn } from './checkout.js';
import { growth } from './growth.js';
import { packages } from './packages.js';
import type { Part } from './part.js';
import { search } from './search.js';

const { values, positionals: chosen } = parseArgs({
  options: { trees: { type: 'string' }, checkout: { type: 'string' } },
  allowPositionals: true,
});
const PARTS: Record<string, Part> =
  values.checkout === undefined ? { search, packages, growth } : { checkout: checkoutIn(values.checkout) };
const names = Object.entries(PARTS).flatMap(([name, { rows }]) => [name, ...Object.keys(rows)]);
const unknown = chosen.find((name) => !names.includes(name));
if (unknown !== undefined) {
  console.error(`No table or row is named ${unknown}. Choose from: ${names.join(', ')}.`);
  process.exit(2);
}
const isChosen = (name: string): boolean => chosen.length === 0 || chosen.includes(name);

const isMeasuring = values.trees === undefined;
const folder = resolve(values.trees ?? mkdtempSync(join(tmpdir(), 'zircon-stream-bench-')));
try {
  if (isMeasuring) printMachine();
  for (const [part, { header, rows }] of Object.entries(PARTS)) {
    const prepared = Object.entries(rows)
      .filter(([name]) => isChosen(part) || isChosen(name))
      .map(([name, prepare]) => prepare(join(folder, name)));
    if (isMeasuring && prepared.length > 0)
      printTable(
        header,
        prepared.flatMap((run) => run()),
      );
  }
} finally {
  if (isMeasuring) rmSync(folder, { recursive: true, force: true });
}
