import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';

import { check, migrate, type MigrateOptions } from '../../codemods/index.js';
import { MAX_SOURCE_BYTES } from '../../codemods/workspace/reading.js';
import { statuses } from '../support/binary.js';
import { app, BROKEN, caller } from '../support/callers.js';
import { differences, folder, git, read, repository, snapshot, type Tree, write } from '../support/trees.js';

/** Migrates, and checks that exactly the `changed` files differ and that each has the expected bytes and its mode. */
async function expectMigration(root: string, changed: string[], options: MigrateOptions = {}) {
  const before = snapshot(root);
  const report = await migrate({ cwd: root, ...options });
  const migrated = Buffer.from(caller(2)).toString('latin1');
  const expected = changed.map((file) => [file, `${before[file]!.split(' ')[0]} ${migrated}`]);
  expect(snapshot(root)).toEqual({ ...before, ...Object.fromEntries(expected) });
  return report;
}

test.each<[string, Tree]>([
  ['no tsconfig', {}],
  [
    'a tsconfig with comments',
    { 'tsconfig.json': '// Mine.\n{ "compilerOptions": { /* é */ "strict": true, }, }' },
  ],
  ['a tsconfig with a missing base', { 'tsconfig.json': '{ "extends": "@missing/tsconfig" }' }],
  ['a file outside every tsconfig', { 'tsconfig.json': '{ "include": ["other"] }' }],
  ['a file inside two', { 'tsconfig.json': '{ "include": ["src"] }', 'src/tsconfig.json': '{}' }],
  ['a monorepo', { 'package.json': '{ "workspaces": ["src"] }', 'src/package.json': '{ "name": "a" }' }],
  [
    'import cycles',
    { 'x.ts': "export * from './y.js';", 'y.ts': "export * from './x.js'; import './src/a.js';" },
  ],
  ['a broken file that cannot matter', { 'broken.ts': 'const = ;' }],
  ['a binary file', { 'video.ts': Buffer.from(`G@\0\x10\xff${caller()}`, 'latin1') }],
  ['a huge file with no use', { 'huge.js': ' '.repeat(MAX_SOURCE_BYTES + 1) }],
  ['ignored files', { '.gitignore': 'dist', 'dist/a.js': caller(), 'node_modules/p/a.js': caller() }],
  ['links', { 'alias.ts': { link: 'src/a.ts' }, 'src/up': { link: '..' }, 'dead.ts': { link: 'no.ts' } }],
])('a tree with %s', async (_, tree) => {
  const report = await expectMigration(folder(app({ 'src/a.ts': caller(), ...tree })), ['src/a.ts']);
  expect(statuses(report)).toEqual(['src/a.ts migrated']);
  expect(report).toMatchObject({ exitCode: 0, changedFiles: ['src/a.ts'] });
});

test('file modes are kept', async () => {
  const root = folder(app({ 'a.js': caller(), 'b.js': caller() }));
  chmodSync(join(root, 'a.js'), 0o775);
  chmodSync(join(root, 'b.js'), 0o600);
  await expectMigration(root, ['a.js', 'b.js']);
});

test.each([
  ['does not parse', BROKEN, { line: 7 }],
  ['is too large', caller() + ' '.repeat(MAX_SOURCE_BYTES), { message: expect.stringContaining('10 MiB') }],
  ['is nested too deeply', `${caller()}x = ${'('.repeat(50_000)}1${')'.repeat(50_000)};`, {}],
])(
  'a file that may hold a use and %s is named and left, and the rest is migrated',
  async (_, text, error) => {
    const report = await expectMigration(folder(app({ 'a.js': caller(), 'bad.js': text })), ['a.js']);
    expect(report).toMatchObject({ exitCode: 2, errors: [{ file: 'bad.js', ...error }] });
  },
);

