import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { format } from 'prettier';
import { describe, expect, test } from 'vitest';

import { check, migrate, rollout } from '../../codemods/index.js';
import { applyEdits } from '../../codemods/model/edits.js';
import { layoutEdits } from '../../codemods/workspace/layout.js';
import { zirconStream } from '../support/binary.js';
import { app, caller } from '../support/callers.js';
import { shell } from '../support/installing.js';
import { CHECKOUT, commitAll, folder, git, read, repository, type Tree, write } from '../support/trees.js';

const pretty = (text: string) => format(text, { parser: 'babel', singleQuote: true });
const withPrettier = (tree: Tree) =>
  app({
    '.gitignore': 'node_modules\n',
    '.prettierrc': '{ "singleQuote": true }\n',
    'node_modules/prettier': { link: join(CHECKOUT, 'node_modules/prettier') },
    ...tree,
  });

describe('Prettier', () => {
  test('has formatted each change before it is verified and committed', async () => {
    const cwd = repository(withPrettier({ 'a.js': await pretty(caller()) }));
    const verify = `"${process.execPath}" node_modules/prettier/bin/prettier.cjs --check a.js`;
    expect(await rollout({ cwd, commit: true, verify })).toMatchObject({ exitCode: 0, warnings: [] });
    expect(git(cwd, 'show', 'HEAD:a.js')).toBe(await pretty(caller(3)));
  });

  test("shapes a dry run's diff", async () => {
    const cwd = repository(withPrettier({ 'a.js': await pretty(caller()) }));
    execFileSync('git', ['apply'], { cwd, input: (await migrate({ cwd, dryRun: true })).diff });
    expect(read(cwd, 'a.js')).toBe(await pretty(caller(2)));
  });

  test('wraps only the edited lines of a file that was not clean', async () => {
    const untidy = (text: string) => `${text.replace('(vmo, line)', '( vmo,line )')}let   x=[1,2] ;\n`;
    const cwd = folder(withPrettier({ 'a.js': untidy(await pretty(caller())) }));
    await migrate({ cwd });
    expect(read(cwd, 'a.js')).toBe(untidy(await pretty(caller(2))));
  });

  test('is set up by a script that runs it', async () => {
    const cwd = folder({
      'package.json': '{ "private": true, "scripts": { "lint": "prettier --check ." } }',
      'node_modules/prettier': { link: join(CHECKOUT, 'node_modules/prettier') },
      'a.js': await format(caller(), { parser: 'babel' }),
    });
    await migrate({ cwd });
    expect(read(cwd, 'a.js')).toBe(await format(caller(2), { parser: 'babel' }));
  });

  test('keeps to .prettierignore', async () => {
    const cwd = folder(withPrettier({ '.prettierignore': 'old/\n', 'old/a.js': caller() }));
    expect((await migrate({ cwd })).warnings).toEqual([]);
    expect(read(cwd, 'old/a.js')).toBe(caller(2));
  });

  test('is not run by check or with --no-formatter, and cannot print into the report', async () => {
    const config = "console.log('hello'); require('fs').writeFileSync(`${__dirname}/ran`, '');";
    const cwd = folder(withPrettier({ 'src/prettier.config.cjs': config, 'src/a.js': caller() }));
    await check({ cwd });
    zirconStream(cwd, ['migrate', '--dry-run', '--no-formatter']);
    expect(existsSync(join(cwd, 'src/ran'))).toBe(false);
    expect(JSON.parse(zirconStream(cwd, ['migrate', '--format=json']).stdout).exitCode).toBe(0);
    expect(existsSync(join(cwd, 'src/ran'))).toBe(true);
  });

  test.each([
    [
      'is missing',
      { 'package.json': '{ "private": true, "devDependencies": { "prettier": "3" } }' },
      /Prettier, which is not installed/,
    ],
    [
      'has a broken config',
      withPrettier({ '.prettierrc': '{ "plugins": ["gone"] }' }),
      /Prettier could not format a\.js: .*gone/,
    ],
  ])('is named in a warning if it %s', async (_, tree, warning) => {
    const cwd = folder({ ...tree, 'a.js': caller() });
    expect(await migrate({ cwd })).toMatchObject({ exitCode: 0, warnings: [expect.stringMatching(warning)] });
    expect(read(cwd, 'a.js')).toBe(caller(2));
  });
});

/** The project passes `verify` before and after a rollout, and would not without its formatter. */
async function expectToStayClean(cwd: string, tidy: string, verify: string) {
  expect(shell(cwd, `${tidy} && ${verify}`)).toMatchObject({ status: 0 });
  commitAll(cwd);
  expect((await rollout({ cwd, formatter: false })).exitCode).toBe(0);
  expect(shell(cwd, verify).status).toBe(1);
  git(cwd, 'checkout', '.');
  expect(await rollout({ cwd })).toMatchObject({ exitCode: 0, warnings: [] });
  expect(shell(cwd, verify)).toMatchObject({ status: 0 });
}

test('Biome stays content, with its imports sorted, beside a Prettier that ignores the file', async () => {
  const cwd = folder(
    app({ 'biome.json': '{}', 'a.js': `import { z } from 'zircon-stream-extras';\n${caller()}z();\n` }),
  );
  expect(shell(cwd, 'npm install --prefer-offline --no-audit --no-save @biomejs/biome@2')).toMatchObject({
    status: 0,
  });
  write(cwd, withPrettier({ '.prettierignore': '*.js\n' }));
  const biome = 'node_modules/.bin/biome';
  await expectToStayClean(cwd, `${biome} check --write a.js`, `${biome} ci a.js`);
});

test('clang-format stays content', async () => {
  const source = `#include <zircon/syscalls.h>

void Append(zx_handle_t backing_vmo, const zx_iovec_t* record) {
  zx_handle_t stream;
  zx_status_t status = zx_stream_create(ZX_STREAM_MODE_WRITE, backing_vmo, 0, &stream);
  if (status != ZX_OK) return;
  zx_stream_writev(stream, ZX_STREAM_APPEND, record, 1, nullptr);
  zx_handle_close(stream);
}
`;
  const cwd = folder({ '.clang-format': 'BasedOnStyle: Google\n', 'src/log.cc': source });
  await expectToStayClean(cwd, 'clang-format -i src/log.cc', 'clang-format --dry-run --Werror src/log.cc');
});

test("rustfmt stays content, in the workspace's edition", async () => {
  const cwd = folder({
    'Cargo.toml': '[workspace.package]\nedition = "2021"\n',
    'rustfmt.toml': 'max_width = 90\n',
    'log/Cargo.toml': '[package]\nedition.workspace = true\n',
    'log/src/lib.rs': `pub async fn idle() {}

pub fn append(vmo: &zx::Vmo, record: &[u8]) -> Result<usize, zx::Status> {
    let stream = zx::Stream::create(zx::StreamOptions::MODE_WRITE, vmo, 0)?;
    stream.write(zx::StreamWriteOptions::APPEND, record)
}
`,
  });
  const rustfmt = 'rustfmt --edition 2021 log/src/lib.rs';
  await expectToStayClean(cwd, rustfmt, `${rustfmt} --check`);
});

test('layout edits turn any text into any other', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '}', ' ', '\n', '\n'), maxLength: 30 });
  fc.assert(
    fc.property(text, text, (before, after) => {
      expect(applyEdits(before, layoutEdits(before, after))).toBe(after);
    }),
    { seed: 156, numRuns: 3000 },
  );
});
