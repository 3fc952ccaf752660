import { nodeBuiltin } from './node-builtin.js';

/** The largest id that fits in a lock's word. */
export const MAX_THREAD_ID = 2 ** 30 - 2;

let id: number | undefined;

/**
 * The number under which this thread holds locks, for `handle.recover`. In Node it is the `threadId` of
 * `node:worker_threads`. A browser has no such number, so there it is drawn at random, once for each thread.
 */
export function currentThreadId(): number {
  id ??=
    nodeBuiltin<{ threadId: number }>('node:worker_threads')?.threadId ??
    Math.floor(Math.random() * MAX_THREAD_ID);
  return id;
}
