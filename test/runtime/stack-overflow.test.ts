import { expect, onTestFinished, test, vi } from 'vitest';
import * as zx from 'zircon-stream';

import { bytes, contents, READ_WRITE, runInNewProcess, vmoWith } from './support.js';

// Each call is made at every distance from the stack's end, so that it overflows at every point inside it.
const SCRIPT = `
  import * as zx from 'zircon-stream';
  const vmo = zx.Vmo.create(1 << 20, zx.ZX_VMO_RESIZABLE);
  const log = zx.Stream.create(zx.ZX_STREAM_MODE_READ | zx.ZX_STREAM_MODE_WRITE | zx.ZX_STREAM_MODE_APPEND, vmo);
  const lockWord = new Int32Array(log.share().state.vmo.header, 0, 1);
  const [line, halves] = [[Buffer.from('line')], [Buffer.from('li'), Int8Array.of(110, 101)]];
  const calls = [
    () => log.writev(0, line),
    () => log.writev(0, halves),
    () => log.readvAt(0, 0, [new Uint8Array(4)]),
    () => log.seek(0, 0),
    () => log.getInfo(),
    () => vmo.write(line[0], 0),
    () => (vmo.contentSize = 4),
  ];
  const outcome = { overflows: 0, locked: 0, torn: 0 };
  vmo.contentSize = 0;
  calls.forEach((call) => call());
  for (const call of calls) {
    for (let words = 0; words < 16; words++) {
      let [spare, overflowed] = [60, 0];
      const dive = () => {
        try { dive(); } catch {}
        if (spare-- <= 0) return;
        try { call(); } catch { overflowed++; }
        if (lockWord[0] !== 0) outcome.locked++;
        lockWord[0] = 0;
      };
      Reflect.apply(dive, undefined, Array(words).fill(0));
      outcome.overflows += overflowed;
      const all = Buffer.alloc(vmo.contentSize + 4);
      vmo.read(all, 0);
      if (!/^(line)+\\0{4}$/.test(all.toString())) outcome.torn++;
    }
  }
  console.log(JSON.stringify(outcome));`;

test.each([[[]], [['--max-lazy']], [['--no-opt', '--no-sparkplug']]])(
  'a stack overflow leaves no lock held and no half record, with flags %j',
  (flags) => {
    const outcome = runInNewProcess(SCRIPT, [process.execPath, ...flags]) as { overflows: number };
    expect(outcome).toMatchObject({ locked: 0, torn: 0 });
    expect(outcome.overflows).toBeGreaterThan(100);
  },
);

// V8's Atomics need no stack of their own, but another engine's may, and a wrapper's do.
test('an overflow in the release itself still frees the lock, and the write counts', () => {
  const vmo = vmoWith();
  const stream = zx.Stream.attach(zx.Stream.create(READ_WRITE, vmo).share());
  const release = vi.spyOn(Atomics, 'exchange').mockImplementationOnce(() => {
    throw new RangeError('Maximum call stack size exceeded');
  });
  onTestFinished(() => release.mockRestore());
  expect(stream.writev(0, [bytes('a')])).toBe(1);
  expect(release).toHaveBeenCalledOnce();
  expect(contents(vmo)).toBe('a');
});
