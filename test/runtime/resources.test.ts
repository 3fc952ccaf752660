import { afterEach, describe, expect, test, vi } from 'vitest';
import * as zx from 'zircon-stream';

import { bytes, contents, expectStatus, READ_WRITE, runInNewProcess, vmoWith } from './support.js';

afterEach(() => void vi.restoreAllMocks());

const IMPORTS = `
  import * as zx from 'zircon-stream';
  import * as fdio from 'zircon-stream/fdio';`;

// `maxRSS` would include the test runner's memory, which a child has between fork and exec.
const peakMegabytes = (body: string) =>
  runInNewProcess(`${IMPORTS}
    let peak = 0;
    const sample = () => (peak = Math.max(peak, process.memoryUsage.rss() / 1e6));
    ${body};
    console.log(sample());`) as number;

describe('memory', () => {
  test('10,000 small open files stay under 300 MB', () => {
    const peak = peakMegabytes(`
      const fs = new fdio.FileSystem();
      for (let i = 0; i < 10_000; i++) {
        fs.write(fs.open('f' + i, fdio.O_CREAT | fdio.O_RDWR), new Uint8Array(100).fill(1));
      }`);
    expect(peak).toBeLessThan(300);
  });

  test('a sparse VMO stays sparse through a gap, sharing, a truncation and an extension', () => {
    const peak = peakMegabytes(`
      const vmo = zx.Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
      zx.Stream.create(zx.ZX_STREAM_MODE_WRITE, vmo, 2e9).writev(0, [new Uint8Array([1])]);
      vmo.share();
      sample();
      vmo.contentSize = 0;
      vmo.contentSize = vmo.size`);
    expect(peak).toBeLessThan(150);
  });

  test.each([
    ['fixed', 'zx.Vmo.create(data.length)'],
    ['shared', 'zx.Vmo.attach(zx.Vmo.create(data.length).share())'],
    ['grown', 'zx.Vmo.create(0, zx.ZX_VMO_UNBOUNDED)'],
  ])('dead VMOs are freed in a loop that never yields: %s', (_kind, create) => {
    const peak = peakMegabytes(`
      const data = new Uint8Array(8 << 20).fill(1);
      for (let i = 0; i < 80; i++, sample()) {
        const vmo = ${create};
        vmo.write(data.subarray(6 << 20), 0);
        vmo.write(data, 0);
      }`);
    expect(peak).toBeLessThan(400);
  });

  test.runIf(process.platform === 'linux')('a process that is out of memory gets NO_MEMORY', () => {
    const codes = runInNewProcess(
      `${IMPORTS}
      const codeOf = (call) => { try { call(); } catch (error) { return error.code; } };
      const vmo = zx.Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
      const calls = [() => zx.Vmo.create(2 ** 31), () => vmo.write(new Uint8Array(1), 1e7), () => vmo.share()];
      console.log(JSON.stringify(calls.map(codeOf)));`,
      ['sh', '-c', 'ulimit -v 2000000 && exec "$@"', 'sh', process.execPath],
    );
    expect(codes).toEqual(['ZX_ERR_NO_MEMORY', 'ZX_ERR_NO_MEMORY', 'ZX_ERR_NO_MEMORY']);
  });

  test('a write that finds no memory changes nothing', () => {
    const vmo = vmoWith('abc', 3, zx.ZX_VMO_UNBOUNDED);
    const stream = zx.Stream.attach(zx.Stream.create(READ_WRITE, vmo, 1).share());
    vi.spyOn(SharedArrayBuffer.prototype, 'grow').mockImplementation(() => {
      throw new RangeError('Out of memory');
    });
    expectStatus(() => stream.writev(0, [bytes('X'), new Uint8Array(1e6)]), 'NO_MEMORY');
    expect([contents(vmo), stream.getInfo().seek]).toEqual(['abc', 1]);
  });
});

describe('an ordinary write', () => {
  test.each([false, true])('allocates nothing (shared: %s)', (isShared) => {
    const [one, several, overwrite, control] = runInNewProcess(
      `${IMPORTS}
      import { GCProfiler } from 'node:v8';
      const vmo = zx.Vmo.create(2e6);
      if (${isShared}) vmo.share();
      const stream = zx.Stream.create(zx.ZX_STREAM_MODE_WRITE, vmo);
      const [one, several] = [[new Uint8Array(8)], [new Uint8Array(3), new Uint8Array(5)]];
      function bytesPerWrite(append, vectors) {
        stream.appendMode = append;
        stream.seek(0, (vmo.contentSize = 0));
        gc();
        const collections = new GCProfiler();
        collections.start();
        const before = process.memoryUsage().heapUsed;
        for (let i = 0; i < 100_000; i++) stream.writev(0, vectors());
        const grown = process.memoryUsage().heapUsed - before;
        return collections.stop().statistics.length > 0 ? 1000 : grown / 100_000;
      }
      const cases = [[true, () => one], [true, () => several], [false, () => one], [true, () => [one[0].subarray()]]];
      const best = (each) => Math.min(...[1, 2, 3].map(() => bytesPerWrite(...each)));
      console.log(JSON.stringify(cases.map(best)));`,
      [process.execPath, '--expose-gc', '--no-concurrent-recompilation'],
    ) as [number, number, number, number];
    // The smallest object is 16 bytes. Compiled code and the count itself add up to 4 for each write.
    expect(Math.max(one, several, overwrite)).toBeLessThan(8);
    expect(control).toBeGreaterThan(16);
  });

  test('takes no lock until the VMO is shared, and then neither sleeps nor wakes a thread when uncontended', () => {
    const vmo = vmoWith();
    const stream = zx.Stream.create(READ_WRITE, vmo);
    const spies = (['compareExchange', 'wait', 'notify'] as const).map((name) => vi.spyOn(Atomics, name));
    stream.writev(0, [bytes('a')]);
    expect(spies.map((spy) => spy.mock.calls.length)).toEqual([0, 0, 0]);
    vmo.share();
    stream.writev(0, [bytes('a')]);
    expect(spies.map((spy) => spy.mock.calls.length)).toEqual([1, 0, 0]);
  });
});
