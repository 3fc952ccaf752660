// A flag that changes before the object has its stream needs no call. On a bare handle, which may hold anything
// until then, there must be none.
import { only } from '../../../model/collections.js';
import { callOn } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { isLoop } from '../../native/syntax/statements.js';
import { callersOf } from '../modules/calls.js';
import { type Member, memberOf, ownerAt } from '../modules/members.js';
import { positionOf } from '../modules/parameters.js';
import { isInConstructor, isMarked, nameOf } from '../syntax/declarations.js';
import { isOnlyTested } from '../syntax/expressions.js';
import { statementOf } from '../syntax/source.js';
import { isParameter, localAt } from '../syntax/variables.js';
import { callsProgram } from './effects.js';

/** Whether the object that has a member is still untouched, and so has no stream, when `mention` is reached. */
export type Unopened = 'always' | 'never' | 'sometimes';

const MAX_CALLERS_DEEP = 3;

export function isUnopenedAt(mention: SyntaxNode, stream: Member): Unopened {
  const owner = ownerAt(mention);
  if (owner) return isUntouched(owner, stream, 0);
  const definition = mention.enclosing('function_definition');
  if (!definition || !isInConstructor(mention)) return 'never';
  const isTouch = (node: SyntaxNode): boolean => node.text === stream.name || callsProgram(node);
  const isDelegating = definition
    .descendants()
    .some((node) => node.is('field_initializer') && node.parts[0]?.text === nameOf(definition)?.text);
  return isDelegating ||
    definition.descendants().some((node) => node.start < (statementOf(mention)?.end ?? 0) && isTouch(node))
    ? 'never'
    : 'always';
}

function isUntouched(object: SyntaxNode, stream: Member, depth: number): Unopened {
  const name = object.operator === '&' ? (object.child('argument') ?? object) : object;
  const local = localAt(name);
  const declaration = only(local?.declarations ?? []);
  if (!local || !declaration || isMarked(declaration.owner, 'static')) return 'never';
  const loop = name.ancestors().findLast((node) => isLoop(node) && node.start > declaration.name.start);
  const isHarmless = (node: SyntaxNode): boolean =>
    node === name ||
    (node.parent?.is('field_expression')
      ? !callOn(node) && node.parent.child('field')?.text !== stream.name
      : isOnlyTested(node) || !!node.enclosing('sizeof_expression'));
  if (!local.mentions.every((node) => node.start > (loop ?? name).end || isHarmless(node))) return 'never';
  if (!isParameter(local)) {
    const { value, isPlain, type } = declaration;
    const isAggregate = stream.owner && !memberOf(stream.owner, type);
    return isAggregate && (value ? /\b[mc]alloc\b/.test(value.text) : isPlain) ? 'always' : 'never';
  }
  const { calls, isOpen } = callersOf(local.scope);
  const args = depth < MAX_CALLERS_DEEP ? calls.flatMap(({ args }) => args[positionOf(local)] ?? []) : [];
  const answers = new Set(args.map((argument) => isUntouched(argument, stream, depth + 1)));
  if (isOpen || answers.size === 0) answers.add('never');
  return only([...answers]) ?? 'sometimes';
}
