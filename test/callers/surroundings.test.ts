import { expect, test } from 'vitest';

import { outcomeOf, plan } from './migrate.js';

const outcomesOf = (files: Record<string, string>): string[] =>
  plan(new Map(Object.entries({ 'package.json': '{ "private": true }', ...files }))).findings.map(outcomeOf);

const opening = (specifier: string): string => `import * as zx from '${specifier}';
const stream = zx.Stream.create(zx.ZX_STREAM_MODE_WRITE, zx.Vmo.create(16));
const add = () => stream.writev(1, []);
`;

const IMPORT_MAP = '{ "imports": { "zx": "npm:zircon-stream@0.2/transition" } }';

test.each([
  ['deno.jsonc', `// Our names\n${IMPORT_MAP}`, ['create-mode']],
  ['app/deno.json', IMPORT_MAP, ['create-mode']],
  ['other/deno.json', IMPORT_MAP, []],
])('the import map %s holds for the files below it', (file, text, outcomes) => {
  expect(outcomesOf({ [file]: text, 'app/main.js': opening('zx') })).toEqual(outcomes);
});

test.each([
  ['<button on:click={add}>Add to the stream: {count}</button>', 'create-mode'],
  ['<button on:click={add}>{report(stream)}</button>', 'scoped'],
])('the markup %s gives %s', (markup, outcome) => {
  const component = `<script>\n${opening('zircon-stream/transition')}</script>\n${markup}\n`;
  expect(outcomesOf({ 'Log.svelte': component })).toEqual([outcome]);
});
