// A vector is any view of an ArrayBuffer, and stands for its bytes.
import { invalid } from './arguments.js';
import { ZxError } from './error.js';
import { ZX_ERR_INVALID_ARGS } from './status.js';

/** What a read fills and a write takes, in order: typed arrays, `Buffer`s or `DataView`s. */
export type Vectors = readonly ArrayBufferView[];

/** Accepts a usable view, and returns its bytes. */
export function checkView(name: string, view: ArrayBufferView): Uint8Array {
  if (!isUsable(view)) throw unusable(name, view);
  return bytesOf(view);
}

/** Accepts an array of usable views, and returns their total length in bytes. */
export function measureVectors(vectors: Vectors): number {
  // One non-empty vector is the usual case. Kept this short, V8 inlines it.
  if (Array.isArray(vectors) && vectors.length === 1) {
    const only: unknown = vectors[0];
    if (ArrayBuffer.isView(only) && only instanceof Uint8Array && only.length > 0) return only.length;
  }
  return measureAnyVectors(vectors);
}

/** The bytes of a view. A `Uint8Array` of any realm, such as a test runner's sandbox, is returned as it is. */
export function bytesOf(view: ArrayBufferView): Uint8Array {
  return view instanceof Uint8Array || (view as Uint8Array)[Symbol.toStringTag] === 'Uint8Array'
    ? (view as Uint8Array)
    : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

function measureAnyVectors(vectors: Vectors): number {
  if (!Array.isArray(vectors)) throw invalid('vectors', 'an array of Uint8Array or other views', vectors);
  let total = 0;
  for (let index = 0; index < vectors.length; index++) {
    const vector: unknown = vectors[index];
    if (!isUsable(vector)) throw unusable(`vectors[${index}]`, vector);
    total += vector.byteLength;
  }
  return total;
}

// Node 20 has no `ArrayBuffer.prototype.detached`. But once the buffer is gone, a DataView's `byteLength`
// throws, and a typed array's is 0 while its methods throw.
function isUsable(value: unknown): value is ArrayBufferView {
  if (!ArrayBuffer.isView(value)) return false;
  try {
    if (value.byteLength === 0) (value as Partial<Uint8Array>).at?.(0);
    return true;
  } catch (error) {
    if ((error as Error).name !== 'TypeError') throw error;
    return false;
  }
}

function unusable(name: string, value: unknown): ZxError {
  return ArrayBuffer.isView(value)
    ? new ZxError(ZX_ERR_INVALID_ARGS, `${name} views a buffer that was detached or has shrunk`)
    : invalid(name, 'a Uint8Array or another view of an ArrayBuffer', value);
}