describe('paths', () => {
  const TREE = app({ 'src/a.js': caller(), 'src/[id]/b.test.js': caller(), 'src-old/c.js': caller() });

  test('limit what is edited and reported, and are relative to the current folder', async () => {
    const root = folder({ ...TREE, 'elsewhere.js': BROKEN });
    const options = { cwd: join(root, 'src-old'), paths: ['../src', '../src/a.js'] };
    const report = await expectMigration(root, ['src/a.js', 'src/[id]/b.test.js'], options);
    expect(statuses(report)).toEqual(['../src/[id]/b.test.js migrated', '../src/a.js migrated']);
    expect(report).toMatchObject({ exitCode: 0, scannedFiles: 2 });
  });

  test.each(['src/[id]', './src/[id]/', '[id]', '*.test.js', '**/*.test.js', 'src/*/**', '$ROOT/src/[id]'])(
    'are left out by --ignore %s',
    async (pattern) => {
      const root = folder(TREE);
      await expectMigration(root, ['src/a.js', 'src-old/c.js'], { ignore: [pattern.replace('$ROOT', root)] });
    },
  );

  test('--ignore does not match the folders above the current one', async () => {
    const root = folder(TREE);
    await expectMigration(root, ['src/[id]/b.test.js'], { cwd: join(root, 'src/[id]'), ignore: 'src' });
  });

  test('that git ignores get a warning', async () => {
    const root = repository({ ...TREE, '.gitignore': 'src-old' });
    const report = await expectMigration(root, [], { paths: ['src-old/c.js'] });
    expect(report.warnings).toEqual([expect.stringContaining('src-old/c.js')]);
  });

  test('under node_modules are not edited even when named', async () => {
    const root = folder(app({ 'node_modules/p/package.json': '{}', 'node_modules/p/a.js': caller() }));
    const report = await expectMigration(root, [], { paths: ['node_modules/p'] });
    expect(report.warnings).toEqual([expect.stringContaining('node_modules/p')]);
  });

  test('that are links stand for their targets', async () => {
    const root = folder({ ...TREE, 'alias.js': { link: 'src/a.js' } });
    await expectMigration(root, ['src/a.js'], { paths: ['alias.js', 'src/a.js'] });
  });

  test('that hold a link to the outside report its target and leave it alone', async () => {
    const outside = folder({ 'a.js': caller() });
    const root = repository(app({ 'a.js': { link: join(outside, 'a.js') }, lib: { link: outside } }));
    const report = await expectMigration(root, []);
    expect(report.findings).toMatchObject([{ file: 'a.js', status: 'manual', reason: 'outside-paths' }]);
    expect(report.warnings).toEqual([expect.stringContaining('lib links to a folder outside')]);
    expect(read(outside, 'a.js')).toBe(caller());
  });

  test('to a module of your own are taken from the current folder', async () => {
    const root = folder(
      app({
        'src/zx.js':
          "export const { Stream, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE } = process.binding('zx');\n",
        'src/a.js': caller().replace('zircon-stream/legacy', './zx.js'),
      }),
    );
    const { findings } = await check({ cwd: join(root, 'src'), paths: ['a.js'], module: ['./zx.js'] });
    expect(findings).toMatchObject([{ file: 'a.js', line: 5, status: 'fixable' }]);
  });
});

describe('uncommitted changes', () => {
  const TREE = app({ 'a.js': caller(), 'b.js': `${caller()}// Old.\n`, 'notes.txt': '' });

  test.each([
    ['unstaged', (root: string) => write(root, { 'b.js': caller() })],
    ['staged', (root: string) => (write(root, { 'b.js': caller() }), git(root, 'add', 'b.js'))],
    ['untracked', (root: string) => (write(root, { 'b.js': caller() }), git(root, 'rm', '--cached', 'b.js'))],
  ])('that are %s refuse the whole run, unless allowed', async (_, dirty) => {
    const root = repository(TREE);
    dirty(root);
    const refused = await expectMigration(root, []);
    expect(refused).toMatchObject({ exitCode: 2, errors: [{ file: 'b.js' }], failure: { kind: 'dirty' } });
    expect((await expectMigration(root, [], { dryRun: true })).exitCode).toBe(0);
    await expectMigration(root, ['a.js', 'b.js'], { allowDirty: true });
  });

  test('in a file that the run would not change do not matter', async () => {
    const root = repository(app({ 'a.js': caller(), 'notes.txt': '' }));
    write(root, { 'notes.txt': 'new' });
    await expectMigration(root, ['a.js']);
  });

  test('are seen inside a submodule, which one commit cannot cover', async () => {
    const root = repository(app({}));
    git(
      root,
      '-c',
      'protocol.file.allow=always',
      'submodule',
      'add',
      repository({ 'a.js': caller() }),
      'sub',
    );
    const before = snapshot(root);
    expect((await migrate({ cwd: root, commit: true })).failure?.kind).toBe('commit');
    write(root, { 'sub/b.js': caller() });
    expect((await migrate({ cwd: root })).errors).toMatchObject([{ file: 'sub/b.js' }]);
    expect(differences(before, snapshot(root))).toEqual(['sub/b.js']);
  });
});
