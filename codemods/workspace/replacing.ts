import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

import { errorCode } from './system-error.js';

/** Where the process `pid` prepares the next content of `path`: beside it, so that a rename can put it in place. */
export function stagingPath(path: string, pid: number, index: number): string {
  return join(dirname(path), `.zircon-stream-${pid}-${index}.tmp`);
}

function copyOwnerAndMode(descriptor: number, { uid, gid, mode }: Stats): void {
  try {
    fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away; anyone else ends up as its owner, as with most editors.
  }
  fchmodSync(descriptor, mode);
}

/** Creates `path` with its bytes safely on disk, and with the owner and mode of `like`. A failure leaves no file. */
export function createFile(path: string, bytes: Buffer, like?: Stats | 'private'): void {
  const descriptor = openSync(path, 'wx', like ? 0o600 : 0o666);
  try {
    try {
      writeFileSync(descriptor, bytes);
      if (typeof like === 'object') copyOwnerAndMode(descriptor, like);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}

/** Creates or replaces one file, so that it is never seen half written. */
export function replaceFile(path: string, bytes: Buffer, staged = stagingPath(path, process.pid, 0)): void {
  try {
    createFile(staged, bytes, statSync(path, { throwIfNoEntry: false }));
    renameSync(staged, path);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') rmSync(staged, { force: true });
    throw error;
  }
}

/** Saves a file of the tool's own, making its folder if need be. */
export function saveFile(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  replaceFile(path, Buffer.from(content));
}
