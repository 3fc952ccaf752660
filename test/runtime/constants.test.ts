import { expect, test } from 'vitest';
import * as zx from 'zircon-stream';
import { ErrnoError } from 'zircon-stream/fdio';

const prefixed = (prefix: string, values: Record<string, number>) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));

test("the constants have Zircon's values", () => {
  expect({ ...zx }).toMatchObject({
    ...prefixed('ZX_STREAM_MODE_', { READ: 1, WRITE: 2, APPEND: 4 }),
    ...prefixed('ZX_STREAM_SEEK_ORIGIN_', { START: 0, CURRENT: 1, END: 2 }),
    ...prefixed('ZX_PROP_', { NAME: 3, VMO_CONTENT_SIZE: 17, STREAM_MODE_APPEND: 19 }),
    ...prefixed('ZX_VMO_', { RESIZABLE: 2, UNBOUNDED: 16 }),
    ZX_INFO_STREAM: 26,
    ZX_HANDLE_INVALID: 0,
    ZX_MAX_NAME_LEN: 32,
  });
});

test.each(
  Object.entries({
    DUPLICATE: 0,
    TRANSFER: 1,
    READ: 2,
    WRITE: 3,
    MAP: 5,
    GET_PROPERTY: 6,
    SET_PROPERTY: 7,
    SIGNAL: 12,
    WAIT: 14,
    INSPECT: 15,
    RESIZE: 22,
    SAME_RIGHTS: 31,
  }),
)('ZX_RIGHT_%s is bit %i', (name, bit) => {
  expect(zx).toHaveProperty(`ZX_RIGHT_${name}`, 2 ** bit);
});

test.each([
  ['NOT_SUPPORTED', -2, 'ENOTSUP'],
  ['NO_MEMORY', -4, 'ENOMEM'],
  ['INVALID_ARGS', -10, 'EINVAL'],
  ['BAD_HANDLE', -11, 'EBADF'],
  ['WRONG_TYPE', -12, 'ENOTSUP'],
  ['OUT_OF_RANGE', -14, 'EINVAL'],
  ['BAD_STATE', -20, 'EPIPE'],
  ['TIMED_OUT', -21, 'ETIMEDOUT'],
  ['NOT_FOUND', -25, 'ENOENT'],
  ['ALREADY_EXISTS', -26, 'EEXIST'],
  ['UNAVAILABLE', -28, 'EBUSY'],
  ['ACCESS_DENIED', -30, 'EACCES'],
  ['FILE_BIG', -53, 'EFBIG'],
  ['NO_SPACE', -54, 'ENOSPC'],
] as const)('ZX_ERR_%s is %i, and %s to fdio', (name, status, errno) => {
  const code = `ZX_ERR_${name}` as const;
  const error = new zx.ZxError(status, 'why');
  expect(zx[code]).toBe(status);
  expect(error).toMatchObject({ name: 'ZxError', status, code, message: `${code}: why` });
  expect(new ErrnoError('read', error)).toMatchObject({
    code: errno,
    message: `${errno}: why, read`,
    cause: error,
  });
});

test('a ZxError needs a known status', () => {
  expect(() => new zx.ZxError(-1 as never, 'why')).toThrow(/-1 is not one of/);
});
