// The flow's answers, by the syntax that a rewrite has in hand.
import { ts } from '../syntax/ts.js';

import { type FunctionNode, isAccess, isFunction, rootDeclaration } from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';
import { definitionsOf } from './accesses.js';
import { calleesOf, isCallNode } from './calls.js';
import { constructAround, constructsUsing } from './constructs.js';
import { type Flow, type Member, memberOf } from './flow.js';
import { namesOf } from './keys.js';
import { isThing, NOTHING, type Values } from './values.js';
import { ANY, COPY, type Read, type Store } from './wiring.js';

/** The read that an access, a pattern's element, an import or a re-export makes. */
export function readAtNode(flow: Flow, node: ts.Node): Read | undefined {
  const isPart =
    ts.isBindingElement(node) ||
    ts.isImportSpecifier(node) ||
    ts.isExportSpecifier(node) ||
    ts.isImportClause(node.parent) ||
    ts.isObjectLiteralElement(node);
  if (!isPart && !isAccess(node) && !ts.isQualifiedName(node)) return undefined;
  return flow.wiringOf(isPart ? constructAround(node) : node).reads.find(({ at }) => at === node);
}

function membersUnder(flow: Flow, { holder, key }: Read | Store): Member[] {
  const names = key === COPY ? [] : namesOf(flow, key);
  return flow
    .valuesOf(holder)
    .filter(isThing)
    .flatMap((owner) => names.map((name) => memberOf(owner, name)));
}

/** The members that `node` may read, or as the target of an assignment may write. */
export function membersAt(flow: Flow, node: ts.Node): Member[] {
  const link = readAtNode(flow, node) ?? (isAccess(node) ? flow.wiringOf(node).stores[0] : undefined);
  return link ? membersUnder(flow, link) : [];
}

/** The declarations of the members that `node` may read, or of the variable that it names. */
export function declarationsAt(flow: Flow, node: ts.Node): ts.Node[] {
  const binding = bindingOf(node);
  return binding
    ? [binding.declaration]
    : membersAt(flow, node).flatMap((member) => definitionsOf(flow, member).map(({ at }) => at));
}

/** The members that a declaration or the target of an assignment gives a value. */
export function membersGivenBy(flow: Flow, node: ts.Node): Member[] {
  if (isAccess(node)) return flow.wiringOf(node).stores.flatMap((store) => membersUnder(flow, store));
  const { name } = node as ts.NamedDeclaration;
  const isVariable =
    name &&
    ts.isIdentifier(name) &&
    (ts.isStatement(node) || ts.isVariableDeclaration(rootDeclaration(node)) || ts.isParameter(node));
  const [construct] = isVariable
    ? constructsUsing(name)
    : [ts.isExportSpecifier(node) ? constructAround(node) : node.parent];
  const definitions = construct && !isCallNode(construct) ? flow.wiringOf(construct).definitions : undefined;
  const keys = [name && 'text' in name ? name.text : ANY, 'default'];
  return keys
    .flatMap((key) => definitions?.get(key) ?? [])
    .filter(({ at }) => at === node)
    .flatMap((store) => membersUnder(flow, store));
}

/** The getters and setters that `node` may run. */
export function accessorsAt(flow: Flow, node: ts.Node): FunctionNode[] {
  return membersAt(flow, node)
    .flatMap((member) =>
      definitionsOf(flow, member, 'accessor')
        .map(({ at }) => at)
        .filter(ts.isAccessor),
    )
    .filter(isFunction);
}

export function calleesAt(flow: Flow, node: ts.Node): Values {
  const call = isCallNode(node) ? flow.wiringOf(node).written : undefined;
  return call ? calleesOf(flow, call) : NOTHING;
}

/** What a list of imported, re-exported or destructured names is taken from. */
export function holdersOfList(
  flow: Flow,
  list: ts.NamedImports | ts.NamedExports | ts.ObjectBindingPattern,
): Values {
  const read = list.elements[0] && readAtNode(flow, list.elements[0]);
  return read ? flow.valuesOf(read.holder) : NOTHING;
}
