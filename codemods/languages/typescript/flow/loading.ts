// What reading a member gives, for each kind of value that it can be read from.
import { OPTION } from '../names.js';
import { wrapped } from '../syntax/nodes.js';
import { isTypeScript } from '../syntax/parse.js';
import { ts } from '../syntax/ts.js';
import { builtInNamed } from './built-ins.js';
import { type Flow, memberOf } from './flow.js';
import { ownKey } from './keys.js';
import { memberOfRuntime, memberOfStream } from './runtime.js';
import { isOfThreads, THREADS } from './threads.js';
import {
  ABSENT,
  builtIn,
  constant,
  isContainer,
  isData,
  isNullish,
  isThing,
  isUnknown,
  memberOfUnknown,
  MISSING,
  NOTHING,
  PRIMITIVE,
  runtimeName,
  type Thing,
  thing,
  UNDEFINED,
  union,
  type Unknown,
  unknown,
  type Value,
  type Values,
} from './values.js';
import { ANY, ITEMS, WHOLE } from './wiring.js';

/** Whether the compiler lets `at` use only the keys of this literal, since no annotation widens its type. */
function hasCheckedKeys({ node }: Thing, at: ts.Node): boolean {
  if (!ts.isObjectLiteralExpression(node) || !ts.isElementAccessExpression(at)) return false;
  const { parent } = wrapped(node);
  const isWidened = ts.isAssertionExpression(node.parent) && !ts.isConstTypeReference(node.parent.type);
  return ts.isVariableDeclaration(parent) && !parent.type && !isWidened && isTypeScript(at);
}

function loadFromContainer(flow: Flow, holder: Thing, name: string, at: ts.Node): Values {
  if (holder.form === 'map' && name === ITEMS) return [holder];
  const key = ownKey(holder, name);
  if (!/^(?:\[|\d+$)/.test(key)) {
    const method = builtInNamed(`${holder.form}.${name}`) ?? builtInNamed(`promise.${name}`);
    return [method ?? (/^(?:length|size|done)$/.test(name) ? PRIMITIVE : unknown(at, 'platform'))];
  }
  const { node } = holder;
  const isSure =
    key !== name ||
    /^\[[kv]/.test(key) ||
    !(ts.isElementAccessExpression(at) || ts.isBindingElement(at)) ||
    (ts.isArrayLiteralExpression(node) &&
      Number(name) < node.elements.length &&
      !node.elements.some(ts.isSpreadElement));
  return union([flow.valuesIn(memberOf(holder, key)), isSure ? NOTHING : [UNDEFINED]]);
}

function loadFromThing(flow: Flow, holder: Thing, name: string, at: ts.Node): Values {
  if (name === WHOLE && holder.form !== 'module') return NOTHING;
  if (isContainer(holder)) return loadFromContainer(flow, holder, name, at);
  if (name === 'prototype' && (holder.form === 'class' || holder.form === 'function'))
    return [thing('instance', holder.node)];
  if (name === 'constructor' && holder.form === 'instance')
    return [thing(ts.isClassLike(holder.node) ? 'class' : 'function', holder.node)];
  if (name === ITEMS) return [unknown(at, 'platform')];
  const missing = name === ANY && hasCheckedKeys(holder, at) ? ABSENT : UNDEFINED;
  const values = flow.valuesIn(memberOf(holder, name));
  const settles = holder.form === 'module' ? builtInNamed(`promise.${name}`) : undefined;
  if (settles) return union([values, [settles]]);
  if (name === OPTION && values.some(isUnknown)) return [runtimeName(undefined, OPTION)];
  return values.includes(MISSING)
    ? union(values.map((value) => [value === MISSING ? missing : value]))
    : values;
}

function loadFromUnknown(flow: Flow, holder: Unknown, name: string): Values {
  const { module, path } = holder;
  if (name === OPTION) return [runtimeName(undefined, OPTION)];
  if (name === 'writev' && !module?.startsWith('node:')) return [builtIn('stream.writev')];
  if (name === 'default' && path === '') return [holder];
  if (name === 'workerData' && isOfThreads(holder)) return flow.valuesIn(memberOf(THREADS, name));
  if (module === '' && path === 'Symbol') return [constant(`@@${name}`)];
  const known =
    builtInNamed([module, path, name].filter(Boolean).join('.')) ?? builtInNamed(`promise.${name}`);
  const isAnyMember =
    (name === ANY && !isData(holder)) ||
    (holder.isAnyMember === true && (name === ITEMS || /^(?:\d+|get|at|values)$/.test(name)));
  return [
    known && (module !== undefined || name in Promise.prototype)
      ? known
      : memberOfUnknown(holder, name.replace(/^\[.*/, '()'), isAnyMember),
  ];
}

export function load(flow: Flow, holder: Value, name: string, at: ts.Node): Values {
  if (isThing(holder)) return loadFromThing(flow, holder, name, at);
  if (name === WHOLE) return NOTHING;
  const settles = builtInNamed(`promise.${name}`);
  if (holder.kind === 'unknown') return loadFromUnknown(flow, holder, name);
  if (settles) return [settles];
  if (holder.kind === 'stream') return memberOfStream(holder, name, at);
  const isCallable = holder.kind === 'built-in' || (holder.kind === 'runtime' && holder.name !== '');
  const method = isCallable ? builtInNamed(`function.${name}`) : undefined;
  if (method) return [method];
  if (holder.kind === 'runtime') return memberOfRuntime(holder, name, at);
  if (holder.kind === 'built-in') {
    const [module = '', path = ''] = holder.name.startsWith('node:')
      ? holder.name.split('.')
      : ['', holder.name];
    return name === 'default'
      ? [holder]
      : loadFromUnknown(flow, unknown(at, 'platform', { module, path }), name);
  }
  if (isNullish(holder)) return ts.isOptionalChain(at) ? [UNDEFINED] : NOTHING;
  // An injector asks each token for its dependencies, be it a class or a symbol.
  const isSymbol = holder.kind === 'constant' && /^@@.*:\d+$/.test(String(holder.value));
  if (isSymbol && !(name in Symbol.prototype)) return [UNDEFINED];
  return name === 'writev'
    ? NOTHING
    : [/^(?:\[|\d|length$)/.test(name) ? PRIMITIVE : unknown(at, 'platform', { module: '', path: 'data' })];
}
