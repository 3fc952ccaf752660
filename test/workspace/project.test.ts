import { execFileSync } from 'node:child_process';
import { renameSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';

import { UnreadableFileError } from '../../codemods/model/project.js';
import { openForSearch, openWorkspace } from '../../codemods/workspace/index.js';
import { nearestExisting } from '../../codemods/workspace/locating.js';
import { relativePath } from '../../codemods/workspace/paths.js';
import { MAX_SEARCHED_BYTES, MAX_SOURCE_BYTES } from '../../codemods/workspace/reading.js';
import { extentOf } from '../../codemods/workspace/root.js';
import { commitAll, folder, git, HOSTILE_NAMES, repository, write } from '../support/trees.js';

/** The project that encloses `path`, which need not exist, and the name that the path has in it. */
function openProject(path: string) {
  const { existing, rest } = nearestExisting(path);
  const project = openWorkspace(extentOf([existing]));
  return { project, file: relativePath(project.root, join(existing, rest)) };
}

const filesIn = (path: string) => openProject(path).project.files;

function setEnvironment(name: string, value: string) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

describe.each([
  ['in git', repository],
  ['outside git', folder],
])('listing %s', (_, make) => {
  test('leaves out what .gitignore names, and node_modules', () => {
    const root = make({
      '.gitignore': 'dist/\n*.gen.ts\n!kept.gen.ts\n',
      '.hidden/a.ts': '',
      'dist/a.js': '',
      'kept.gen.ts': '',
      'node_modules/p/index.js': '',
      'src/.gitignore': '/local.ts\n',
      'src/a.gen.ts': '',
      'src/local.ts': '',
      'src/node_modules/p/index.js': '',
    });
    write(root, { 'src/new.ts': '' });
    expect(filesIn(root)).toEqual([
      '.gitignore',
      '.hidden/a.ts',
      'kept.gen.ts',
      'src/.gitignore',
      'src/new.ts',
    ]);
  });

  test('takes any name for a file or a folder', () => {
    const files = HOSTILE_NAMES.flatMap((name) => [`${name}.ts`, `${name}/a.ts`]);
    const { project } = openProject(make(Object.fromEntries(files.map((file) => [file, file]))));
    expect(project.files).toEqual(files.sort());
    expect(files.map(project.read)).toEqual(files);
  });

  test('gives a linked file once, and survives loops, dead links and pipes', () => {
    const root = make({
      'src/real.ts': '',
      'alias.ts': { link: 'src/real.ts' },
      lib: { link: 'src' },
      'src/up': { link: '..' },
      'loop.ts': { link: 'loop.ts' },
      'dead.ts': { link: 'nowhere.ts' },
    });
    execFileSync('mkfifo', [join(root, 'pipe.ts')]);
    const { project } = openProject(root);
    expect(project.files).toEqual(['src/real.ts']);
    expect(['lib/up/alias.ts', 'loop.ts'].map(project.realPath)).toEqual(['src/real.ts', 'loop.ts']);
    expect(() => project.read('pipe.ts')).toThrow(UnreadableFileError);
  });
});

describe('listing in git', () => {
  test.each([0, 12_000])(
    'follows the disk where the index is out of date, with %i more files',
    async (count) => {
      const more = Array.from({ length: count }, (_, index) => `z/${index}`);
      const gone = ['deleted.ts', 'overlooked.ts', 'linked.ts', 'node_modules/a.js'];
      const files = [...gone, 'edited.ts', 'old/a.ts', ...more];
      const root = repository(Object.fromEntries(files.map((file) => [file, ''])));
      git(root, 'update-index', '--assume-unchanged', 'overlooked.ts');
      for (const file of gone.slice(0, -1)) rmSync(join(root, file));
      renameSync(join(root, 'old'), join(root, 'new'));
      write(root, { old: { link: 'new' }, 'linked.ts': { link: 'edited.ts' }, 'edited.ts': 'a' });
      const expected = ['edited.ts', 'new/a.ts', ...more.sort()];
      expect(filesIn(root)).toEqual(expected);
      expect((await openForSearch(extentOf([root]))).files).toEqual(expected);
    },
  );

  test('enters submodules and nested repositories', () => {
    const root = repository();
    git(root, '-c', 'protocol.file.allow=always', 'submodule', 'add', repository({ 'a.ts': '' }), 'sub');
    write(root, { 'nested/b.ts': '', 'nested/.gitignore': 'c.ts', 'nested/c.ts': '' });
    commitAll(join(root, 'nested'));
    expect(filesIn(root)).toEqual(['.gitmodules', 'nested/.gitignore', 'nested/b.ts', 'sub/a.ts']);
  });

  test('knows what a sparse checkout and an empty submodule leave out, but not what was deleted', () => {
    const origin = repository({ 'in/a.ts': '', 'in/deleted.ts': '', 'out/b\t.ts': '' });
    git(origin, '-c', 'protocol.file.allow=always', 'submodule', 'add', repository({ 'c.ts': '' }), 'in/sub');
    git(origin, 'commit', '--message', 'Add a submodule');
    expect(openProject(origin).project.absentFiles).toEqual([]);

    const root = folder();
    git(root, 'clone', origin, '.');
    git(root, 'sparse-checkout', 'set', '--sparse-index', 'in');
    rmSync(join(root, 'in/deleted.ts'));
    expect(openProject(root).project).toMatchObject({
      files: ['.gitmodules', 'in/a.ts'],
      absentFiles: ['in/sub/', 'out/b\t.ts'],
    });
  });

  test('works without the git program', () => {
    const root = repository({ '.gitignore': 'b.ts', 'a.ts': '', 'b.ts': '' });
    setEnvironment('PATH', '');
    expect(filesIn(root)).toEqual(['.gitignore', 'a.ts']);
  });

  test("is not misled by the variables of another repository's hook", () => {
    const root = repository({ 'a.ts': '' });
    const other = repository();
    write(other, { '.git/info/exclude': '*.ts' });
    setEnvironment('GIT_DIR', join(other, '.git'));
    expect(filesIn(root)).toEqual(['a.ts']);
  });
});

describe('the root', () => {
  const rootOf = (...path: string[]) => openProject(join(...path)).project.root;
  const packages = { 'packages/a/package.json': '{}', 'packages/a/src/a.ts': '' };

  test('is the git root', () => {
    const root = repository(packages);
    expect(rootOf(root, 'packages/a/src/a.ts')).toBe(root);
  });

  test('outside git is the nearest package, or the monorepo around it', () => {
    const root = folder({ ...packages, 'package.json': '{}' });
    expect(rootOf(root, 'packages/a/src')).toBe(join(root, 'packages/a'));
    write(root, { 'package.json': '{ "workspaces": ["packages/*"] }' });
    expect(rootOf(root, 'packages/a/src')).toBe(root);
  });

  test('is a package of its own where the repository around it ignores it', () => {
    const root = repository({ ...packages, '.gitignore': 'packages/' });
    expect(filesIn(join(root, 'packages/a'))).toEqual(['package.json', 'src/a.ts']);
  });

  test('of separate projects has only those in view', () => {
    const root = folder({ 'a/package.json': '{}', 'b/package.json': '{}', 'c/package.json': '{}' });
    const { files } = openWorkspace(extentOf([join(root, 'a'), join(root, 'b')]));
    expect(files).toEqual(['a/package.json', 'b/package.json']);
  });

  test('is found for a file that is not saved yet, through a link', () => {
    const root = repository();
    const alias = join(folder({ alias: { link: root } }), 'alias');
    expect(openProject(join(alias, 'new/a.ts'))).toMatchObject({ project: { root }, file: 'new/a.ts' });
  });
});

describe('reading', () => {
  test('reaches files that are not in view, and says why one cannot be read', () => {
    const { project } = openProject(folder({ 'node_modules/p/index.js': 'text' }));
    expect(project.read('node_modules/p/index.js')).toBe('text');
    expect(() => project.peek('missing.ts')).toThrow(new UnreadableFileError('no such file or directory'));
    expect(() => project.read('node_modules')).toThrow(new UnreadableFileError('it is not a file'));
  });

  test('searches a file that is too large to parse, up to a far higher limit', () => {
    const root = folder({ 'big.js': `${' '.repeat(MAX_SOURCE_BYTES)}end`, 'video.ts': 'G' });
    const { project } = openProject(root);
    expect(project.peek('big.js').slice(MAX_SOURCE_BYTES)).toBe('end');
    expect(() => project.read('big.js')).toThrow(/limit of 10 MiB/);
    for (const file of project.files) truncateSync(join(root, file), MAX_SEARCHED_BYTES + 1);
    expect(() => project.peek('big.js')).toThrow(/limit of 256 MiB/);
    expect(project.peek('video.ts')).toBe('');
  });
});
