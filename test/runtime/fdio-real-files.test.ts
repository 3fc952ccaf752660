// Random call sequences, run on fdio and on real files. node:fs has no dup, lseek or fcntl.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as fdio from 'zircon-stream/fdio';

type Calls = Omit<fdio.FileSystem, 'adopt' | 'dup' | 'lseek' | 'fcntl'>;
type FlagName = `O_${'RDONLY' | 'WRONLY' | 'RDWR' | 'CREAT' | 'EXCL' | 'TRUNC' | 'APPEND'}`;

function realFiles(folder: string): Calls {
  return {
    open: (path, flags) => fs.openSync(join(folder, path), flags),
    close: fs.closeSync,
    unlink: (path) => fs.unlinkSync(join(folder, path)),
    read: (fd, buffer) => fs.readSync(fd, buffer, 0, buffer.length, null),
    readv: (fd, vectors) => fs.readvSync(fd, vectors),
    pread: (fd, buffer, offset) => fs.readSync(fd, buffer, 0, buffer.length, offset),
    write: (fd, data) => fs.writeSync(fd, data),
    writev: (fd, vectors) => fs.writevSync(fd, vectors),
    pwrite: (fd, data, offset) => fs.writeSync(fd, data, 0, data.length, offset),
    ftruncate: fs.ftruncateSync,
    fstat: (fd) => ({ size: fs.fstatSync(fd).size }),
  };
}

// Node answers an empty read itself, without asking the kernel, so every vector has a byte.
const chunk = fc.tuple(fc.oneof(fc.nat(9), fc.nat(6000)), fc.nat(255));
const step = fc.record({
  name: fc.constantFrom(
    ...(['open', 'open', 'open', 'close', 'unlink', 'ftruncate', 'fstat'] as const),
    ...(['read', 'readv', 'pread', 'write', 'write', 'writev', 'pwrite'] as const),
  ),
  path: fc.constantFrom('a', 'b'),
  access: fc.constantFrom<FlagName>('O_RDONLY', 'O_WRONLY', 'O_RDWR', 'O_RDWR'),
  flags: fc.subarray<FlagName>(['O_CREAT', 'O_CREAT', 'O_EXCL', 'O_TRUNC', 'O_APPEND']),
  slot: fc.nat(9),
  offset: fc.oneof(fc.nat(20), fc.nat(100_000)),
  chunks: fc.array(chunk, { minLength: 1, maxLength: 3 }),
});
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** The result or errno of each step with the bytes it read, then the contents of both files. */
function trace(steps: Step[], calls: Calls, constants: Record<FlagName, number>): unknown[][] {
  const open: { fd: number; appends: boolean }[] = [];

  function perform({ name, path, access, flags, slot, offset }: Step, vectors: Buffer[]): unknown {
    if (name === 'unlink') return calls.unlink(path);
    if (name === 'open' || open.length === 0) {
      const bits = flags.reduce((all, flag) => all | constants[flag], constants[access]);
      return open.push({ fd: calls.open(path, bits), appends: flags.includes('O_APPEND') });
    }
    const { fd, appends } = open[slot % open.length]!;
    if (name === 'close') open.splice(slot % open.length, 1);
    // Linux departs from POSIX here, and appends.
    if (name === 'pwrite' && appends) return 'skipped';
    if (name === 'readv' || name === 'writev') return calls[name](fd, vectors);
    if (name === 'pread' || name === 'pwrite') return calls[name](fd, vectors[0]!, offset);
    if (name === 'read' || name === 'write') return calls[name](fd, vectors[0]!);
    return name === 'ftruncate' ? calls.ftruncate(fd, offset) : calls[name](fd);
  }

  const results = steps.map((each) => {
    const vectors = each.chunks.map(([length, value]) => Buffer.alloc(length + 1, value));
    try {
      return [perform(each, vectors), Buffer.concat(vectors).toString('latin1')];
    } catch (error) {
      return [(error as NodeJS.ErrnoException).code ?? error];
    }
  });
  for (const path of ['a', 'b']) {
    const fd = calls.open(path, constants.O_CREAT | constants.O_RDONLY);
    const content = Buffer.alloc(calls.fstat(fd).size + 1);
    results.push([calls.read(fd, content), content.toString('latin1')]);
    open.push({ fd, appends: false });
  }
  for (const { fd } of open) calls.close(fd);
  return results;
}

test.skipIf(process.platform === 'win32')('fdio agrees with real files', () => {
  const errors = new Set<unknown>();
  const agrees = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const folder = fs.mkdtempSync(join(tmpdir(), 'fdio-'));
    try {
      const expected = trace(steps, realFiles(folder), fs.constants);
      expect(trace(steps, new fdio.FileSystem(), fdio)).toEqual(expected);
      for (const result of expected) if (result.length === 1) errors.add(result[0]);
    } finally {
      fs.rmSync(folder, { recursive: true });
    }
  });
  fc.assert(agrees, { seed: 156, numRuns: 300 });
  expect([...errors].sort()).toEqual(['EBADF', 'EEXIST', 'EINVAL', 'ENOENT']);
});
