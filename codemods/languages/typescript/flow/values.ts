import type { ts } from 'ts-morph';

import type { FunctionNode } from '../syntax/nodes.js';
import type { Cell } from './graph.js';

/** Anything that code out of view may supply, which includes whatever has escaped to it. */
export interface Unknown {
  readonly kind: 'unknown';
  /** Set where that code is only files of the project that are not parsed yet. */
  readonly unparsed?: readonly string[];
}

export type Literal = number | string | boolean | null | undefined;

/** `origin` is the mention of the option that this value was made from. */
export interface Constant {
  readonly kind: 'constant';
  readonly value: Literal;
  readonly origin?: ts.Node;
}

/** Some number, string or the like: its value is not known, but nothing can be reached through it. */
export interface Primitive {
  readonly kind: 'primitive';
  readonly origin?: ts.Node;
}

/** All the objects made at one place in view: a literal, a function, a module, the instances of a class. */
export interface Instance {
  readonly kind: 'instance';
  readonly node: ts.Node;
  readonly properties: Map<string, Property>;
  /** What was stored under a key that is not known, and so may be read under any. */
  readonly anyProperty: Cell;
  /** Objects whose properties were copied over its own. */
  readonly mixins: Cell;
  /** Code out of view that cannot change what a read-only object has, but may give it other names. */
  readonly patchers: Cell;
  /** Where other names are looked up: prototypes, spread sources, `export *`. */
  readonly parents: Cell;
  role: 'plain' | 'array' | 'map' | 'set' | 'promise' | 'module';
  hasParents: boolean;
  /** Code out of view can read its properties, but not change them. */
  isReadOnly: boolean;
  /** Its keys are observed, so even a property that nobody reads must stay. */
  isEnumerated: boolean;
  /** The parents that were spread into it, each on its own: a name is missing only if all may lack it. */
  spreads?: Cell[];
  everyProperty?: Cell;
  code?: Code;
  /** A prototype's `constructor`. It is kept apart so that a class does not escape with each of its instances. */
  constructorOf?: Instance;
}

export interface Property {
  readonly owner: Instance;
  readonly name: string;
  readonly cell: Cell;
  readonly stores: ts.Node[];
  readonly loads: Set<ts.Node>;
  readonly accessors: Code[];
  /** Whether it is surely there, and whether it then hides the same name in parents. */
  presence: 'possible' | 'certain' | 'hiding';
}

/** A function, or the construction of a class. */
export interface Code {
  readonly node: FunctionNode | ts.ClassLikeDeclaration;
  readonly parameters: Cell[];
  /** Takes the arguments beyond `parameters`. */
  readonly rest: Cell;
  /** Takes every argument, for code that reads `arguments` or runs `eval`. */
  readonly allArguments: Cell;
  readonly self: Cell;
  readonly returned: Cell;
  /** The parameters that it returns as they came. Each call gets back its own argument, not those of all calls. */
  readonly echoed: Set<number>;
  /** What a call gives: `returned`, or the promise or generator around it. */
  readonly result: Cell;
  readonly calls: Call[];
  /** The base class to which a class with no constructor passes its arguments. */
  base?: Cell;
  instance?: Instance;
}

export interface Call {
  readonly node: ts.Node;
  readonly args: readonly Cell[];
  /** The arguments from the first spread on. */
  readonly spread?: Cell;
  /** The syntax of `args`, where the call shows it. */
  readonly argumentNodes: readonly ts.Expression[];
  /** False for a callback, and for `call`, `apply` and `bind`. */
  readonly isDirect: boolean;
  readonly isNew?: boolean;
  readonly self?: Cell;
  readonly result: Cell;
}

export interface Escape {
  readonly to: Unknown;
  readonly at: ts.Node;
}

/** Something out of view whose behaviour is known. Any use that it has no answer for is an escape. */
export interface Modelled {
  readonly kind: 'modelled';
  get?(name: string, at: ts.Node): readonly Value[] | undefined;
  /** Returns whether the store is modelled. */
  set?(name: string, at: ts.Node): boolean;
  call?(call: Call): void;
  escape?(escape: Escape): void;
}

export type Value = Unknown | Constant | Primitive | Instance | Modelled;

export const OUTSIDE: Unknown = { kind: 'unknown' };
/** Code out of view that gets at a member in spite of TypeScript's `private`. */
export const INTRUDER: Unknown = { kind: 'unknown' };
export const PRIMITIVE: Primitive = { kind: 'primitive' };
export const UNDEFINED: Constant = { kind: 'constant', value: undefined };
/** Undefined, where the program takes it that a value is there. As a write's options, it is assumed not to occur. */
export const ABSENT: Constant = { kind: 'constant', value: undefined };
export const BOOLEANS: readonly Constant[] = [true, false].map((value) => ({ kind: 'constant', value }));

export function originOf(value: Value): ts.Node | undefined {
  return value.kind === 'constant' || value.kind === 'primitive' ? value.origin : undefined;
}

export function numberOf(value: Value): number | undefined {
  return value.kind === 'constant' && typeof value.value === 'number' ? value.value : undefined;
}

export const isUnknown = (value: Value): value is Unknown => value.kind === 'unknown';

export const isUndefined = (value: Value): boolean => value.kind === 'constant' && value.value === undefined;

/** Whether `instance` may get properties in ways that their `stores` do not list. */
export const hasHiddenStores = ({ anyProperty, mixins }: Instance): boolean =>
  anyProperty.values.length > 0 || mixins.values.length > 0;

export const isNullish = (value: Value): boolean =>
  value.kind === 'constant' && (value.value === undefined || value.value === null);

export const callable = (call: (call: Call) => void): Modelled => ({ kind: 'modelled', call });

/** An object whose members are the entries of `table`. */
export function withMembers(table: Readonly<Record<string, Value>>): Modelled {
  return {
    kind: 'modelled',
    get: (name) => (Object.hasOwn(table, name) ? [table[name] as Value] : undefined),
  };
}
