import { join } from 'node:path';

import { ESLint, Linter, RuleTester } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, test } from 'vitest';

import { zirconStream } from '../support/binary.js';
import { copyOfFixture, install, shell, testScriptOf } from '../support/installing.js';
import { CHECKOUT, folder, read, write } from '../support/trees.js';
import { eslintIn, plugin, RULE } from './support.js';

const MANIFEST = '{ "private": true, "type": "module" }';
const LOG = `import { Stream, ZX_STREAM_APPEND } from 'zircon-stream/legacy';
export function log(vmo) {
  Stream.create(2, vmo).writev(ZX_STREAM_APPEND, []);
}
`;
const MIGRATED_LOG = `import { Stream, ZX_STREAM_MODE_APPEND } from 'zircon-stream/transition';
export function log(vmo) {
  Stream.create(2 | ZX_STREAM_MODE_APPEND, vmo).writev(0, []);
}
`;

async function lint(cwd: string, file: string, text = read(cwd, file), modules: string[] = []) {
  const [result] = await eslintIn(cwd, { modules }).lintText(text, { filePath: file });
  return result!.messages;
}

const fixAlone = (text: string) => new Linter().verifyAndFix(text, [plugin.configs.recommended]);

describe('with no project on disk', () => {
  const stored = (text: string) => `\ufeff#!/usr/bin/env node\n// 😀\n${text}`.replaceAll('\n', '\r\n');
  const typed = (text: string) => text.replace('(vmo)', '(vmo: never)').replace('[]', '<never>[]');
  RuleTester.describe = describe;
  RuleTester.it = test;
  new RuleTester().run('no-append-option', plugin.rules['no-append-option'], {
    valid: [
      MIGRATED_LOG,
      LOG.replace('  Stream', '  // zircon-stream-ignore-next-line: later\n  Stream'),
      `import { writev } from 'node:fs'; writev(1, [], () => {}); // ZX_STREAM_APPEND`,
    ],
    invalid: [
      {
        code: LOG,
        output: MIGRATED_LOG,
        errors: [{ messageId: 'fixable', line: 3, column: 32, endColumn: 48 }],
      },
      {
        code: stored(LOG),
        output: stored(MIGRATED_LOG),
        errors: [{ messageId: 'fixable', line: 5, column: 32 }],
      },
      {
        code: typed(LOG),
        languageOptions: { parser: tseslint.parser },
        output: typed(MIGRATED_LOG),
        errors: [{ messageId: 'fixable' }],
      },
      {
        code: LOG.replace('zircon-stream/legacy', '@acme/zx'),
        options: [{ modules: ['@acme/zx'] }],
        output: MIGRATED_LOG.replace('zircon-stream/transition', '@acme/zx'),
        errors: [{ messageId: 'fixable' }],
      },
      { code: LOG.replace('zircon-stream/legacy', '@acme/zx'), errors: [{ messageId: 'manual' }] },
    ],
  });

  test('one pass fixes any number of uses', () => {
    const { messages, output } = fixAlone(LOG.replace(/ {2}Stream.*\n/, (line) => line.repeat(30)));
    expect(messages).toEqual([]);
    expect(output).toBe(MIGRATED_LOG.replace(/ {2}Stream.*\n/, (line) => line.repeat(30)));
  });

  test.each([
    `// eslint-disable-next-line ${RULE} -- later\nUSE`,
    `USE // eslint-disable-line`,
    `/* eslint-disable ${RULE} */ USE /* eslint-enable */`,
  ])('the fix leaves out a use under %j', (layout) => {
    const disabled = layout.replace('USE', 'Stream.create(3, vmo).writev(ZX_STREAM_APPEND, []);');
    const { messages, output } = fixAlone(LOG.replace('  Stream', `${disabled}\n  Stream`));
    expect(messages).toEqual([]);
    expect(output).toContain(disabled);
    expect(output).toContain('Stream.create(2 | ZX_STREAM_MODE_APPEND, vmo).writev(0, []);');
  });
});

