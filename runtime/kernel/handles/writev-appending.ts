import { ZX_RIGHT_GET_PROPERTY, ZX_RIGHT_SET_PROPERTY } from '../abi/rights.js';
import { measureVectors, type Vectors } from '../abi/vectors.js';
import { StreamObject } from '../objects/stream-object.js';
import { capabilityOf, isHandle } from './handle.js';
import { zx_stream_writev } from './stream-functions.js';
import { Stream } from './stream.js';

/**
 * Calls `stream.writev(0, vectors)` and returns the count. If `append` is truthy and append mode is off, the
 * mode is on for this one write. Appending needs both property rights, and is not atomic on a stream that
 * several threads share.
 */
export function writevAppending(stream: Stream, append: boolean, vectors: Vectors): number {
  // What is no stream has no member to call, and gets its error from the function.
  if (!(stream instanceof Stream)) return zx_stream_writev(stream, 0, vectors);
  const switched = append ? turnModeOn(stream, vectors) : undefined;
  try {
    return stream.writev(0, vectors);
  } finally {
    // Not through the handle, which a wrapper on `writev` may have closed.
    switched?.setAppendMode(false);
  }
}

/** Returns the stream's object if this turned its mode on. */
function turnModeOn(stream: Stream, vectors: Vectors): StreamObject | undefined {
  if (!stream.isValid && isHandle(stream)) return undefined;
  try {
    const capability = capabilityOf(stream);
    const object = capability.use(StreamObject, ZX_RIGHT_GET_PROPERTY);
    if (object.getAppendMode()) return undefined;
    capability.require(ZX_RIGHT_SET_PROPERTY);
    object.setAppendMode(true);
    return object;
  } catch (error) {
    // Bad vectors are reported first, as `writev` reports them.
    measureVectors(vectors);
    throw error;
  }
}
