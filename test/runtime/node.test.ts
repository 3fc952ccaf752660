import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable, type Writable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { afterAll, describe, expect, test, vi } from 'vitest';
import * as zx from 'zircon-stream';
import { createReadStream, createWriteStream } from 'zircon-stream/node';

import { bytes, closed, contents, expectStatus, READ_WRITE, vmoWith } from './support.js';

const { Stream, Vmo, ZX_STREAM_MODE_READ: READ, ZX_STREAM_MODE_WRITE: WRITE } = zx;
const APPEND = WRITE | zx.ZX_STREAM_MODE_APPEND;

test('pipeline carries data into a VMO and out again', async () => {
  const data = randomBytes(300_000);
  const vmo = Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
  await pipeline(Readable.from([data]), createGzip(), createWriteStream(Stream.create(WRITE, vmo)));
  const copy = await pipeline(createReadStream(Stream.create(READ, vmo)), createGunzip(), buffer);
  expect(copy.equals(data)).toBe(true);
});

test('a Writable follows append mode, and writes a corked batch in one step', async () => {
  const vmo = vmoWith('>');
  const stream = Stream.create(APPEND, vmo);
  const writev = vi.spyOn(stream, 'writev');
  const writable = createWriteStream(stream);
  writable.cork();
  writable.write('é');
  writable.write(new Uint8Array([98]));
  await finished(writable.end('63', 'hex'));
  expect(contents(vmo)).toBe('>ébc');
  expect(writev).toHaveBeenCalledOnce();
});

test.each([0, 2])('a VMO with room for %i bytes of 3 fails the pipeline', async (room) => {
  const vmo = Vmo.create(4096 - room);
  await expect(pipeline(['abc'], createWriteStream(Stream.create(APPEND, vmo)))).rejects.toMatchObject({
    code: 'ZX_ERR_NO_SPACE',
    message: expect.stringContaining(`only ${room} of 3 bytes`),
  });
  expect(vmo.contentSize).toBe(4096);
});

test.each([0, 2, undefined])('a Readable with mark %s starts at the seek offset', async (highWaterMark) => {
  const stream = Stream.create(READ, vmoWith('abcdef'), 1);
  expect(await text(createReadStream(stream, { highWaterMark }))).toBe('bcdef');
});

test.each([true, false])('autoClose: %s decides whether the handle is closed', async (autoClose) => {
  const [source, target] = [Stream.create(READ, vmoWith('abc')), Stream.create(WRITE, vmoWith())];
  const options = autoClose ? { autoClose } : undefined;
  await pipeline(createReadStream(source, options), createWriteStream(target, options));
  for (const handle of [source, target]) {
    if (autoClose) expectStatus(() => handle.getInfo(), 'BAD_HANDLE');
    else expect(handle.getInfo().seek).toBe(3);
  }
});

test('a handle that is closed later gives an error event', async () => {
  const stream = Stream.create(READ_WRITE, vmoWith('abc'));
  const [readable, writable] = [createReadStream(stream), createWriteStream(stream)];
  stream.close();
  await expect(text(readable)).rejects.toMatchObject({ code: 'ZX_ERR_BAD_HANDLE' });
  await expect(pipeline(['a'], writable)).rejects.toMatchObject({ code: 'ZX_ERR_BAD_HANDLE' });
});

test('an abort signal destroys the Node stream', async () => {
  const readable = createReadStream(Stream.create(READ, vmoWith('abc')), { signal: AbortSignal.abort() });
  await expect(text(readable)).rejects.toMatchObject({ name: 'AbortError' });
});

test('an unfit handle is refused at once', () => {
  expectStatus(() => createWriteStream(Stream.create(READ, vmoWith())), 'ACCESS_DENIED');
  expectStatus(() => createReadStream(Stream.create(WRITE, vmoWith())), 'ACCESS_DENIED');
  expectStatus(() => createReadStream(vmoWith() as never), 'WRONG_TYPE');
  expectStatus(() => createWriteStream(closed(Stream.create(WRITE, vmoWith()))), 'BAD_HANDLE');
});

