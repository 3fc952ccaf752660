import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';

const ROOT = resolve(import.meta.dirname, '../..');
const page = readFileSync(join(ROOT, 'docs/runtime.md'), 'utf8');
const examplesIn = (text: string) => [...text.matchAll(/^```js\n(.*?)^```/gms)].map((match) => match[1]!);
const examples = [page, readFileSync(join(ROOT, 'README.md'), 'utf8')].flatMap(examplesIn);

const project = mkdtempSync(join(tmpdir(), 'runtime-docs-'));
writeFileSync(join(project, 'package.json'), '{}');
mkdirSync(join(project, 'node_modules'));
symlinkSync(ROOT, join(project, 'node_modules/zircon-stream'), 'junction');
afterAll(() => rmSync(project, { recursive: true }));

test('every block of code is an example', () => {
  expect(page.match(/^```/gm)).toHaveLength(2 * examplesIn(page).length);
});

test.each([...examples.entries()])('example %i prints what it says', async (index, source) => {
  const file = join(project, `${index}.mjs`);
  writeFileSync(file, source);
  const env = { ...process.env, FORCE_COLOR: '0' };
  const { stdout } = await promisify(execFile)(process.execPath, [file], { env });
  expect(stdout.trimEnd().split('\n')).toEqual([...source.matchAll(/\/\/ → (.*)/g)].map((match) => match[1]));
});

test('every export, and every member of one, has a doc comment', () => {
  const entries = ['index', 'transition', 'legacy', 'fdio', 'node'].map((name) =>
    join(ROOT, `dist/runtime/${name}.d.ts`),
  );
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const symbols = entries
    .flatMap((entry) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!),
    )
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .flatMap((symbol) => [symbol, ...(symbol.members?.values() ?? []), ...(symbol.exports?.values() ?? [])])
    .filter(({ name }) => !['prototype', '__constructor', '#private'].includes(name));
  expect(symbols.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['appendMode', 'attach', 'O_APPEND']),
  );
  const bare = symbols.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  expect(bare.map(({ name }) => name)).toEqual([]);

  const options = symbols.filter(({ name }) => name === 'ZX_STREAM_APPEND');
  expect(options.map((option) => option.getJsDocTags().map(({ name }) => name))).toEqual([
    ['deprecated'],
    [],
  ]);
});
