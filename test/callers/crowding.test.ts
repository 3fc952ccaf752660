import { expect, test } from 'vitest';

import { withDefaults } from './files.js';
import { expectSafeMigration, outcomeOf, plan } from './migrate.js';

const everyStreamAtEveryWrite = (count: number) =>
  withDefaults(
    new Map([
      [
        'main.js',
        `import { bytes, file } from 'harness';
import { Stream, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream/transition';

const vmo = file();
const streams = [${'Stream.create(ZX_STREAM_MODE_WRITE, vmo),\n'.repeat(count)}];
let next = 0;
${"streams[next++].writev(ZX_STREAM_APPEND, bytes('a'));\n".repeat(count)}`,
      ],
    ]),
  );

test.each([40, 400])(
  '%i streams that each reach as many writes are created in append mode',
  async (count) => {
    const input = everyStreamAtEveryWrite(count);
    const migration = plan(input);
    expect(migration.findings.map(outcomeOf)).toEqual(Array(count).fill('create-mode'));
    await expectSafeMigration(input, migration);
  },
);