describe('options', () => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'adapters-'));
  const file = join(folder, 'file');
  afterAll(() => fs.rmSync(folder, { recursive: true }));

  test.each([
    ...[{}, { start: 2, end: 5 }, { end: 0 }, { start: 99 }, { start: 3, end: Infinity, highWaterMark: 2 }],
    ...[
      'hex',
      { encoding: 'utf8', highWaterMark: 1 },
      { encoding: null, flags: 'r', fd: null },
      { other: 1 },
    ],
  ] as never[])('%j reads as in node:fs', async (options) => {
    const content = bytes('01é3456789');
    fs.writeFileSync(file, content);
    const vmo = Vmo.create(content.length);
    vmo.write(content, 0);
    async function drain(source: Readable & { bytesRead: number }) {
      const chunks = await source.toArray();
      return [typeof chunks[0] === 'string' ? chunks.join('') : Buffer.concat(chunks), source.bytesRead];
    }
    expect(await drain(createReadStream(Stream.create(READ, vmo), options))).toEqual(
      await drain(fs.createReadStream(file, options)),
    );
  });

  test.each([
    {},
    { start: 2, flags: 'r+' },
    { start: 9 },
    { encoding: 'hex' },
    { defaultEncoding: 'hex' },
    { encoding: 'utf8', defaultEncoding: 'hex' },
  ] as object[])('%j writes as in node:fs', async (options) => {
    fs.writeFileSync(file, 'abcdefg');
    const vmo = vmoWith('abcdefg');
    const targets = [
      createWriteStream(Stream.create(WRITE, vmo), options),
      fs.createWriteStream(file, { ...options, flags: 'r+' }),
    ];
    for (const target of targets) {
      target.write('41');
      target.write('42');
      await new Promise((resolve) => target.close(resolve));
    }
    expect([contents(vmo), targets[0]!.bytesWritten]).toEqual([
      fs.readFileSync(file, 'utf8'),
      targets[1]!.bytesWritten,
    ]);
  });

  test('start leaves the seek offset alone, and end alone counts from it', async () => {
    const stream = Stream.create(READ, vmoWith('abcdef'), 1);
    expect(await text(createReadStream(stream, { start: 4 }))).toBe('ef');
    expect(await text(createReadStream(stream.replace(zx.ZX_RIGHT_READ), { end: 1 }))).toBe('bc');
  });

  test.each([true, false])('emitClose: %s', async (emitClose) => {
    const stream = Stream.create(READ_WRITE, vmoWith());
    const onClose = vi.fn();
    for (const create of [createReadStream, createWriteStream])
      create(stream, { emitClose }).on('close', onClose).destroy();
    await new Promise(setImmediate);
    expect(onClose).toHaveBeenCalledTimes(emitClose ? 2 : 0);
  });

  test.each([
    ...[
      { fd: 3 },
      { mode: 0o600 },
      { fs },
      { flush: true },
      { objectMode: true },
      { flags: 'w' },
      { flags: 'a' },
    ],
    ...[{ start: -1 }, { start: '1' }, { end: 0.5 }, { start: 2, end: 1 }, { encoding: 'klingon' }, 7],
  ] as never[])('the options at %# are refused at once', (options) => {
    const stream = Stream.create(READ_WRITE, vmoWith());
    expectStatus(() => createReadStream(stream, options), 'INVALID_ARGS');
    expectStatus(() => createWriteStream(stream, options), 'INVALID_ARGS');
  });

  test("a stream in append mode takes flags: 'a', and refuses 'r+'", () => {
    const vmo = vmoWith('abc');
    expectStatus(() => createWriteStream(Stream.create(APPEND, vmo), { flags: 'r+' }), 'INVALID_ARGS');
    createWriteStream(Stream.create(APPEND, vmo), { flags: 'a' }).write('d');
    expect(contents(vmo)).toBe('abcd');
  });
});

test('a chunk keeps no more memory than its own', async () => {
  const chunks = await createReadStream(Stream.create(READ, Vmo.create(70_000)), {
    highWaterMark: 65_536,
  }).toArray();
  expect(chunks.map((chunk: Buffer) => chunk.buffer.byteLength)).toEqual([65_536, 4464]);
});

