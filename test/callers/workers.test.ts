import { expect, test } from 'vitest';

import { withDefaults } from './files.js';
import { outcomeOf, plan } from './migrate.js';

const PARENT = `import { Worker } from 'node:worker_threads';
import { file, bytes } from 'harness';
import { Stream, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream/transition';

const log = Stream.create(ZX_STREAM_MODE_WRITE, file());
log.writev(ZX_STREAM_APPEND, bytes('a'));
const worker = new Worker('./job.js');
worker.postMessage(log.share());
`;

function outcomesWith(onReply: string, reply: string): string[] {
  const job = `import { parentPort } from 'node:worker_threads';
parentPort.on('message', (shared) => parentPort.postMessage(${reply}));`;
  const main = `${PARENT}worker.on('message', (reply) => ${onReply});`;
  const files = withDefaults(new Map(Object.entries({ 'main.js': main, 'job.js': job })));
  return plan(files).findings.map(outcomeOf);
}

test('a reply is not taken for the stream that was sent', () => {
  expect(outcomesWith('console.log(reply)', "'done'")).toEqual(['create-mode']);
});

test('a stream that is sent back is followed to its plain write', () => {
  expect(outcomesWith("Stream.attach(reply).writev(0, bytes('b'))", 'shared')).toEqual([
    'shared-with-thread',
  ]);
});
