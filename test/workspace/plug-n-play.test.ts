import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { expect, test } from 'vitest';

import { app, caller } from '../support/callers.js';
import { CHECKOUT, folder, read } from '../support/trees.js';

test(
  "under Yarn's Plug'n'Play, a rollout works and the runtime loads once",
  { timeout: 600_000 },
  async () => {
    const tools = folder({ 'package.json': '{}' });
    const inTools = (command: string, ...args: string[]) =>
      execFileSync(command, args, { cwd: tools, encoding: 'utf8' }).trim();
    inTools('npm', 'install', '--prefer-offline', '--no-audit', '@yarnpkg/cli-dist@4');
    // Packing with npm would rebuild the files that other tests are running.
    for (const part of ['package.json', 'dist']) {
      cpSync(join(CHECKOUT, part), join(tools, 'package', part), { recursive: true });
    }
    inTools('tar', '-czf', 'package.tgz', 'package');

    const pretty = (text: string) => format(text, { parser: 'babel' });
    const cwd = folder(
      app({
        'yarn.lock': '',
        '.gitignore': 'ignored.js\n',
        'ignored.js': caller(),
        'a.js': await pretty(caller()),
        'a.c': 'void f(zx_handle_t s) { zx_stream_writev(s, ZX_STREAM_APPEND, 0, 1, 0); }\n',
      }),
    );
    const env = {
      ...process.env,
      YARN_ENABLE_TELEMETRY: '0',
      YARN_GLOBAL_FOLDER: join(tools, 'yarn'),
      YARN_NPM_REGISTRY_SERVER: inTools('npm', 'config', 'get', 'registry'),
    };
    const yarn = (...args: string[]) =>
      execFileSync(join(tools, 'node_modules/.bin/yarn'), args, { cwd, env, encoding: 'utf8' });
    yarn('add', `zircon-stream@${join(tools, 'package.tgz')}`, 'prettier@3');

    const viaRequire = `require('zircon-stream/codemod').migrate({ dryRun: true })
    .then(({ changedFiles }) => console.log(changedFiles.join()))`;
    expect(yarn('node', '--eval', viaRequire)).toBe('a.c,a.js\n');
    expect(JSON.parse(yarn('zircon-stream', 'rollout', '--format=json'))).toMatchObject({
      changedFiles: ['a.c', 'a.js'],
      warnings: [],
    });
    expect(read(cwd, 'a.js')).toBe(await pretty(caller(3)));

    const sameClasses = `import('zircon-stream').then(({ Vmo }) =>
    console.log(String(Vmo === require('zircon-stream/legacy').Vmo)))`;
    expect(yarn('node', '--eval', sameClasses)).toBe('true\n');
  },
);
