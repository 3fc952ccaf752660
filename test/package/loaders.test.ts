// The packed package, under the loaders and compilers that users have.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';

import { CHECKOUT, folder, write } from '../support/trees.js';
import { freshClone, INSTALL_TIME_LIMIT, run } from './support.js';

const JEST_TEST = `
const { Vmo, ZX_PROP_NAME } = require('zircon-stream');
const { FileSystem } = require('zircon-stream/fdio');
const legacy = require('zircon-stream/legacy');
const { createReadStream } = require('zircon-stream/node');
const transition = require('zircon-stream/transition');

test('handles pass between the entries', async () => {
  const vmo = Vmo.attach(Vmo.create(0, legacy.ZX_VMO_UNBOUNDED).share());
  const files = new FileSystem();
  const fd = files.adopt(transition.Stream.create(transition.ZX_STREAM_MODE_WRITE, vmo));
  files.writev(fd, [Buffer.from('a'), Uint8Array.of(98), new DataView(Uint8Array.of(99).buffer)]);
  files.close(fd);
  vmo.setProperty(ZX_PROP_NAME, 'log');
  const source = createReadStream(legacy.Stream.create(legacy.ZX_STREAM_MODE_READ, vmo), 'utf8');
  expect([(await source.toArray()).join(''), vmo.getProperty(ZX_PROP_NAME)]).toEqual(['abc', 'log']);
});`;

// esbuild leaves `Vmo` undefined here unless package.json says that the entries have side effects.
const BUNDLED = `
import { Vmo } from 'zircon-stream';
console.log(String(Vmo === require('zircon-stream/legacy').Vmo));`;

const OPENER = `
import { Vmo } from 'zircon-stream';
import { Stream, ZX_STREAM_MODE_WRITE } from 'zircon-stream/legacy';

export const open = () => Stream.create(ZX_STREAM_MODE_WRITE, Vmo.create(0));`;

const userOf = (opener: string) => `
import { FileSystem } from 'zircon-stream/fdio';
import { createWriteStream } from 'zircon-stream/node';
import { type Stream, ZX_STREAM_APPEND } from 'zircon-stream/transition';
import { open } from '${opener}';

const stream: Stream = open();
export const count: number = stream.writev(ZX_STREAM_APPEND, [new DataView(new ArrayBuffer(1))]);
export const written: number = createWriteStream(stream, { start: 1 }).bytesWritten;
stream[Symbol.dispose]();
// @ts-expect-error The types are real: a descriptor is a number.
new FileSystem().close('3');`;

function expectTypesToResolve(root: string, tsc: string, ...flags: string[]): void {
  const common = [
    '--strict',
    '--target',
    'es2020',
    '--types',
    'node',
    '--declaration',
    '--outDir',
    'out',
    ...flags,
  ];
  for (const [module, resolution, file] of [
    ['commonjs', 'node10', 'user.ts'],
    ['node16', 'node16', 'user.mts'],
    ['esnext', 'bundler', 'user.ts'],
  ] as const) {
    run(root, 0, 'node', tsc, ...common, '--module', module, '--moduleResolution', resolution, file);
  }
}

test(
  'it is small, and loads under Jest, a bundler, and old and new TypeScript',
  { timeout: INSTALL_TIME_LIMIT },
  () => {
    // Packing builds, so it is done in a clone: other tests are running the checkout's own build.
    const clone = freshClone();
    write(clone, { node_modules: { link: join(CHECKOUT, 'node_modules') } });
    const [{ filename }] = JSON.parse(run(clone, 0, 'npm', 'pack', '--json', '--silent'));
    const root = folder({
      'package.json': '{ "private": true }',
      'log.test.js': JEST_TEST,
      'bundled.js': BUNDLED,
      'opener.ts': OPENER,
      'user.ts': userOf('./opener'),
      // An ES module that is handed a stream by a CommonJS one.
      'user.mts': userOf('./opener.js'),
    });

    run(root, 0, 'npm', 'install', join(clone, filename));
    const kilobytes = parseInt(execFileSync('du', ['-sk', 'node_modules'], { cwd: root, encoding: 'utf8' }));
    expect(kilobytes / 1024).toBeLessThan(28);

    // Later types of Node no longer compile with TypeScript 5.0.
    run(root, 0, 'npm', 'install', 'jest@29', 'esbuild@0.28', 'typescript@5.0', '@types/node@20.11');
    run(root, 0, 'node_modules/.bin/jest', '--no-cache');
    const bundle = run(root, 0, 'node_modules/.bin/esbuild', 'bundled.js', '--bundle');
    expect(run(root, 0, 'node', '--eval', bundle)).toBe('true\n');
    expectTypesToResolve(root, 'node_modules/typescript/bin/tsc');
    expectTypesToResolve(
      root,
      join(CHECKOUT, 'node_modules/typescript/bin/tsc'),
      '--ignoreDeprecations',
      '6.0',
      '--skipLibCheck',
    );
  },
);
