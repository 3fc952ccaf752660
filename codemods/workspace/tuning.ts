// Suits Node 20 to a short run with large syntax trees.
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';

const FLAGS = [
  // Otherwise a third of the processor time goes into optimised code that comes too late to be used.
  '--interrupt-budget=400000',
  '--no-wasm-tier-up',
  '--no-wasm-dynamic-tiering',
  // Otherwise the heap may grow to four times what is in use before it is collected.
  '--heap-growing-percent=30',
];

let isDue = false;

/** Only the command line calls this, since the flags hold for the whole process. Other engines complain of them. */
export function allowTuning(): void {
  isDue = process.versions.v8.startsWith('11.');
}

/** Called before a parser is loaded, and no sooner: a search, and the start of a thread, are quicker untuned. */
export function tuneForParsing(): void {
  if (!isDue) return;
  isDue = false;
  const { setFlagsFromString } = createRequire(import.meta.url)('node:v8') as typeof V8;
  for (const flag of FLAGS) setFlagsFromString(flag);
}
