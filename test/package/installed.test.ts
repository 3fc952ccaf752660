import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';

import { CHECKOUT, commitAll, differences, folder, git, read, snapshot, write } from '../support/trees.js';
import { freshClone, INSTALL_TIME_LIMIT, run } from './support.js';

const { devDependencies } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));

function migrateSampleWith(specifier: string): string {
  const root = folder();
  cpSync(join(CHECKOUT, 'fixtures/sample-vfs'), root, { recursive: true });
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`);
  run(root, 0, 'npm', 'install', specifier, ...tools);
  commitAll(root);
  const binary = join(root, 'node_modules/.bin/zircon-stream');
  const report = (command: string, exitCode: number) =>
    JSON.parse(run(root, exitCode, binary, command, '--format=json'));
  const expectTestsToPass = () => expect(run(root, 0, 'npm', 'test')).toMatch(/pass 6\b/);

  expectTestsToPass();
  expect(report('check', 1)).toMatchObject({ scannedFiles: 6, findings: [{}, {}] });
  expect(report('migrate', 0).findings).toMatchObject([
    { file: 'src/connection.ts', status: 'migrated', strategy: 'set-property' },
    { file: 'src/journal.ts', status: 'migrated', strategy: 'create-mode' },
  ]);
  expect(read(root, 'src/journal.ts')).toContain('(ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND, vmo, 0);');
  expect(read(root, 'src/connection.ts')).toContain('{\n    return this.#stream.writev(0, [data]);\n  }');
  expectTestsToPass();
  expect(report('check', 0).findings).toEqual([]);
  const migrated = git(root, 'diff');
  expect(report('migrate', 0).changedFiles).toEqual([]);
  expect(git(root, 'diff')).toBe(migrated);
  return root;
}

test(
  'installed from npm pack, it migrates the sample and leaves other writevs alone',
  { timeout: INSTALL_TIME_LIMIT },
  () => {
    // Packing builds, so it is done in a clone: other tests are running the checkout's own build.
    const clone = freshClone();
    expect(run(clone, 0, 'npm', 'start')).toMatch(/^\+.*ZX_STREAM_MODE_APPEND[^]*^migrated src\/journal.ts/m);
    expect(git(clone, 'status', '--porcelain')).toBe('');
    const [{ filename }] = JSON.parse(run(clone, 0, 'npm', 'pack', '--json', '--silent'));
    const root = migrateSampleWith(join(clone, filename));

    const viaRequire =
      "require('zircon-stream/codemod').check().then(({ scannedFiles }) => console.log(`${scannedFiles}`))";
    expect(run(root, 0, 'node', '-e', viaRequire)).toBe('6\n');
    expect(run(join(root, 'test'), 0, 'npm', '--prefix', clone, 'start', '--', 'check', '../src')).toContain(
      '5 files',
    );

    const thirdParty = folder({ 'package.json': '{}' });
    for (const name of ['memfs', '@jsonjoy.com/fs-node', 'readable-stream']) {
      cpSync(join(CHECKOUT, 'node_modules', name, 'lib'), join(thirdParty, name), { recursive: true });
    }
    const before = snapshot(thirdParty);
    expect(Object.values(before).filter((text) => /writev\(/.test(text)).length).toBeGreaterThan(2);
    const report = run(
      thirdParty,
      0,
      join(root, 'node_modules/.bin/zircon-stream'),
      'rollout',
      '--format=json',
    );
    expect(JSON.parse(report)).toMatchObject({ findings: [], errors: [] });
    expect(differences(before, snapshot(thirdParty))).toEqual([]);
  },
);

test('installed from a git URL, it migrates the sample', { timeout: INSTALL_TIME_LIMIT }, () => {
  migrateSampleWith(`git+${pathToFileURL(freshClone())}`);
});

test(
  'pnpm installs it from a git URL, once it is allowed to build it',
  { timeout: INSTALL_TIME_LIMIT },
  () => {
    const clone = freshClone();
    const url = `git+${pathToFileURL(clone)}#${git(clone, 'rev-parse', 'HEAD').trim()}`;
    const root = folder({ 'package.json': '{ "private": true }' });
    write(root, {
      'pnpm-workspace.yaml': `onlyBuiltDependencies: ['zircon-stream@${url}']`,
      'log.c': 'void note(zx_handle_t log) { zx_stream_writev(log, ZX_STREAM_APPEND, 0, 0, 0); }',
      'log.cjs': `const zx = require('zircon-stream/legacy');
      const log = zx.Stream.create(zx.ZX_STREAM_MODE_WRITE, zx.Vmo.create(1));
      console.log(String(log.writev(zx.ZX_STREAM_APPEND, [Buffer.from('abc')])));`,
    });
    run(root, 0, 'npx', '--yes', 'pnpm@10', 'add', '--store-dir', folder(), url);
    expect(run(root, 0, 'node', 'log.cjs')).toBe('3\n');
    const { findings } = JSON.parse(
      run(root, 1, 'node_modules/.bin/zircon-stream', 'check', '--format=json'),
    );
    expect(findings).toMatchObject([{ file: 'log.c' }, { file: 'log.cjs' }]);
  },
);
