import { checkUnsigned, invalid } from '../kernel/abi/arguments.js';
import { ZxError } from '../kernel/abi/error.js';
import { ZX_ERR_INVALID_ARGS } from '../kernel/abi/status.js';

/** Options of both adapters. */
export interface NodeStreamOptions {
  /** Whether to close the handle when the Node stream ends, fails or is destroyed. Off by default. */
  autoClose?: boolean;
  /** Whether to emit `'close'` after that. On by default. */
  emitClose?: boolean;
  /** The encoding of the strings that are read, or the default one of those that are written. */
  encoding?: BufferEncoding | null;
  /** The size of the Node stream's buffer in bytes, which is also the largest chunk that is read. */
  highWaterMark?: number;
  /** Destroys the Node stream when it is aborted. */
  signal?: AbortSignal;
  /** The offset to begin at. With it, the stream's seek offset and append mode are neither used nor changed. */
  start?: number;
}

/** Options of `createReadStream`. */
export interface ReadStreamOptions extends NodeStreamOptions {
  /** The offset of the last byte to read. Without `start`, it counts from the seek offset. */
  end?: number;
  /** Whether to wait for more content instead of ending, as `tail -f` does. */
  follow?: boolean;
  /** Accepted from code written for `node:fs`, as both say what happens anyway. */
  flags?: 'r' | 'r+';
}

/** Options of `createWriteStream`. */
export interface WriteStreamOptions extends NodeStreamOptions {
  /** The encoding of the strings that are written, if `encoding` is not given. */
  defaultEncoding?: BufferEncoding | null;
  /** Accepted from code written for `node:fs` if it is true already: `'a'` appends, and `'r+'` overwrites. */
  flags?: 'a' | 'a+' | 'r+';
}

/** What `node:fs` or the Node stream under it would act on, and the adapters cannot. */
const REFUSED_OPTIONS = [
  ...['fd', 'mode', 'fs', 'flush', 'objectMode'],
  ...['construct', 'read', 'write', 'writev', 'final', 'destroy'],
];

/**
 * Checks the options that both adapters have, and refuses those in `alsoRefused`. As in `node:fs`, a string
 * stands for `{ encoding }`, and a name that is no option at all is passed over.
 */
export function checkStreamOptions<Options extends NodeStreamOptions>(
  given: Options | BufferEncoding | undefined,
  alsoRefused: readonly string[] = [],
): Partial<Options> {
  const options: NodeStreamOptions = typeof given === 'string' ? { encoding: given } : (given ?? {});
  if (typeof options !== 'object') throw invalid('options', 'an object or an encoding', given);
  for (const name of [...REFUSED_OPTIONS, ...alsoRefused]) {
    if (((options as Record<string, unknown>)[name] ?? false) !== false) {
      throw new ZxError(ZX_ERR_INVALID_ARGS, `the option ${name} has no meaning for this stream`);
    }
  }
  const { encoding, defaultEncoding, start } = options as WriteStreamOptions;
  for (const [name, value] of Object.entries({ encoding, defaultEncoding })) {
    if (value && !Buffer.isEncoding(value)) throw invalid(name, "one of Buffer's encodings", value);
  }
  if (start !== undefined) checkUnsigned('start', start);
  return options as Partial<Options>;
}
