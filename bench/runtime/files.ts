import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TMPFS = '/dev/shm';
const parent = fs.existsSync(TMPFS) ? TMPFS : tmpdir();

/** Says where the real files are, for the name of a subject. */
export const REAL_FILES = parent === TMPFS ? 'tmpfs' : 'the temporary folder';

/** Opens a new real file for reading and appending. */
export function openRealFile(): { fd: number; close: () => void } {
  const folder = fs.mkdtempSync(join(parent, 'zircon-stream-bench-'));
  const fd = fs.openSync(join(folder, 'file'), 'a+');
  return {
    fd,
    close: () => {
      fs.closeSync(fd);
      fs.rmSync(folder, { recursive: true });
    },
  };
}
