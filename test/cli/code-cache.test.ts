import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

import { zirconStream } from '../support/binary.js';
import { app, caller } from '../support/callers.js';
import { folder } from '../support/trees.js';

function checkWith(env: NodeJS.ProcessEnv, file = 'a.js') {
  const cwd = folder(app({ [file]: caller() }));
  const { stdout, stderr } = zirconStream(cwd, ['check'], { NODE_DISABLE_COMPILE_CACHE: '', ...env });
  expect([stdout, stderr]).toEqual([expect.stringContaining('create-mode'), '']);
}

test('the cache is written once, and again when it is damaged', () => {
  const XDG_CACHE_HOME = folder();
  checkWith({ XDG_CACHE_HOME });
  const [name = ''] = readdirSync(join(XDG_CACHE_HOME, 'zircon-stream'));
  const cache = join(XDG_CACHE_HOME, 'zircon-stream', name);
  const { ino } = statSync(cache);
  checkWith({ XDG_CACHE_HOME });
  expect(statSync(cache).ino).toBe(ino);

  truncateSync(cache, 1000);
  checkWith({ XDG_CACHE_HOME });
  expect(statSync(cache).size).toBeGreaterThan(1000);
});

test('the first run that checks types adds to the cache, and no later one does', () => {
  const XDG_CACHE_HOME = folder();
  const cacheAfter = (file: string) => {
    checkWith({ XDG_CACHE_HOME }, file);
    const [name = ''] = readdirSync(join(XDG_CACHE_HOME, 'zircon-stream'));
    const { ino, size } = statSync(join(XDG_CACHE_HOME, 'zircon-stream', name));
    return { ino, size };
  };
  const [light, full, ...later] = ['a.js', 'a.ts', 'a.ts', 'a.js'].map(cacheAfter);
  expect(full!.size).toBeGreaterThan(light!.size);
  expect(later).toEqual([full, full]);
});

test('a run does without a cache that is turned off or cannot be written', () => {
  const XDG_CACHE_HOME = folder();
  checkWith({ XDG_CACHE_HOME, NODE_DISABLE_COMPILE_CACHE: '1' });
  expect(readdirSync(XDG_CACHE_HOME)).toEqual([]);
  checkWith({ XDG_CACHE_HOME: join(folder({ file: '' }), 'file') });
});
