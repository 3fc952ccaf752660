import fs from 'node:fs';

import { Volume } from 'memfs';
import { Stream, Vmo, ZX_STREAM_MODE_READ, ZX_STREAM_SEEK_ORIGIN_START } from 'zircon-stream';

import { openRealFile, REAL_FILES } from './files.js';
import { LockedCopy } from './locked-copy.js';
import type { Subject, Workload } from './measure.js';

/** Every way to read a file from start to end, ours first. */
export function readSubjects({ size, count }: Workload): Subject[] {
  const content = Buffer.alloc(size * count, 'x');
  const buffer = Buffer.alloc(size);
  const vectors = [buffer];
  const vmo = Vmo.create(content.length);
  vmo.write(content, 0);
  const stream = Stream.create(ZX_STREAM_MODE_READ, vmo);
  const sharedVmo = Vmo.attach(Vmo.create(content.length).share());
  sharedVmo.write(content, 0);
  const shared = Stream.create(ZX_STREAM_MODE_READ, sharedVmo);
  const locked = new LockedCopy(...LockedCopy.allocate(content.length));
  locked.append(content);
  const memfs = new Volume();
  memfs.writeFileSync('/file', content);
  const memfsFd = memfs.openSync('/file', 'r');
  const real = openRealFile();
  fs.writeFileSync(real.fd, content);

  return [
    {
      name: 'readv',
      reset: () => stream.seek(ZX_STREAM_SEEK_ORIGIN_START, 0),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += stream.readv(0, vectors);
        return moved;
      },
    },
    {
      name: 'readv, shared',
      reset: () => shared.seek(ZX_STREAM_SEEK_ORIGIN_START, 0),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += shared.readv(0, vectors);
        return moved;
      },
    },
    {
      name: 'minimal locked copy',
      reset: () => locked.rewind(),
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += locked.read(buffer);
        return moved;
      },
    },
    {
      name: 'memfs',
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += memfs.readSync(memfsFd, buffer, 0, size, moved);
        return moved;
      },
    },
    {
      name: `fs.readvSync on ${REAL_FILES}`,
      run(calls, moved = 0): number {
        while (calls-- > 0) moved += fs.readvSync(real.fd, vectors, moved);
        return moved;
      },
      close: real.close,
    },
  ];
}
