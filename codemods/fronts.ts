import type { Front } from './front.js';

/** Every language front. Importing one loads no parser. */
export const FRONTS: readonly Front[] = [];
