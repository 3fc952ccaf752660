import { setFlagsFromString } from 'node:v8';

/** Suits Node 20 to a short run with large syntax trees. An engine complains of flags that it does not know. */
export function tuneEngine(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  // Otherwise a third of the processor time goes into optimised code that comes too late to be used.
  setFlagsFromString('--interrupt-budget=400000');
  // Otherwise the heap may grow to four times what is in use before it is collected.
  setFlagsFromString('--heap-growing-percent=30');
}
