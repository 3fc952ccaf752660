import nodeFs from 'node:fs';
import { constants } from 'node:os';
import { beforeEach, describe, expect, test } from 'vitest';
import * as zx from 'zircon-stream';
import * as fdio from 'zircon-stream/fdio';
import * as legacy from 'zircon-stream/legacy';

import { bytes, closed, contents, expectStatus, READ_WRITE, text, thrownBy, vmoWith } from './support.js';

const { F_GETFL, F_SETFL, O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = fdio;
const { SEEK_CUR, SEEK_END, SEEK_SET } = fdio;

let fs: fdio.FileSystem;

beforeEach(() => {
  fs = new fdio.FileSystem();
  const fd = fs.open('file', O_CREAT | O_WRONLY);
  fs.write(fd, bytes('abc'));
  fs.close(fd);
});

function readFile(): string {
  const buffer = new Uint8Array(100);
  return text(buffer.subarray(0, fs.read(fs.open('file', O_RDONLY), buffer)));
}

function writeFromStart(fd: number, data: string): void {
  fs.lseek(fd, 0, SEEK_SET);
  fs.write(fd, bytes(data));
}

function expectErrno(call: () => unknown, code: fdio.Errno, cause: RegExp = /: \S/): void {
  const error = thrownBy(call);
  expect(error).toBeInstanceOf(fdio.ErrnoError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(cause) });
}

describe('O_APPEND', () => {
  test('appends after a seek, and leaves the offset at the end', () => {
    const fd = fs.open('file', O_WRONLY | O_APPEND);
    expect(fs.lseek(fd, 0, SEEK_CUR)).toBe(0);
    writeFromStart(fd, 'd');
    expect([readFile(), fs.lseek(fd, 0, SEEK_CUR)]).toEqual(['abcd', 4]);
  });

  test('is toggled by fcntl', () => {
    const fd = fs.open('file', O_RDWR);
    expect(fs.fcntl(fd, F_SETFL, fs.fcntl(fd, F_GETFL) | O_APPEND)).toBe(0);
    writeFromStart(fd, 'd');
    fs.fcntl(fd, F_SETFL, fs.fcntl(fd, F_GETFL) & ~O_APPEND);
    writeFromStart(fd, 'X');
    expect(readFile()).toBe('Xbcd');
  });

  test('is shared by dup, along with the offset', () => {
    const fd = fs.open('file', O_WRONLY);
    const copy = fs.dup(fd);
    fs.fcntl(fd, F_SETFL, O_APPEND);
    writeFromStart(copy, 'd');
    expect([fs.fcntl(copy, F_GETFL), fs.lseek(fd, 0, SEEK_CUR)]).toEqual([O_WRONLY | O_APPEND, 4]);
    fs.close(fd);
    writeFromStart(copy, 'e');
    expect(readFile()).toBe('abcde');
  });

  test('is not shared by separate opens', () => {
    const [first, second] = [fs.open('file', O_WRONLY), fs.open('file', O_WRONLY)];
    fs.fcntl(first, F_SETFL, O_APPEND);
    writeFromStart(first, 'd');
    writeFromStart(second, 'X');
    expect([readFile(), fs.fcntl(second, F_GETFL)]).toEqual(['Xbcd', O_WRONLY]);
  });

  test('is ignored by pwrite', () => {
    const fd = fs.open('file', O_WRONLY | O_APPEND);
    fs.pwrite(fd, bytes('X'), 1);
    expect([readFile(), fs.lseek(fd, 0, SEEK_CUR)]).toEqual(['aXc', 0]);
  });

  test.each([O_RDONLY, O_WRONLY, O_RDWR])('is all that F_SETFL changes in access mode %i', (access) => {
    const fd = fs.open('file', access | O_CREAT);
    for (const other of [O_RDONLY, O_WRONLY, O_RDWR]) {
      for (const append of [O_APPEND, 0]) {
        fs.fcntl(fd, F_SETFL, other | append | O_TRUNC);
        expect(fs.fcntl(fd, F_GETFL)).toBe(access | append);
      }
    }
    expect(readFile()).toBe('abc');
  });
});

