// What an expression may evaluate to. There is one object for each value, so values compare by identity.
import type { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { RuntimeModule } from '../modules/resolver.js';

/**
 * Code out of view: the language and Node, an installed package, the users of a published package, or `eval` and its
 * like. `unfollowed` is any but the last, or the project's own code where the analysis lost its way.
 */
export type Stranger = 'platform' | 'package' | 'users' | 'unfollowed' | 'anyone';

/** Anything that code out of view may supply, which includes whatever it was given. */
export interface Unknown {
  readonly kind: 'unknown';
  readonly at: ts.Node;
  readonly from: Stranger;
  /** The module that it was taken from, or '' for a global. */
  readonly module?: string;
  /** How it was taken from there, as in `Worker().postMessage`. */
  readonly path: string;
  /** It was read under a computed key, so it may be any member of any object that got out of view. */
  readonly isAnyMember?: boolean;
}

export type Literal = number | bigint | string | boolean | null | undefined;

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

/** All the objects made at one place in view. An `instance` is one of the class or function at `node`, or of a subclass. */
export interface Thing {
  readonly kind: 'thing';
  readonly form: 'object' | 'function' | 'class' | 'instance' | 'list' | 'map' | 'module' | 'threads';
  readonly node: ts.Node;
}

/** An export of the runtime, by its path: '' is the module itself. `module` is absent for the option of an unknown one. */
export interface RuntimeName {
  readonly kind: 'runtime';
  readonly module?: RuntimeModule;
  readonly name: string;
}

/** A function of the platform whose effect is known, such as `Object.assign` or `list.push`, or a method of streams. */
export interface BuiltIn {
  readonly kind: 'built-in';
  readonly name: string;
}

/** The streams that come into view at the call `site`, with their duplicates and what `share()` gives for them. */
export interface Handle {
  readonly kind: 'stream';
  readonly site: ts.Node;
  /** The call at which it may have lost the right to get or set its properties. */
  readonly limitedAt?: ts.Node;
}

export type Value = Unknown | Constant | Primitive | Thing | RuntimeName | BuiltIn | Handle;
export type Values = readonly Value[];

const NOWHERE = {};
const interned = new WeakMap<object, Map<unknown, Value>>();

function intern<T extends Value>(home: object | undefined, key: unknown, value: T): T {
  const table = remember(interned, home ?? NOWHERE, () => new Map());
  return remember(table, key, () => value) as T;
}

export const constant = (value: Literal, origin?: ts.Node): Constant =>
  intern(origin, typeof value === 'string' ? `"${value}` : value, { kind: 'constant', value, origin });
export const primitive = (origin?: ts.Node): Primitive =>
  intern(origin, 'primitive', { kind: 'primitive', origin });
export const thing = (form: Thing['form'], node: ts.Node): Thing =>
  intern(node, form, { kind: 'thing', form, node });
export const builtIn = (name: string): BuiltIn =>
  intern(undefined, `built-in ${name}`, { kind: 'built-in', name });
export const handle = (site: ts.Node, limitedAt?: ts.Node): Handle =>
  intern(site, limitedAt ?? 'stream', { kind: 'stream', site, limitedAt });
export const runtimeName = (module: RuntimeModule | undefined, name: string): RuntimeName =>
  intern(module, `runtime ${name}`, { kind: 'runtime', module, name });

export function unknown(
  at: ts.Node,
  from: Stranger,
  more: Partial<Omit<Unknown, 'at' | 'from'>> = {},
): Unknown {
  const { module, path = '', isAnyMember } = more;
  return intern(at, `${from} ${module} ${path} ${isAnyMember}`, {
    kind: 'unknown',
    at,
    from,
    module,
    path,
    isAnyMember,
  });
}

/** A member of something unknown, or with `()` the result of calling it. A long path is cut, so that cycles end. */
export function memberOfUnknown(value: Unknown, step: string, isAnyMember = false): Unknown {
  const path = value.path === '' || step === '()' ? value.path + step : `${value.path}.${step}`;
  return unknown(value.at, value.from, { ...value, path: path.length > 60 ? '()' : path, isAnyMember });
}

export const PRIMITIVE = primitive();
export const UNDEFINED = constant(undefined);
export const BOOLEANS: Values = [constant(true), constant(false)];
/** Undefined, where the program takes it that a value is there. As a write's options, it is assumed not to occur. */
export const ABSENT: Constant = { kind: 'constant', value: undefined };
export const NOTHING: Values = [];

const MAX_CONSTANTS = 32;
const MAX_UNKNOWNS_OF_A_KIND = 4;

/** All of `lists` without repeats, or the first itself if the others add nothing. It is kept short by widening. */
export function union(lists: readonly Values[]): Values {
  const [first = NOTHING] = lists;
  const filled = lists.filter((list) => list.length > 0);
  if (filled.length <= 1) return filled[0] ?? first;
  const all = new Set(first);
  const counts = new Map<string, number>();
  const isSpare = (value: Value): boolean => {
    const isIdle =
      value.kind === 'constant' &&
      !value.origin &&
      !isNullish(value) &&
      ![0, 1].includes(Number(value.value));
    const kind = isIdle
      ? ''
      : value.kind === 'unknown'
        ? `${value.from} ${value.isAnyMember} ${isImported(value)}`
        : undefined;
    if (kind === undefined) return false;
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return (counts.get(kind) ?? 0) > (isIdle ? MAX_CONSTANTS : MAX_UNKNOWNS_OF_A_KIND);
  };
  first.forEach(isSpare);
  for (const list of filled)
    for (const value of list) {
      if (all.has(value)) continue;
      if (!isSpare(value)) all.add(value);
      else if (value.kind === 'constant') all.add(PRIMITIVE);
    }
  return all.size === first.length ? first : [...all];
}

export const originOf = (value: Value): ts.Node | undefined =>
  value.kind === 'constant' || value.kind === 'primitive' ? value.origin : undefined;

export const numberOf = (value: Value): number | undefined =>
  value.kind === 'constant' && typeof value.value === 'number' ? value.value : undefined;

export const isUnknown = (value: Value): value is Unknown => value.kind === 'unknown';
export const isThing = (value: Value): value is Thing => value.kind === 'thing';
export const isHandle = (value: Value): value is Handle => value.kind === 'stream';
export const isContainer = ({ form }: Thing): boolean => form === 'list' || form === 'map';
export const isUndefined = (value: Value): boolean => value.kind === 'constant' && value.value === undefined;
export const isDefined = (value: Value): boolean => !isUndefined(value);
export const isNullish = (value: Value): boolean => value.kind === 'constant' && value.value == null;

/** A package's or the platform's own object, such as `fs` or `process.stdout`, which cannot be one of the project's. */
export const isImported = ({ module, path }: Unknown): boolean =>
  module !== undefined && !/\(\)|^(?:globalThis|global|window|self)\./.test(path);

/** The owner may not have the member at all. Unlike `undefined`, this is not passed on by a copy. */
export const MISSING: Constant = { kind: 'constant', value: undefined };

/** Bytes, or what was parsed from text, which hold nothing of the program's. */
export const isData = ({ module, path }: Unknown): boolean =>
  module === '' && /^(?:data|JSON|Math|Date|process\.(?:env|argv)|Buffer|TextDecoder|DataView)\b/.test(path);