describe('in a project', () => {
  const project = {
    'package.json': MANIFEST,
    'constants.js': `import * as zx from 'zircon-stream/legacy';\nexport const AT_END = zx.ZX_STREAM_APPEND;\n`,
    'log.js': '',
  };
  const throughConstant = `import { Stream } from 'zircon-stream/legacy';
import { AT_END } from './constants.js';
export const log = (vmo) => Stream.create(2, vmo).writev(AT_END, []);\n`;

  test.each(['log.js', 'never-saved.js'])('unsaved text of %s is read with the other files', async (file) => {
    const root = folder(project);
    expect(await lint(root, file, throughConstant)).toMatchObject([{ line: 3, messageId: 'fixable' }]);
    expect(await lint(root, file, MIGRATED_LOG)).toEqual([]);
  });

  test('text with no name is judged alone', async () => {
    const [result] = await eslintIn(folder(project), { fix: true }).lintText(LOG);
    expect(result!.output).toBe(MIGRATED_LOG);
  });

  test.each(['', '#!/usr/bin/env node\n'])(
    'a script with no extension, starting %j, is fixed',
    async (start) => {
      const cwd = folder({ ...project, 'bin/log': start + LOG });
      const overrideConfig = { ...plugin.configs.recommended, files: ['bin/log'] };
      const eslint = new ESLint({ cwd, fix: true, overrideConfigFile: true, overrideConfig });
      expect(await eslint.lintFiles('bin/log')).toMatchObject([{ output: start + MIGRATED_LOG }]);
    },
  );

  test('a file that git ignores is judged alone', async () => {
    const root = folder({ ...project, '.gitignore': 'out.js', 'out.js': LOG });
    expect(await lint(root, 'out.js')).toMatchObject([{ line: 3, messageId: 'fixable' }]);
  });

  test('a use is found in a file that names neither the option nor writev', async () => {
    const root = folder({
      'package.json': MANIFEST,
      'zx.js': `export { ZX_STREAM_APPEND as AT_END, zx_stream_writev as put } from 'zircon-stream/legacy';`,
      'log.js': `import { AT_END, put } from './zx.js';\nput(globalThis.stream, AT_END, []);\n`,
    });
    expect(await lint(root, 'log.js')).toMatchObject([{ line: 2, column: 24 }]);
  });

  test('a use is found where the method has a computed name', async () => {
    const root = folder({
      ...project,
      'names.js': `export const PUT = 'writev';`,
      'open.js': `import { Stream } from 'zircon-stream/legacy';\nexport const open = (vmo) => Stream.create(2, vmo);`,
      'log.js': `import { AT_END } from './constants.js';
import { PUT } from './names.js';
import { open } from './open.js';
open(globalThis.vmo)[PUT](AT_END, []);\n`,
    });
    expect(await lint(root, 'log.js')).toMatchObject([{ line: 4, column: 27 }]);
  });

  test('modules takes paths from the current folder', async () => {
    const root = folder({
      'package.json': MANIFEST,
      'app/zx.js': `export * from 'native-zx';`,
      'app/src/log.js': LOG.replace('zircon-stream/legacy', '../zx.js'),
    });
    const cwd = join(root, 'app');
    expect(await lint(cwd, 'src/log.js')).toMatchObject([{ messageId: 'manual' }]);
    expect(await lint(cwd, 'src/log.js', undefined, ['./zx.js'])).toMatchObject([{ messageId: 'fixable' }]);
  });

  test('only the use whose rewrite lies in the file is fixed', async () => {
    const root = folder({
      'package.json': MANIFEST,
      'open.js': `import { Stream } from 'zircon-stream/legacy';\nexport const open = (vmo) => Stream.create(2, vmo);`,
      'log.js': `import { open } from './open.js';\n${LOG}open(globalThis.vmo).writev(ZX_STREAM_APPEND, []);\n`,
    });
    const [local, spread] = await lint(root, 'log.js');
    expect(local!.fix!.text).toContain('2 | ZX_STREAM_MODE_APPEND');
    expect(spread!.fix).toBeUndefined();
    expect(spread!.message).toContain('npx zircon-stream migrate');
  });

  test.each([0, 1100])(
    'with %i more files, a fix follows each change to the others at once',
    async (count) => {
      const root = folder({
        ...Object.fromEntries(Array.from({ length: count }, (_, index) => [`more/${index}.js`, ''])),
        'package.json': MANIFEST,
        'log.js': `import { Stream, ZX_STREAM_APPEND } from 'zircon-stream/legacy';
export const log = Stream.create(2, globalThis.vmo);
log.writev(ZX_STREAM_APPEND, []);\n`,
      });
      const fix = async () => (await lint(root, 'log.js'))[0]!.fix?.text;
      expect(await fix()).toContain('ZX_STREAM_MODE_APPEND');
      write(root, { 'new/user.js': `import { log } from '../log.js';\nlog.writev(0, []);` });
      expect(await fix()).toContain('writevAppending');
      write(root, { 'new/user.js': `import { log } from '../log.js';\nlog.writev(0, [log.share()]);` });
      expect(await fix()).toBeUndefined();
    },
  );

  test('--fix on sample-vfs gives what migrate gives, and its tests still pass', async () => {
    const root = install(copyOfFixture('sample-vfs'));
    const results = await eslintIn(root, { fix: true }).lintFiles('.');
    expect(results.flatMap(({ messages }) => messages)).toEqual([]);
    await ESLint.outputFixes(results);

    const migrated = copyOfFixture('sample-vfs');
    zirconStream(migrated, ['migrate']);
    for (const file of ['src/connection.ts', 'src/journal.ts'])
      expect(read(root, file)).toBe(read(migrated, file));
    const { status, output } = shell(root, testScriptOf(root));
    expect(status, output).toBe(0);
  });
});

