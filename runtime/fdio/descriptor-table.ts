import { describe } from '../kernel/abi/arguments.js';
import { ZxError } from '../kernel/abi/error.js';
import { ZX_ERR_BAD_HANDLE } from '../kernel/abi/status.js';
import type { Stream } from '../kernel/handles/stream.js';
import type { Vmo } from '../kernel/handles/vmo.js';

/** An open file description. An adopted stream comes without its VMO. */
export interface OpenFile {
  readonly stream: Stream;
  readonly vmo?: Vmo;
}

/** 0, 1 and 2 are left to the standard streams, so that no descriptor is mistaken for one. */
const FIRST_DESCRIPTOR = 3;

/** Numbers open files, lowest free number first, and closes each stream with its last descriptor. */
export class DescriptorTable {
  readonly #files = new Map<number, OpenFile>();
  readonly #descriptorCounts = new Map<Stream, number>();
  /** Every number below this one is taken. */
  #searchFrom = FIRST_DESCRIPTOR;

  add(file: OpenFile): number {
    while (this.#files.has(this.#searchFrom)) this.#searchFrom++;
    this.#files.set(this.#searchFrom, file);
    this.#descriptorCounts.set(file.stream, (this.#descriptorCounts.get(file.stream) ?? 0) + 1);
    return this.#searchFrom;
  }

  get(fd: number): OpenFile {
    const file = this.#files.get(fd);
    if (file === undefined) throw new ZxError(ZX_ERR_BAD_HANDLE, `${describe(fd)} is not an open descriptor`);
    return file;
  }

  remove(fd: number): void {
    const { stream } = this.get(fd);
    this.#files.delete(fd);
    this.#searchFrom = Math.min(this.#searchFrom, fd);
    const remaining = this.#descriptorCounts.get(stream)! - 1;
    if (remaining > 0) {
      this.#descriptorCounts.set(stream, remaining);
    } else {
      this.#descriptorCounts.delete(stream);
      if (stream.isValid) stream.close();
    }
  }
}
