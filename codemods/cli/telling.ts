import type { Strategy } from '../model/plan.js';
import type { Detail } from '../run/result.js';

const REWRITES: Record<Strategy, { readonly fixable: string; readonly migrated: string }> = {
  'create-mode': {
    fixable: 'The stream can be created in append mode.',
    migrated: 'Moved append to the creation of the stream.',
  },
  'set-property': {
    fixable: "The stream's mode can be set where it changes.",
    migrated: 'Moved append to the places where the mode changes.',
  },
  scoped: {
    fixable: 'A helper can set the mode for this write alone.',
    migrated: 'Handed the write to a helper that sets the mode for it alone.',
  },
};

/** A finding in words. */
export interface Telling {
  readonly sentence: string;
  /** Why a rewrite is right, and what it assumes. */
  readonly reasoning?: string;
  readonly help?: string;
}

export function tell({ finding: { status, strategy }, excerpt: { message, help } }: Detail): Telling {
  if (strategy === undefined) return { sentence: message, help };
  if (status === 'migrated') return { sentence: REWRITES[strategy].migrated, reasoning: message };
  return {
    sentence: REWRITES[strategy].fixable,
    reasoning: message,
    help: '`zircon-stream migrate` makes this edit.',
  };
}
