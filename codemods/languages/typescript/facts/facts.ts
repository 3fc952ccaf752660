import type { Compiler } from '../compiler.js';
import type { Flow } from '../flow/flow.js';
import type { Purity } from './purity.js';

/** What a rewrite may ask about the program. */
export interface Facts {
  readonly flow: Flow;
  readonly purity: Purity;
  readonly compiler: Compiler;
  readonly isEditable: (file: string) => boolean;
}
