import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 optimises the compiler's functions so eagerly that a third of a migration's processor time goes into code
 * that comes too late to be used. Later versions have a cheaper tier for that, and no longer know the flag.
 */
export function optimiseLater(): void {
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=400000');
}
