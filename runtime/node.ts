// `zircon-stream/node`: a Zircon stream as a Node stream, and freeing the locks of a worker that has ended.
export type { NodeStreamOptions, ReadStreamOptions, WriteStreamOptions } from './node/options.js';
export { createReadStream, type ReadStream } from './node/read-stream.js';
export { recoverOnExit } from './node/recover-on-exit.js';
export { createWriteStream, type WriteStream } from './node/write-stream.js';
