import type { EventEmitter } from 'node:events';

/** The stream is open already, but code written for `node:fs` may wait to be told so. There is no descriptor. */
export function announceOpen(stream: EventEmitter): void {
  process.nextTick(() => {
    stream.emit('open');
    stream.emit('ready');
  });
}