describe('adopt', () => {
  test('keeps the append mode in the stream, where the server sees and sets it', () => {
    const vmo = vmoWith('abc');
    const server = legacy.Stream.create(READ_WRITE, vmo);
    const fd = fs.adopt(server.duplicate(zx.ZX_RIGHT_SAME_RIGHTS));
    fs.fcntl(fd, F_SETFL, O_APPEND);
    expect(server.appendMode).toBe(true);
    writeFromStart(fd, 'd');
    server.appendMode = false;
    expect(fs.fcntl(fd, F_GETFL)).toBe(O_RDWR);
    writeFromStart(fd, 'X');
    expect([contents(vmo), fs.fstat(fd).size]).toEqual(['Xbcd', 4]);
  });

  test("takes the access mode from the handle's rights", () => {
    const stream = zx.Stream.create(READ_WRITE, vmoWith());
    const fd = fs.adopt(stream.duplicate(zx.ZX_RIGHT_READ | zx.ZX_RIGHT_GET_PROPERTY));
    expect(fs.fcntl(fd, F_GETFL)).toBe(O_RDONLY);
    expectErrno(() => fs.write(fd, bytes('a')), 'EBADF', /not open for writing/);
    expectErrno(() => fs.fcntl(fd, F_SETFL, O_APPEND), 'EACCES', /SET_PROPERTY/);
  });

  test('closes the handle with its last descriptor', () => {
    const stream = zx.Stream.create(READ_WRITE, vmoWith());
    const fd = fs.adopt(stream);
    for (const each of [fs.dup(fd), fs.adopt(stream)]) fs.close(each);
    expect(stream.appendMode).toBe(false);
    fs.close(fd);
    expectStatus(() => stream.appendMode, 'BAD_HANDLE');
  });

  test('refuses what it cannot serve', () => {
    const stream = zx.Stream.create(READ_WRITE, vmoWith());
    expectErrno(() => fs.ftruncate(fs.adopt(stream), 0), 'ENOTSUP', /adopted/);
    expectErrno(() => fs.adopt(stream.duplicate(0)), 'EACCES');
    expectErrno(() => fs.adopt(vmoWith() as never), 'ENOTSUP');
    expectErrno(() => fs.adopt(closed(stream)), 'EBADF');
  });
});

test('descriptors are the lowest free numbers from 3', () => {
  const open = () => fs.open('file', O_RDONLY);
  expect([open(), open(), open()]).toEqual([3, 4, 5]);
  fs.close(4);
  fs.close(3);
  expect([fs.dup(5), open(), open()]).toEqual([3, 4, 6]);
});

test('lseek moves from each origin, and past the end', () => {
  const fd = fs.open('file', O_RDWR);
  expect([fs.lseek(fd, 1, SEEK_SET), fs.lseek(fd, 1, SEEK_CUR), fs.lseek(fd, 2, SEEK_END)]).toEqual([
    1, 2, 5,
  ]);
  fs.write(fd, bytes('!'));
  expect(readFile()).toBe('abc\0\0!');
});

test.each([
  ...['dup', 'close', 'read', 'readv', 'pread', 'write', 'writev', 'pwrite'],
  ...['lseek', 'ftruncate', 'fstat', 'fcntl'],
] as 'dup'[])('%s on a descriptor that is not open is EBADF', (name) => {
  for (const fd of [3, 0, -1, 0.5, '3' as never]) {
    expect(thrownBy(() => fs[name](fd))).toMatchObject({ code: 'EBADF', syscall: name });
  }
});

test('bad arguments are EINVAL, and change nothing', () => {
  const fd = fs.open('file', O_RDWR);
  for (const flags of [3, 0o4000, 0.5, 'w' as never, 2 ** 32]) {
    expectErrno(
      () => fs.open('file', typeof flags === 'number' ? flags + O_TRUNC : flags),
      'EINVAL',
      /flags/,
    );
  }
  expectErrno(() => fs.open(7 as never, O_CREAT), 'EINVAL', /path/);
  expectErrno(() => fs.unlink('a\0b'), 'EINVAL', /path/);
  expectErrno(() => fs.open('', O_CREAT), 'ENOENT');
  expectErrno(() => fs.write(fd, 'text' as never), 'EINVAL', /Uint8Array/);
  expectErrno(() => fs.pread(fd, bytes('.'), -1), 'EINVAL', /offset/);
  expectErrno(() => fs.lseek(fd, -1, SEEK_SET), 'EINVAL', /negative/);
  expectErrno(() => fs.lseek(fd, 0, 3), 'EINVAL', /whence/);
  expectErrno(() => fs.ftruncate(fd, -1), 'EINVAL', /size/);
  expectErrno(() => fs.fcntl(fd, 99), 'EINVAL', /command/);
  expectErrno(() => fs.fcntl(fd, F_SETFL), 'EINVAL', /flags/);
  expect(readFile()).toBe('abc');
});

test('going past the largest file is EFBIG', () => {
  const fd = fs.open('file', O_RDWR);
  expectErrno(() => fs.pwrite(fd, bytes('x'), zx.MAX_VMO_SIZE), 'EFBIG');
  expectErrno(() => fs.ftruncate(fd, zx.MAX_VMO_SIZE + 1), 'EFBIG');
  fs.lseek(fd, zx.MAX_VMO_SIZE, SEEK_SET);
  expectErrno(() => fs.write(fd, bytes('x')), 'EFBIG');
  expectErrno(() => fs.writev(fd, [bytes('x')]), 'EFBIG');
  expect(readFile()).toBe('abc');
});

