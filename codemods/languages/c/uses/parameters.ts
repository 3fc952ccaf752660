import { localAt } from '../syntax/variables.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { declarationAt, nameOf, parametersOf } from '../syntax/declarations.js';
import { only } from '../../native/collections.js';
import { type Call, callNamedBy } from '../syntax/expressions.js';
import type { Unit } from '../modules/unit.js';
import type { Variable } from '../syntax/variables.js';

/** The arguments that `parameter` can get, if its function or lambda is only ever called by name in this file. */
export function argumentsFor(unit: Unit, parameter: Variable): SyntaxNode[] | undefined {
  const index = parametersOf(parameter.scope).findIndex((node) => node === parameter.declarations[0]?.owner);
  const args = callsOf(unit, parameter.scope)?.map((call) => call.args[index]);
  return args?.every((arg) => arg !== undefined) ? args : undefined;
}

/** The parameter that `argument` of `call` becomes, if this file defines the one function or lambda so named. */
export function parameterFor(unit: Unit, call: Call, argument: SyntaxNode): Variable | undefined {
  const callee = call.node.child('function');
  if (!callee?.is('identifier')) return undefined;
  const local = localAt(callee);
  const callable = local ? only(local.declarations)?.value : definitionOf(unit, callee.text);
  const name = callable && parametersOf(callable)[call.args.indexOf(argument)]?.child('declarator');
  return name && localAt(name);
}

function definitionOf(unit: Unit, name: string): SyntaxNode | undefined {
  return only(unit.declarationsOf(name).filter(({ owner }) => owner.is('function_definition')))?.owner;
}

function callsOf(unit: Unit, callable: SyntaxNode): Call[] | undefined {
  const name = nameOf(callable);
  const mentions =
    name && (callable.is('lambda_expression') ? mentionsOfLambda(unit, name) : mentionsOf(unit, name));
  const calls = mentions?.map((mention) => (unit.source.isSound(mention) ? callNamedBy(mention) : undefined));
  const isDirect = (call: Call | undefined): call is Call =>
    call?.node.child('function')?.is('identifier') === true;
  return calls?.every(isDirect) ? calls : undefined;
}

function mentionsOfLambda(unit: Unit, name: SyntaxNode): SyntaxNode[] | undefined {
  const variable = localAt(name);
  return variable && unit.isClosed(variable) ? variable.mentions : undefined;
}

function mentionsOf(unit: Unit, name: SyntaxNode): SyntaxNode[] | undefined {
  const { source } = unit;
  const declarations = unit.declarationsOf(name.text);
  const isOurs = definitionOf(unit, name.text) && declarations.every((each) => each.source === source);
  if (!isOurs || !unit.isPrivate(declarations) || unit.hasHiddenMention(name.text, source.tree().root))
    return undefined;
  return source.nodesNamed(name.text).filter((node) => !declarationAt(node) && !localAt(node));
}