describe('as installed', () => {
  const [, section] = read(CHECKOUT, 'docs/lint.md').split('## ESLint');
  const [plain, withTypeScript] = [...section!.matchAll(/```js\n([^]*?)```/g)].map(([, code]) => code!);

  test('the recipe for TypeScript lints TypeScript', () => {
    const root = install(
      folder({
        'node_modules/typescript-eslint': { link: join(CHECKOUT, 'node_modules/typescript-eslint') },
        'eslint.config.mjs': withTypeScript!,
        'log.ts': LOG.replace('(vmo)', '(vmo: never)').replace('zircon-stream/legacy', '@acme/zx'),
      }),
    );
    expect(shell(root, 'eslint').output).toMatch(/3:32 +error .*\(create-mode\)/);
  });

  test.each([
    ['eslint.config.mjs', plain!],
    [
      'eslint.config.cjs',
      `const plugin = require('zircon-stream/eslint');
      module.exports = [plugin.configs.recommended, { plugins: { 'zircon-stream': plugin } }];`,
    ],
  ])('the eslint binary loads it from %s', (name, config) => {
    const root = install(folder({ 'package.json': MANIFEST, [name]: config, 'log.js': LOG }));
    const { status, output } = shell(root, 'eslint');
    expect(output).toMatch(/3:32 +error .* zircon-stream\/no-append-option/);
    expect(status).toBe(1);
    expect(shell(root, 'eslint --fix')).toEqual({ status: 0, output: '' });
    expect(read(root, 'log.js')).toBe(MIGRATED_LOG);
  });

  test('a project with no use never loads the compiler', () => {
    const config = `const plugin = require('zircon-stream/eslint');
      process.on('exit', () => console.log(Object.keys(require.cache).some((path) => path.includes('ts-morph'))));
      module.exports = [plugin.configs.recommended];`;
    const root = install(
      folder({ 'package.json': MANIFEST, 'eslint.config.cjs': config, 'log.js': MIGRATED_LOG }),
    );
    expect(shell(root, 'eslint').output).toBe('false\n');
    write(root, { 'log.js': LOG });
    expect(shell(root, 'eslint').output).toMatch(/true\n$/);
  });

  test("its declarations import nothing, and fit ESLint's own", () => {
    expect(read(CHECKOUT, 'dist/codemods/eslint.d.ts')).not.toMatch(/\bimport\b|\bfrom\b|<reference/);
    const root = install(
      folder({
        'node_modules/eslint': { link: join(CHECKOUT, 'node_modules/eslint') },
        'config.mts': `import { defineConfig } from 'eslint/config';
          import plugin from 'zircon-stream/eslint';
          export default defineConfig(plugin.configs.recommended, { plugins: { 'zircon-stream': plugin } });`,
      }),
    );
    const command = 'tsc --noEmit --strict --skipLibCheck --module nodenext config.mts';
    expect(shell(root, command)).toEqual({ status: 0, output: '' });
  });
});

test('a generated file is reported, and not fixed', () => {
  const text = `// @generated\n${LOG}`;
  expect(fixAlone(text)).toMatchObject({ output: text, messages: [{ messageId: 'migrate' }] });
});
