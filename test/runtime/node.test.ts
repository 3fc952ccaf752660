import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import * as zx from 'zircon-stream';
import { createReadStream, createWriteStream } from 'zircon-stream/node';

import { closed, contents, expectStatus, READ_WRITE, vmoWith } from './support.js';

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
