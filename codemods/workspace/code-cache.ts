// Compiling the TypeScript compiler takes longer than most migrations do, so V8's bytecode is kept between runs.
import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';

import { saveFile } from './replacing.js';

/** A run only gets slower without its cache, so nothing that goes wrong with it is reported. */
function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Whoever can write there can run code as the user, so it is never a shared or a project's folder. */
function cacheFolder(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, NODE_DISABLE_COMPILE_CACHE } = process.env;
  const home = XDG_CACHE_HOME || LOCALAPPDATA || ifPossible(() => join(homedir(), '.cache'));
  return home && isAbsolute(home) && !NODE_DISABLE_COMPILE_CACHE ? join(home, 'zircon-stream') : undefined;
}

/** Joined as bytes and read as Latin-1, a large text is neither decoded nor copied to the heap. */
function asFunction(body: Buffer): string {
  const head = Buffer.from('(function (exports, require, module, __filename, __dirname) {');
  return Buffer.concat([head, body, Buffer.from('\n})')]).toString(isAscii(body) ? 'latin1' : 'utf8');
}

/**
 * Loads the CommonJS file at `path` for `require` to find. `version` must change whenever its text does.
 * A cache holds only the functions that had been called when it was made. So one from a light run is made again by
 * the first run for which `wasUsedFully` holds at its end.
 */
export function preloadWithCodeCache(path: string, version: string, wasUsedFully: () => boolean): void {
  const require = createRequire(path);
  const folder = cacheFolder();
  if (folder === undefined || path in require.cache) return;

  const source = asFunction(readFileSync(path));
  const cache = join(folder, [basename(path), version, source.length, cachedDataVersionTag()].join('-'));
  // The last byte tells whether the run that made it was a full one.
  const stored = ifPossible(() => readFileSync(cache));
  const script = new Script(source, { filename: path, cachedData: stored?.subarray(0, -1) });
  const known = stored && !script.cachedDataRejected ? stored.at(-1) : undefined;
  process.once('exit', () => {
    const mark = Number(wasUsedFully());
    if (known === undefined || known < mark)
      ifPossible(() => saveFile(cache, Buffer.concat([script.createCachedData(), Buffer.of(mark)])));
  });

  const module = new Module(path);
  const run = script.runInThisContext() as (...scope: unknown[]) => void;
  run(module.exports, require, module, path, dirname(path));
  require.cache[path] = Object.assign(module, { filename: path, loaded: true });
}
