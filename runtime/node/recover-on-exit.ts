import type { Worker } from 'node:worker_threads';

import { invalid } from '../kernel/abi/arguments.js';
import { capabilityOf, type Handle } from '../kernel/handles/handle.js';

/**
 * Frees any lock that `worker` holds on the VMOs behind `handles` when it exits, before other listeners of
 * `'exit'` run and before `terminate()` resolves. The handles may be closed in the meantime.
 */
export function recoverOnExit(worker: Worker, ...handles: [Handle, ...Handle[]]): void {
  // Read now, because it is -1 once the worker has ended.
  const threadId = (worker as Worker | undefined)?.threadId ?? -1;
  if (!(threadId > 0)) throw invalid('worker', 'a Worker that is still running', worker);
  if (handles.length === 0) throw invalid('handles', 'at least one', 0);
  const objects = handles.map((handle) => capabilityOf(handle).object);
  worker.prependOnceListener('exit', () => objects.forEach((object) => object.recover(threadId)));
}
