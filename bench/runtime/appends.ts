import fs from 'node:fs';

import { Volume } from 'memfs';
import { Stream, Vmo, writevAppending, ZX_STREAM_MODE_APPEND, ZX_STREAM_MODE_WRITE } from 'zircon-stream';
import { FileSystem, O_APPEND, O_CREAT, O_WRONLY } from 'zircon-stream/fdio';
import * as legacy from 'zircon-stream/legacy';

import { openRealFile, REAL_FILES } from './files.js';
import { LockedCopy } from './locked-copy.js';
import type { Subject, Workload } from './measure.js';

/** Every way to append, ours first. */
export function appendSubjects({ size, count }: Workload): Subject[] {
  const record = Buffer.alloc(size, 'x');
  const vectors = [record];
  const vmo = Vmo.create(size * count);
  const empty = (): void => void (vmo.contentSize = 0);
  const appending = Stream.create(ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND, vmo);
  const plain = legacy.Stream.create(ZX_STREAM_MODE_WRITE, vmo);
  const sharedVmo = Vmo.attach(Vmo.create(size * count).share());
  const shared = Stream.create(ZX_STREAM_MODE_WRITE | ZX_STREAM_MODE_APPEND, sharedVmo);
  const fdio = new FileSystem();
  const fd = fdio.open('file', O_CREAT | O_WRONLY | O_APPEND);
  const bare = new Uint8Array(size * count);
  const locked = new LockedCopy(...LockedCopy.allocate(size * count));
  const memfs = new Volume();
  const memfsFd = memfs.openSync('/file', 'a');
  const real = openRealFile();

  return [
    {
      name: 'append mode',
      reset: empty,
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += appending.writev(0, vectors);
        return moved;
      },
    },
    {
      name: 'append mode, shared',
      reset: () => void (sharedVmo.contentSize = 0),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += shared.writev(0, vectors);
        return moved;
      },
    },
    {
      name: 'the old option',
      reset: empty,
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += plain.writev(legacy.ZX_STREAM_APPEND, vectors);
        return moved;
      },
    },
    {
      name: 'writevAppending',
      reset: empty,
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += writevAppending(plain, true, vectors);
        return moved;
      },
    },
    {
      name: 'fdio write',
      reset: () => fdio.ftruncate(fd, 0),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += fdio.write(fd, record);
        return moved;
      },
    },
    {
      name: 'bare copy',
      reset: () => bare.fill(0),
      run(calls, moved = 0): number {
        for (; calls-- > 0; moved += record.length) bare.set(record, moved);
        return moved;
      },
    },
    {
      name: 'minimal locked copy',
      reset: () => locked.clear(),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += locked.append(record);
        return moved;
      },
    },
    {
      name: 'memfs',
      // Cutting to 0 would make memfs drop its buffer, and pay for growing it again.
      reset: () => memfs.ftruncateSync(memfsFd, size),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += memfs.writeSync(memfsFd, record);
        return moved;
      },
    },
    {
      name: `fs.writevSync on ${REAL_FILES}`,
      reset: () => fs.ftruncateSync(real.fd, 0),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += fs.writevSync(real.fd, vectors);
        return moved;
      },
      close: real.close,
    },
  ];
}
