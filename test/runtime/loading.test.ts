import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

import { runInNewProcess } from './support.js';

const DIST = resolve(import.meta.dirname, '../../dist/runtime');

/** Every module that importing `entry` loads: files relative to the runtime, and packages by name. */
function loadedBy(entry: string): string[] {
  const loaded = new Set([entry]);
  for (const file of loaded) {
    if (!file.endsWith('.js')) continue;
    for (const { fileName } of ts.preProcessFile(readFileSync(join(DIST, file), 'utf8')).importedFiles) {
      loaded.add(fileName.startsWith('.') ? relative(DIST, join(DIST, dirname(file), fileName)) : fileName);
    }
  }
  return [...loaded];
}

test("the runtime loads no package, and Node's streams only for the adapters", () => {
  const own = readdirSync(DIST, { recursive: true });
  const foreign = (entry: string) => loadedBy(entry).filter((file) => !own.includes(file));
  expect(['index.js', 'transition.js', 'legacy.js', 'fdio.js'].flatMap(foreign)).toEqual([]);
  expect(foreign('node.js')).toEqual(['node:stream', 'node:timers']);
});

test('the main entry loads nothing of the older ones', () => {
  const older = ['legacy.js', 'transition.js', 'kernel/handles/append-option.js'];
  expect(loadedBy('index.js').filter((file) => older.includes(file))).toEqual([]);
  expect(loadedBy('legacy.js')).toContain('kernel/handles/append-option.js');
});

test('require() gives the same modules as import', () => {
  const same = runInNewProcess(`
    import { createRequire } from 'node:module';
    const require = createRequire(process.cwd() + '/');
    const names = ['', '/transition', '/legacy', '/fdio', '/node'].map((entry) => 'zircon-stream' + entry);
    const required = names.map((name) => require(name));
    const imported = await Promise.all(names.map((name) => import(name)));
    console.log(JSON.stringify(required.map((module, index) => module === imported[index])));`);
  expect(same).toEqual([true, true, true, true, true]);
});
