import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import * as zx from 'zircon-stream';
import * as legacy from 'zircon-stream/legacy';

import { READ_WRITE } from '../support.js';
import { checkLog, Corruption } from './records.js';

const APPENDING = READ_WRITE | zx.ZX_STREAM_MODE_APPEND;
const RECORDS = 20_000;

interface Scenario {
  name: string;
  /** The stream that all writers share. Without it, each makes its own in append mode. */
  share?(vmo: zx.Vmo): zx.Stream;
  options?: number;
  /** Returns a step that the main thread repeats while the workers write. */
  meanwhile?(vmo: zx.Vmo, stream: zx.Stream): () => void;
  truncates?: boolean;
}

function read(vmo: zx.Vmo, start: number, end: number): Buffer {
  if (end < start) throw new Corruption('the content size went back');
  const log = Buffer.alloc(end - start);
  vmo.read(log, start);
  return log;
}

const SCENARIOS: Scenario[] = [
  { name: 'each on its own append stream' },
  { name: 'all on one append stream', share: (vmo) => zx.Stream.create(APPENDING, vmo) },
  {
    name: 'all on one legacy stream, with the option',
    share: (vmo) => legacy.Stream.create(READ_WRITE, vmo, 1000),
    options: legacy.ZX_STREAM_APPEND,
  },
  {
    // Only this stream writes, so its seek offset is the end, and either mode must put a record there.
    name: 'all on one stream whose mode is being flipped',
    share: (vmo) => zx.Stream.create(READ_WRITE, vmo),
    meanwhile: (_vmo, stream) => () => {
      const on = !stream.appendMode;
      stream.appendMode = on;
      const { options, seek, contentSize } = stream.getInfo();
      if (options !== (on ? APPENDING : READ_WRITE)) throw new Corruption('the mode did not stay');
      if (seek !== contentSize) throw new Corruption('the seek offset and the end were seen apart');
    },
  },
  {
    name: 'while the VMO is being truncated',
    truncates: true,
    meanwhile(vmo, stream) {
      const buffer = Buffer.alloc(4 << 20);
      return () => {
        checkLog(buffer.subarray(0, stream.readvAt(0, 0, [buffer])));
        vmo.contentSize = 0;
      };
    },
  },
  {
    name: 'beside a reader that trusts the content size',
    meanwhile(vmo) {
      const next = new Map<number, number>();
      let checked = 0;
      return () => checkLog(read(vmo, checked, (checked = vmo.contentSize)), next);
    },
  },
];

const newFlag = () => new Int32Array(new SharedArrayBuffer(4));

function raise(flag: Int32Array): void {
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
}

/** Repeats `step` until it has run ten times on new content, so that it surely overlaps the writers. */
function overlap(vmo: zx.Vmo, step: () => void): void {
  for (let changes = 0, seen = 0; changes < 10;) {
    if (vmo.contentSize !== seen) changes++;
    step();
    seen = vmo.contentSize;
  }
}

/** Runs a scenario, and returns how many records were written. Throws `Corruption` if any is damaged. */
async function run(scenario: Scenario, writers: number, withoutLock = false): Promise<number> {
  // Unbounded, so that threads race to grow it too; but without the lock, only a record should go wrong.
  const vmo = zx.Vmo.create(withoutLock ? 64 << 20 : 0, withoutLock ? 0 : zx.ZX_VMO_UNBOUNDED);
  vmo.contentSize = 0;
  const shared = scenario.share?.(vmo);
  const [start, stop] = [newFlag(), newFlag()];
  const common = { vmo: vmo.share(), stream: shared?.share(), options: scenario.options ?? 0, withoutLock };
  const workers = Array.from({ length: writers }, (_, writer) => {
    const workerData = { ...common, writer, atLeast: RECORDS / writers, start, stop };
    return new Worker(new URL('writer.js', import.meta.url), { workerData });
  });
  const nextMessages = () => Promise.all(workers.map(async (worker) => (await once(worker, 'message'))[0]));
  try {
    await nextMessages();
    const finished = nextMessages() as Promise<number[]>;
    const step = scenario.meanwhile?.(vmo, shared ?? zx.Stream.create(READ_WRITE, vmo));
    raise(start);
    if (step) overlap(vmo, step);
    raise(stop);
    let counts: number[] | undefined;
    while (!(counts = await Promise.race([finished, setImmediate(undefined)]))) step?.();

    const fromFirst = new Map(scenario.truncates ? [] : workers.map((_, writer) => [writer, 0]));
    for (const [writer, next] of checkLog(read(vmo, 0, vmo.contentSize), fromFirst) as Map<number, number>) {
      if (next !== counts[writer]) throw new Corruption(`the last records of writer ${writer} are lost`);
    }
    return counts.reduce((sum, count) => sum + count);
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

describe.each(SCENARIOS)('writers $name', (scenario) => {
  test.each([1, 2, 5, 10])('lose, tear and double no record: %i of them', async (writers) => {
    expect(await run(scenario, writers)).toBeGreaterThanOrEqual(RECORDS);
  });

  test('are caught when the lock is taken out', async () => {
    // A race can be missed, so it gets many chances; the first nearly always does.
    const untilCaught = async () => {
      for (let attempt = 0; attempt < 200; attempt++) await run(scenario, 4, true);
    };
    await expect(untilCaught()).rejects.toBeInstanceOf(Corruption);
  });
});
