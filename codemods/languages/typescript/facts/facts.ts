import type { Flow } from '../flow/flow.js';
import type { Streams } from '../flow/streams.js';
import type { Compiler } from '../modules/compiler.js';
import type { Purity } from './purity.js';
import type { Slots } from './slots.js';

/** What a rewrite may ask about the program. */
export interface Facts {
  readonly flow: Flow;
  readonly streams: Streams;
  readonly purity: Purity;
  readonly slots: Slots;
  readonly compiler: Compiler;
  readonly isEditable: (file: string) => boolean;
}
