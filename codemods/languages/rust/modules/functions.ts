// Joins calls and functions within a crate, by name.
import { memoized, memoizedByName, only } from '../../../model/collections.js';
import { type Call, callNamedBy, callOf } from '../../native/syntax/calls.js';
import { nearest } from '../../native/syntax/namespaces.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { type Binding, bindingAt } from '../syntax/bindings.js';
import { isMacroCall, isPure, selfTypeAt, unwrap } from '../syntax/expressions.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { sourcesAround } from './sources.js';

const parametersOf = (item: SyntaxNode): SyntaxNode[] =>
  item.child('parameters')?.parts.filter((part) => part.is('parameter', 'self_parameter')) ?? [];

const functionsNamed = memoizedByName((source: Source, name): SyntaxNode[] =>
  source
    .nodesNamed(name)
    .flatMap(({ role, parent }) => (role === 'name' && parent?.is('function_item') ? parent : [])),
);

/** The functions that `call` may run. One in its own file hides those elsewhere. */
export function functionsCalledBy(call: Call): SyntaxNode[] {
  const { node, nameNode: name, receiver, args } = call;
  if (isMacroCall(call) || !name.is('identifier', 'field_identifier') || bindingAt(name)) return [];
  const qualifier = /(\w+)$/.exec(name.parent?.child('path')?.text ?? '')?.[1];
  const type =
    qualifier === 'Self' || receiver?.is('self') ? selfTypeAt(node) : /^[A-Z].*/.exec(qualifier ?? '')?.[0];
  const fits = (item: SyntaxNode): boolean => {
    const parameters = parametersOf(item);
    const own = item.parent?.parent?.is('impl_item') ? selfTypeAt(item) : undefined;
    const isOfType = receiver && !type ? own !== undefined : own === type;
    return (
      isOfType &&
      parameters.length === args.length + Number(!!receiver) &&
      (!receiver || parameters[0]?.is('self_parameter') === true)
    );
  };
  const source = sourceOf(node);
  const near = functionsNamed(source, name.text).filter(fits);
  if (near.length > 0 && (type || !qualifier))
    return receiver && !type ? near : [...nearest(near, node, (item) => item)];
  return sourcesAround(node)
    .naming(type ?? name.text, source)
    .filter(({ code }) => new RegExp(String.raw`\bfn\s+${name.text}\b`).test(code))
    .flatMap((each) => functionsNamed(each, name.text).filter(fits));
}

export interface Callers {
  readonly calls: readonly Call[];
  /** Code out of view may call it too, or a call in view may mean another function. */
  readonly isOpen: boolean;
}

export const callersOf = memoized((item: SyntaxNode): Callers => {
  const name = item.child('name');
  const sources = sourcesAround(item);
  const calls: Call[] = [];
  const container = item.parent?.parent;
  let isOpen =
    sources.isExported(item) ||
    container?.is('trait_item') === true ||
    container?.child('trait') !== undefined;
  for (const source of sources.filesSeeing(item, name?.text ?? '')) {
    for (const node of source.nodesNamed(name?.text ?? '')) {
      const call = callNamedBy(node);
      const targets = call ? functionsCalledBy(call) : [];
      if (call && targets.includes(item)) calls.push(call);
      const isOther =
        node.role === 'name' && node.parent?.is('function_item', 'mod_item', 'field_declaration');
      const isImport = node.enclosing('use_declaration') && !node.enclosing('use_as_clause');
      const isValue =
        !call &&
        !isOther &&
        !isImport &&
        !node.is('field_identifier') &&
        !bindingAt(node) &&
        node.role !== 'path';
      isOpen ||= isValue || (targets.includes(item) && (targets.length > 1 || !source.isPlain(node)));
    }
  }
  return { calls, isOpen };
});

export const functionOf = ({ statement }: Binding): SyntaxNode =>
  statement.enclosing('function_item') ?? statement;

export function argumentFor(parameter: Binding, { args, receiver }: Call): SyntaxNode | undefined {
  return args[parametersOf(functionOf(parameter)).indexOf(parameter.statement) - Number(!!receiver)];
}

/** Every argument that `parameter` gets, if all are in view. */
export function argumentsFor(parameter: Binding): SyntaxNode[] | undefined {
  const { calls, isOpen } = callersOf(functionOf(parameter));
  return isOpen ? undefined : calls.flatMap((call) => argumentFor(parameter, call) ?? []);
}

/** The parameter of `item` that `argument` of `call` becomes, unless it is a pattern. */
export function parameterFor(
  item: SyntaxNode,
  { args, receiver }: Call,
  argument: SyntaxNode,
): Binding | undefined {
  const pattern = parametersOf(item)[args.indexOf(argument) + Number(!!receiver)]?.child('pattern');
  return pattern && bindingAt(pattern);
}

/** What the method that `node` calls on `self` gives, if that is all it does. */
export function resultOfGetter(node: SyntaxNode): SyntaxNode | undefined {
  const call = callOf(node);
  const body =
    call?.receiver?.is('self') && call.args.length === 0
      ? only(functionsCalledBy(call))?.child('body')
      : undefined;
  const result = body && unwrap(body);
  return result && result !== body && isPure(result) && !result.text.includes(`${call?.name}(`)
    ? result
    : undefined;
}
