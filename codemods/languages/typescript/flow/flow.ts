// The questions that can be asked about where values go. Each is answered by asking others, so the files of this
// folder know one another only through `Flow`, which tracer.ts puts together.
import type { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { Codebase } from '../modules/codebase.js';
import type { Word } from '../syntax/occurrences.js';
import type { Solver } from './solver.js';
import type { BuiltIn, RuntimeName, Stranger, Thing, Values } from './values.js';
import type { Call, Place, Read, Store, Wiring } from './wiring.js';

/** A place at which a value gets out of view. */
export interface Escape {
  readonly at: ts.Node;
  readonly to: Stranger;
  /** The package that gets it. */
  readonly module?: string;
  /** The only members that this code can name, as with a component's markup. */
  readonly names?: ReadonlySet<string>;
  /** Nothing is known to take the value; it only travels too far to be followed. */
  readonly isGuess?: boolean;
}

/** All that is done with a value, wherever it goes. */
export interface Trail {
  readonly places: Set<Place>;
  readonly reads: Read[];
  readonly stores: Store[];
  /** The stores that lend its members to another object. */
  readonly copies: Store[];
  readonly calls: Call[];
  /** The calls of the runtime that get it as an argument. */
  readonly handovers: {
    readonly call: Call;
    readonly index: number;
    readonly callee: RuntimeName | BuiltIn;
  }[];
  readonly tests: { readonly place: Place; readonly at: ts.Node; readonly isInspection: boolean }[];
  readonly escapes: Escape[];
  /** The members that it is stored in. */
  readonly members: Set<Member>;
  /** The imports, and the names without a declaration, that only might lead to it. */
  readonly doubts: Set<ts.Node>;
}

export const emptyTrail = (): Trail => ({
  places: new Set(),
  reads: [],
  stores: [],
  copies: [],
  calls: [],
  handovers: [],
  tests: [],
  escapes: [],
  members: new Set(),
  doubts: new Set(),
});

const NOWHERE = emptyTrail();

/** A finished trail that shares its empty parts with all others, since there may be very many. */
export function compact(trail: Trail): Trail {
  const parts = Object.entries(trail) as [keyof Trail, Set<unknown> | unknown[]][];
  const shared = parts.map(([name, part]) => [
    name,
    sizeOfPart(part) === 0 ? NOWHERE[name] : Array.isArray(part) ? part.slice() : part,
  ]);
  return Object.fromEntries(shared) as Trail;
}

export const sizeOfPart = (part: Set<unknown> | unknown[]): number =>
  'size' in part ? part.size : part.length;

export interface Member {
  readonly kind: 'member';
  readonly owner: Thing;
  readonly name: string;
}

const members = new WeakMap<Thing, Map<string, Member>>();

/** There is one object for each member. */
export function memberOf(owner: Thing, name: string): Member {
  const table = remember(members, owner, () => new Map());
  return remember(table, name, () => ({ kind: 'member', owner, name }));
}

export type FileTest = (text: string, file: string) => boolean;

export interface Flow {
  readonly codebase: Codebase;
  readonly solver: Solver;
  wiringOf(construct: ts.Node): Wiring;
  /** Backward: what a place may hold. */
  valuesOf(place: Place): Values;
  /** What reading the member `name` of any of `holders` may give. */
  load(holders: Values, name: string, at: ts.Node): Values;
  /** What a member may hold. */
  valuesIn(member: Member): Values;
  /** Forward: where the value in a place goes, or an object, or a module for the sake of one export. */
  trailOf(start: Place | Thing | Member): Trail;
  /** The sources of `files` that parse. In optional work, this gives up rather than parse much. */
  parse(files: Iterable<string>): ts.SourceFile[];
  hasParsed(file: string): boolean;
  /** Each name or string that reads `word`, in the files that also pass `filter`. */
  occurrences(word: string, filter?: RegExp | FileTest): readonly Word[];
}
