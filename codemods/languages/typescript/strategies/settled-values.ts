// Whether a variable, an export or a member has its last value by the time a stream's code can read it.
import { ts } from '../syntax/ts.js';

import { allOf, closure } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { mayCall } from '../facts/interleaving.js';
import { sourcesOf } from '../flow/accesses.js';
import type { Flow, Member } from '../flow/flow.js';
import { isCallNode } from '../flow/calls.js';
import { membersAt } from '../flow/lookups.js';
import { isThing, originOf, type Values } from '../flow/values.js';
import { targetsOf } from '../flow/variables.js';
import { isNode, type Store } from '../flow/wiring.js';
import { classOf, makerOfThis } from '../syntax/classes.js';
import { knownPartOf, loadsIn, specifierOf } from '../syntax/loads.js';
import {
  callOf,
  childHolding,
  defersCode,
  enclosingStatement,
  isAccess,
  isAssignment,
  isIteration,
  isStatic,
  isThis,
  isWithin,
  rootDeclaration,
  runTogether,
  statementChanging,
  statementsOf,
} from '../syntax/nodes.js';
import { type Binding, bindingOf, fixedInitializer, isFixed } from '../syntax/scopes.js';
import { Setup } from './setup.js';

const CYCLE_STEPS = 1000;

/** Whether `values` is a single value at run time too: an object counts only if its code runs just once. */
function isOneThing([value, ...others]: Values): boolean {
  if (!value || others.length > 0 || value.kind === 'unknown' || value.kind === 'primitive') return false;
  return (
    !isThing(value) || !ts.findAncestor(value.node.parent, (node) => defersCode(node) || isIteration(node))
  );
}

/** Whether `loads` lead to the file of `reader`, which may then run too early. Undefined if they lead too far to tell. */
function loadsBack(flow: Flow, loads: readonly ts.Node[], reader: ts.Node): boolean | undefined {
  const loaded = (load: ts.Node): ts.SourceFile[] =>
    /^(?:im|ex)port type\b/.test(load.getText())
      ? []
      : flow.parse(flow.codebase.resolve(knownPartOf(specifierOf(load) as ts.Expression).text, load).files);
  return flow.solver.attempt(CYCLE_STEPS, () =>
    closure(loads.flatMap(loaded), (source) => loadsIn(source).flatMap(loaded)).has(reader.getSourceFile()),
  );
}

/** Whether a variable has been given its value, by `given`, by the time any code of `owner` runs. */
export function isSetInTime(
  { flow, purity }: Facts,
  owner: ts.Node,
  { declaration, scope }: Binding,
  given = declaration,
): boolean {
  if (
    declaration === owner ||
    ts.isFunctionDeclaration(declaration) ||
    ts.isParameter(rootDeclaration(declaration)) ||
    declaration.getSourceFile() !== owner.getSourceFile()
  )
    return true;
  const holder = childHolding(scope, owner);
  const upTo = (start: number): ts.Statement[] =>
    statementsOf(scope)?.filter(({ pos }) => pos >= start && pos <= given.pos) ?? [];
  // A function declaration can be called from above, and by a module that this one loads first.
  const loads = ts.isSourceFile(scope)
    ? loadsIn(scope).filter((at) => ts.isStatement(at) || at.pos < given.pos)
    : [];
  if (
    holder &&
    ts.isFunctionDeclaration(holder) &&
    (mayCall(flow, upTo(0), new Set([holder.body ?? holder])) || loadsBack(flow, loads, owner))
  )
    return false;
  // One that is declared further down is set in time if nothing runs on the way there.
  return given.end <= owner.pos || allOf(upTo(holder?.pos ?? Infinity), (statement) => purity.of(statement));
}

/** Whether all that assigns a variable, such as a loop over the command line, is over before `owner` can run. */
export function isSettledBefore(facts: Facts, owner: ts.Node, binding: Binding): boolean {
  const { declaration, scope } = binding;
  const statements = targetsOf(binding).map((target) =>
    runTogether(target, declaration) ? childHolding(scope, target) : undefined,
  );
  const last = statements.reduce((a, b) => a && b && (a.pos > b.pos ? a : b));
  return (
    statementsOf(scope) !== undefined &&
    last !== undefined &&
    last.end <= owner.pos &&
    isSetInTime(facts, owner, binding, last)
  );
}

/** Whether an export is given its value once, by a module that has run to its end when `reader` can see it. */
export function isFixedExport(flow: Flow, member: Member, reader: ts.Node): boolean {
  const { node } = member.owner;
  const values = flow.valuesIn(member);
  const isEarly =
    ts.isSourceFile(node) && (node === reader.getSourceFile() || loadsBack(flow, loadsIn(node), reader));
  if (isOneThing(values)) return !isEarly && (!values.some(originOf) || ts.isEnumDeclaration(node));
  const [store, another] = sourcesOf(flow, member);
  // Then `module.exports` has been replaced, and what replaces it is looked at too.
  if (!store) return values.length === 0;
  const binding = isNode(store.value) ? bindingOf(store.value) : undefined;
  const isOnce = binding
    ? isFixed(binding)
    : isAccess(store.at) && statementChanging(store.at)?.parent === node;
  return isOnce && !another && ts.isSourceFile(node) && !values.some(originOf) && isEarly === false;
}

export function isFixedImport(flow: Flow, name: ts.Identifier): boolean {
  const { declaration } = bindingOf(name) as Binding;
  return isOneThing(flow.valuesOf(name))
    ? !loadsBack(flow, [enclosingStatement(declaration)], name)
    : allOf(membersAt(flow, declaration), (member) => isFixedExport(flow, member, name));
}

/** Whether `store` is made through the variable that its object is created in, before that hands the object on. */
function isWhileBuilt(facts: Facts, { at, holder }: Store, object: ts.Node, start?: ts.Node): boolean {
  const binding = isNode(holder) ? bindingOf(holder) : undefined;
  const given = fixedInitializer(binding);
  const isDirect = (node: ts.Node): boolean => runTogether(node, given ?? at);
  const statement = binding && childHolding(binding.scope, at);
  const handsOn = (node: ts.Node): boolean =>
    isAssignment(node) || (isCallNode(node) && node.expression.getText() !== 'Object.assign');
  const outermost = ts.findAncestor(object.parent, (node) => node === given?.parent || handsOn(node));
  if (!given || !statement || outermost !== given.parent || !isDirect(object) || !isDirect(at)) return false;
  const isPart = (read: ts.Node): boolean =>
    read === holder || (isAccess(read.parent) && !callOf(read.parent));
  return [
    ...binding.reads.filter((read) => !(isDirect(read) && isPart(read))),
    ...(start && isWithin(start, binding.scope) ? [start] : []),
  ].every((node) => node.pos >= statement.end && isSetInTime(facts, node, binding, statement));
}

/** Whether an object has what `store` gives it before anything else can look, and before `start` can run. */
export function isInitial(facts: Facts, store: Store, object: ts.Node, start?: ts.Node): boolean {
  const { at, holder } = store;
  if (ts.isPropertyDeclaration(at) && isStatic(at))
    return at.parent.members.every(
      (member) => member.pos > at.pos || !isStatic(member) || facts.purity.of(member),
    );
  const isField = ts.isPropertyDeclaration(at) || ts.isParameter(at);
  if (isField || (isAccess(at) && isThis(at.expression) && makerOfThis(at) === object))
    return Setup.of(facts.flow, isField ? classOf(at) : object).precedes(at, start);
  return (
    at === object ||
    holder === object ||
    (!isAccess(at) && !ts.isCallExpression(at)) ||
    isWhileBuilt(facts, store, object, start)
  );
}
