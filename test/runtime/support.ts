import { execFileSync } from 'node:child_process';
import { expect } from 'vitest';
import * as zx from 'zircon-stream';

export const READ_WRITE = zx.ZX_STREAM_MODE_READ | zx.ZX_STREAM_MODE_WRITE;

export const bytes = (text: string) => new TextEncoder().encode(text);
export const text = (data: Uint8Array) => new TextDecoder().decode(data);

/** A VMO of one page, or of `size`, whose content is `content`. */
export function vmoWith(content = '', size = 4096, options = 0): zx.Vmo {
  const vmo = zx.Vmo.create(size, options);
  vmo.contentSize = content.length;
  vmo.write(bytes(content), 0);
  return vmo;
}

/** The first `count` bytes of a VMO as text; by default, its content. */
export function contents(vmo: zx.Vmo, count = vmo.contentSize): string {
  const buffer = new Uint8Array(count);
  vmo.read(buffer, 0);
  return text(buffer);
}

/** A duplicate that lacks `rights`. */
export function without<Kind extends zx.Handle>(handle: Kind, rights: number): Kind {
  return handle.duplicate(handle.rights & ~rights);
}

export function closed<Kind extends zx.Handle>(handle: Kind): Kind {
  handle.close();
  return handle;
}

export function thrownBy(call: () => unknown): unknown {
  try {
    call();
  } catch (error) {
    return error;
  }
  return undefined;
}

type StatusName<Code = zx.ZxErrorCode> = Code extends `ZX_ERR_${infer Name}` ? Name : never;

/** Expects a `ZxError` with this status, and a message that matches `cause`. */
export function expectStatus(call: () => unknown, name: StatusName, cause: RegExp = /: \S/): void {
  const error = thrownBy(call);
  const code = `ZX_ERR_${name}` as const;
  expect(error).toBeInstanceOf(zx.ZxError);
  expect(error).toMatchObject({ code, status: zx[code], message: expect.stringMatching(cause) });
}

/** Runs an ES module in a new Node process that can import the package, and parses what it prints. */
export function runInNewProcess(source: string, command: string[] = [process.execPath]): unknown {
  const [program, ...args] = [...command, '--input-type=module', '--eval', source];
  return JSON.parse(execFileSync(program, args, { cwd: import.meta.dirname, encoding: 'utf8' }));
}