test("an error has the fields of node:fs's", () => {
  const fields = (call: () => unknown) => ({ ...(thrownBy(call) as object), name: undefined });
  expect(fields(() => fs.open('missing', O_RDONLY))).toEqual(fields(() => nodeFs.openSync('missing', 'r')));
  expect(fields(() => fs.unlink('missing'))).toEqual(fields(() => nodeFs.unlinkSync('missing')));
  expect(fields(() => fs.fstat(9999))).toEqual(fields(() => nodeFs.fstatSync(9999)));
});

test.skipIf(process.platform === 'win32')("every errno has the system's number", () => {
  for (const [, status] of Object.entries(zx).filter(([name]) => name.startsWith('ZX_ERR_'))) {
    const { code, errno } = new fdio.ErrnoError('read', new zx.ZxError(status as zx.ZxStatus, 'why'));
    expect(errno).toBe(-constants.errno[code]);
  }
});

describe('an argument from habit', () => {
  test.each([
    [[1], 'XYZ', 3],
    [[1, 1], 'Xbc', 1],
    [[null, 2, null], 'WXc', 2],
    [[0, 1, -1], 'Wbc', 1],
    [[2, 2, 2], 'abYZ', 0],
    [[{ offset: 3, position: 1 }], 'aZc', 0],
  ] as [[], string, number][])('%j selects what write takes, and where it goes', (rest, content, offset) => {
    const fd = fs.open('file', O_RDWR);
    fs.write(fd, bytes('WXYZ'), ...rest);
    expect([readFile(), fs.lseek(fd, 0, SEEK_CUR)]).toEqual([content, offset]);
  });

  test('does the same for read, readv and writev', () => {
    const fd = fs.open('file', O_RDWR);
    const [first, second] = [bytes('....'), bytes('..')];
    expect([fs.read(fd, first, 1, 2, 1), fs.writev(fd, [bytes('X')], 2), fs.readv(fd, [second], 1)]).toEqual([
      2, 1, 2,
    ]);
    expect([text(first), text(second), fs.lseek(fd, 0, SEEK_CUR)]).toEqual(['.bc.', 'bX', 0]);
  });

  test('is refused if it cannot be honoured, and nothing changes', () => {
    const fd = fs.open('file', O_RDWR);
    const [data, callback] = [bytes('XY'), () => {}];
    const calls = {
      open: [
        ['new', O_CREAT, 0o444],
        ['file', O_TRUNC, 0o644, callback],
        ['file', O_TRUNC, callback],
      ],
      write: [
        [fd, data, 3],
        [fd, data, 1, 2],
        [fd, data, callback],
        [fd, data, 0, 1, 0, callback],
        [fd, data, 'utf8'],
        [fd, data, { size: 1 }],
        [fd, 'XY'],
      ],
      read: [
        [fd, data, {}, callback],
        [fd, data, 0, 1, -2],
      ],
      writev: [[fd, [data], callback]],
      readv: [[fd, [data], 0, callback]],
      pwrite: [
        [fd, data, 0, 1],
        [fd, data, null],
      ],
      pread: [[fd, data, 0, 1]],
      lseek: [[fd, 1, SEEK_SET, 1]],
      ftruncate: [[fd, 0, callback]],
      fstat: [[fd, { bigint: true }]],
      fcntl: [[fd, F_SETFL, O_APPEND, 1]],
      dup: [[fd, 7]],
      close: [[fd, callback]],
      unlink: [['file', callback]],
      adopt: [[zx.Stream.create(READ_WRITE, vmoWith()), O_APPEND]],
    };
    for (const [name, attempts] of Object.entries(calls)) {
      for (const args of attempts) expectErrno(() => Reflect.apply(fs[name as 'dup'], fs, args), 'EINVAL');
    }
    expect([readFile(), text(data), fs.lseek(fd, 0, SEEK_CUR)]).toEqual(['abc', 'XY', 0]);
    expectErrno(() => fs.open('new', O_RDONLY), 'ENOENT');
  });

  test('is accepted if it asks for nothing new', () => {
    const descriptors = [fs.open('new', O_CREAT | O_RDWR, 0o644), fs.open('file', O_RDONLY, 0)];
    expect(fs.fcntl(descriptors[0]!, F_GETFL, O_APPEND)).toBe(O_RDWR);
    descriptors.forEach(fs.close, fs);
    expect(fs.open('file', O_RDONLY)).toBe(3);
  });
});
