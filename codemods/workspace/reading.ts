import { closeSync, constants, fstatSync, openSync, readFileSync, readSync } from 'node:fs';

import { unlessUnreadable, UnreadableFileError } from '../model/project.js';
import { decode, decodeForSearch, type Encoding, isBinary } from './encoding.js';
import { sniff } from './sniffing.js';
import { describeError, errorCode } from './system-error.js';

const MIB = 2 ** 20;
/** The largest file that is handed to a parser. */
export const MAX_SOURCE_BYTES = 10 * MIB;
/** The largest file that is searched. It is far higher, so that a huge file with no use in it is no error. */
export const MAX_SEARCHED_BYTES = 256 * MIB;

/** A file as it was when it was read. */
export interface Source {
  readonly bytes: Buffer;
  readonly text: string;
  readonly encoding: Encoding;
}

function withOpenFile<T>(path: string, use: (descriptor: number) => T): T {
  let descriptor: number | undefined;
  try {
    // Opening a named pipe would otherwise wait for a writer.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return use(descriptor);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    const isMisnamed = errorCode(error) === 'ENOENT' && path.includes('\ufffd');
    throw new UnreadableFileError(isMisnamed ? 'its name is not valid UTF-8' : describeError(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function readWhole(descriptor: number, limit: number): Buffer {
  const stats = fstatSync(descriptor);
  if (!stats.isFile()) throw new UnreadableFileError('it is not a file');
  if (stats.size > limit) throw new UnreadableFileError(`it is larger than the limit of ${limit / MIB} MiB`);
  return readFileSync(descriptor);
}

/** @throws {UnreadableFileError} */
export function readSource(path: string): Source {
  const bytes = withOpenFile(path, (descriptor) => readWhole(descriptor, MAX_SOURCE_BYTES));
  return { bytes, ...decode(bytes) };
}

// Nearly every file fits, which saves an allocation and a `stat` for each.
const scratch = Buffer.allocUnsafeSlow(MIB);

const BLOCK = 512;

/** The file's bytes, good until the next call. None for a huge binary file. @throws {UnreadableFileError} */
function borrowBytes(path: string): Buffer {
  return withOpenFile(path, (descriptor) => {
    let length = 0;
    while (length < scratch.length) {
      // Reading at a position leaves the descriptor at the start, for `readWhole`.
      const count = readSync(descriptor, scratch, length, scratch.length - length, length);
      length += count;
      // A network's file system may stop short of the end, but only after a whole block.
      if (count === 0 || count % BLOCK !== 0) return scratch.subarray(0, length);
    }
    const isHugeBinary = fstatSync(descriptor).size > MAX_SOURCE_BYTES && isBinary(scratch);
    return isHugeBinary ? scratch.subarray(0, 0) : readWhole(descriptor, MAX_SEARCHED_BYTES);
  });
}

/** See `Project.peek`. @throws {UnreadableFileError} */
export function readForSearch(path: string): string {
  return decodeForSearch(borrowBytes(path));
}

/** A test that is true only of a file that can be read, and whose `readForSearch` has none of `words`. */
export function lacksAll(words: readonly string[]): (path: string) => boolean {
  const sought = words.map((word) => Buffer.from(word, 'latin1'));
  return (path) => {
    const bytes = unlessUnreadable(() => borrowBytes(path));
    return bytes !== undefined && !sought.some((word) => bytes.includes(word)) && sniff(bytes) === 'bytes';
  };
}