describe('a long transfer', () => {
  const STEPS = 40;
  const chunk = (size: number) => {
    for (const until = performance.now() + 1; performance.now() < until;);
    return Buffer.alloc(size);
  };
  function* chunks(size: number) {
    for (let step = 0; step < STEPS; step++) yield chunk(size);
  }
  const source = () => createReadStream(Stream.create(READ, Vmo.create(STEPS)), { highWaterMark: 1 });
  const target = () => createWriteStream(Stream.create(WRITE, Vmo.create(0, zx.ZX_VMO_UNBOUNDED)));
  async function iterate(readable: Readable): Promise<void> {
    for await (const { length } of readable) for (let byte = 0; byte < length; byte++) chunk(0);
  }
  async function writeInTurn(writable: Writable): Promise<void> {
    for (const each of chunks(1)) await new Promise((resolve) => writable.write(each, resolve));
  }

  test.each<[string, () => Promise<unknown>]>([
    ["to a 'data' listener", () => finished(source().on('data', () => chunk(0)))],
    ['to an iterator', () => iterate(source())],
    ['of small chunks', () => pipeline(chunks(1), target())],
    ['of large chunks', () => pipeline(Readable.from(chunks(1 << 17)), target())],
    ['of chunks that are each awaited', () => writeInTurn(target())],
  ])('%s lets timers run', async (_name, transfer) => {
    let ticks = 0;
    const timer = setInterval(() => ticks++, 1);
    await transfer().finally(() => clearInterval(timer));
    expect(ticks).toBeGreaterThan(STEPS / 10);
  });

  test('is in the VMO as each write returns, and its callbacks come in order before the end', async () => {
    const vmo = Vmo.create(0, zx.ZX_VMO_UNBOUNDED);
    const writable = createWriteStream(Stream.create(WRITE, vmo));
    const events: unknown[] = [];
    for (let step = 0; step < STEPS; step++) writable.write(chunk(10_000), () => events.push(step));
    expect(vmo.contentSize).toBe(STEPS * 10_000);
    await once(
      writable.end().on('finish', () => events.push('finish')),
      'close',
    );
    expect(events).toEqual([...Array(STEPS).keys(), 'finish']);
  });

  test('can be pulled with read() alone', () => {
    const readable = source();
    for (let step = 0; step < STEPS; step++, chunk(0)) expect(readable.read(1)).toHaveLength(1);
  });
});

describe.each([{}, { start: 0 }])('following with %j', (options) => {
  function follow(more: object = {}) {
    const vmo = vmoWith('one');
    const stream = Stream.create(READ, vmo);
    const readable = createReadStream(stream, { ...options, ...more, follow: true, encoding: 'utf8' });
    const chunks = readable[Symbol.asyncIterator]();
    const appendLater = (data: string) =>
      setTimeout(() => Stream.create(APPEND, vmo).writev(0, [bytes(data)]), 20);
    return { vmo, stream, readable, appendLater, next: async () => (await chunks.next()).value };
  }

  test('waits for more, and starts again after a truncation', async () => {
    const { vmo, readable, appendLater, next } = follow();
    expect(await next()).toBe('one');
    appendLater('two');
    expect(await next()).toBe('two');
    vmo.contentSize = 0;
    appendLater('three');
    expect(await next()).toBe('three');
    readable.destroy();
  });

  test('ends at end', async () => {
    const { appendLater, next } = follow({ end: 4 });
    appendLater('two');
    expect([await next(), await next(), await next()]).toEqual(['one', 'tw', undefined]);
  });

  test('stops when it is aborted, or its handle is closed', async () => {
    const aborted = follow({ signal: AbortSignal.timeout(20) });
    await expect(aborted.readable.toArray()).rejects.toMatchObject({ name: 'AbortError' });
    const { stream, readable } = follow();
    setTimeout(() => stream.close(), 20);
    await expect(readable.toArray()).rejects.toMatchObject({ code: 'ZX_ERR_BAD_HANDLE' });
  });
});

test.each([createReadStream, createWriteStream])(
  '%o tells code written for node:fs that it is open',
  async (create) => {
    const stream = create(Stream.create(READ_WRITE, vmoWith('abc')));
    const events: string[] = [];
    for (const name of ['open', 'ready', 'close']) stream.on(name, () => events.push(name));
    await once(stream, 'ready');
    await once(stream.destroy(), 'close');
    expect(events).toEqual(['open', 'ready', 'close']);
  },
);
