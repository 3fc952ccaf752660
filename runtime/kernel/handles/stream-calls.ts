// The calls on an existing stream, behind both the members and the `zx_` functions. Each but `seek` checks its
// arguments, then the handle, its kind and its rights.
import { checkOptions, checkUint32, checkUnsigned } from '../abi/arguments.js';
import { ZX_INFO_STREAM } from '../abi/constants.js';
import { ZxError } from '../abi/error.js';
import { ZX_RIGHT_INSPECT, ZX_RIGHT_READ, ZX_RIGHT_WRITE } from '../abi/rights.js';
import { ZX_ERR_INVALID_ARGS, ZX_ERR_NOT_SUPPORTED } from '../abi/status.js';
import { measureVectors, type Vectors } from '../abi/vectors.js';
import { type StreamInfo, StreamObject } from '../objects/stream-object.js';
import { capabilityOf, type Handle } from './handle.js';

/** A `writev` that accepts the option bits in `accepted`, each as a request to append. */
export function writev(stream: Handle, options: number, vectors: Vectors, accepted: number): number {
  if (options !== 0 && options !== accepted) checkWriteOptions(options, accepted);
  const total = measureVectors(vectors);
  const object = capabilityOf(stream).writableStream ?? checkStream(stream, ZX_RIGHT_WRITE);
  return object.write(vectors, total, options !== 0);
}

function checkWriteOptions(options: number, accepted: number): void {
  if (options === 1) {
    throw new ZxError(
      ZX_ERR_INVALID_ARGS,
      'writev no longer takes ZX_STREAM_APPEND (1). Create the stream with ZX_STREAM_MODE_APPEND, or set ' +
        'stream.appendMode, and pass 0; `npx zircon-stream migrate` rewrites callers',
    );
  }
  checkOptions(options, accepted);
}

export function writevAt(stream: Handle, options: number, offset: number, vectors: Vectors): number {
  const total = checkTransfer(options, vectors, offset);
  return capabilityOf(stream).use(StreamObject, ZX_RIGHT_WRITE).writeAt(vectors, total, offset);
}

export function readv(stream: Handle, options: number, vectors: Vectors): number {
  const total = checkTransfer(options, vectors, 0);
  return capabilityOf(stream).use(StreamObject, ZX_RIGHT_READ).read(vectors, total);
}

export function readvAt(stream: Handle, options: number, offset: number, vectors: Vectors): number {
  const total = checkTransfer(options, vectors, offset);
  return capabilityOf(stream).use(StreamObject, ZX_RIGHT_READ).read(vectors, total, offset);
}

function checkTransfer(options: number, vectors: Vectors, offset: number): number {
  checkOptions(options, 0);
  checkUnsigned('offset', offset);
  return measureVectors(vectors);
}

export function seek(stream: Handle, whence: number, offset: number): number {
  return checkStream(stream, ZX_RIGHT_READ | ZX_RIGHT_WRITE).seek(whence, offset);
}

/** Accepts an open stream that has at least one of `anyRights`, and returns its object. */
export function checkStream(stream: Handle, anyRights: number): StreamObject {
  const capability = capabilityOf(stream);
  const object = capability.use(StreamObject);
  capability.requireAny(anyRights);
  return object;
}

export function getInfo(stream: Handle, topic: number): StreamInfo {
  checkUint32('topic', topic);
  const capability = capabilityOf(stream);
  if (topic !== ZX_INFO_STREAM) throw new ZxError(ZX_ERR_NOT_SUPPORTED, `info topic ${topic} is unknown`);
  return capability.use(StreamObject, ZX_RIGHT_INSPECT).getInfo();
}
