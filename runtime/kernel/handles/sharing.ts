import { checkUint32, invalid } from '../abi/arguments.js';
import type { ZxError } from '../abi/error.js';
import { isShared } from '../memory/allocation.js';
import { Capability, type KernelObject, type ObjectClass, wrongType } from './capability.js';

/** A handle in a form that `postMessage` and `workerData` carry. */
export interface SharedHandle {
  /** The rights that an attached handle gets. */
  readonly rights: number;
  /** The object's shared memory, in a layout that may change between versions. */
  readonly state: object;
}

/** Packs a capability for another thread. */
export function pack({ object, rights }: Capability): SharedHandle {
  return { rights, state: object.share() };
}

/** Rebuilds what `pack` packed, which must be an object of class `type`. */
export function unpack(type: ObjectClass<KernelObject>, value: unknown): Capability {
  const { state } = (value ?? {}) as { state?: { kind?: unknown } };
  if (typeof state?.kind !== 'string') throw notShared(value);
  const { rights } = value as SharedHandle;
  checkUint32('rights', rights);
  if (state.kind !== type.kind) throw wrongType(type.kind, state.kind);
  if (!holdsSharedMemory(state)) throw notShared(value);
  return new Capability(type.attach(state as never), rights);
}

// JSON, and channels between processes, keep a state's shape but not its memory.
function holdsSharedMemory(state: object | undefined): boolean {
  const { kind, header, data, vmo } = (state ?? {}) as Record<string, object | string | undefined>;
  return isShared(header) && (kind === 'VMO' ? isShared(data) : holdsSharedMemory(vmo as object));
}

function notShared(value: unknown): ZxError {
  return invalid('the value to attach', 'what share() returned, sent by postMessage or workerData', value);
}
