// Finds the statements that change a variable or a field, or one part of it: `flags.append` is `flags` with the
// path ['append'].
import { remember } from '../../../model/collections.js';
import { memoized } from '../../native/collections.js';
import { MESSAGES } from '../../native/streams.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { Obstacle } from '../../native/verdicts.js';
import { functionsNamed, invocationOf, takes } from '../modules/calls.js';
import { type Member, mentionsOf, ownerAt } from '../modules/members.js';
import { unitAt, unitOf } from '../modules/unit.js';
import { isConstant, isMarked, parametersOf, signatureOf } from '../syntax/declarations.js';
import { callOn } from '../syntax/expressions.js';
import type { Variable } from '../syntax/variables.js';

export interface Change {
  readonly mention: SyntaxNode;
  readonly statement: SyntaxNode;
}

const TAKES_VALUES =
  /^(?:[A-Z][A-Z\d_]+|\w*printf|assert|min|max|(?:un)?likely|\w+_cast|bool|u?int\d*(?:_t)?|_?zx_\w+|writev|create|stream_writev_appending\w*)$/;

const isConstMethod = (definition: SyntaxNode | undefined): boolean =>
  (definition && signatureOf(definition)?.parts.some(({ text }) => text === 'const')) === true;

/** Whether `declarator` binds a reference through which the value can be changed. */
const bindsMutably = (owner: SyntaxNode | undefined, declarator: SyntaxNode | undefined): boolean =>
  !!owner && /^[^(]*&/.test(declarator?.text ?? '') && !isMarked(owner, 'const');

const localChanges = memoized<Variable, Map<string, Change[] | Obstacle>>(() => new Map());

export function changesOfLocal(local: Variable, path: readonly string[]): Change[] | Obstacle {
  return remember(localChanges(local), path.join('.'), () => {
    if (local.declarations.every((each) => each.isPlain && isConstant(each))) return [];
    const [first] = local.declarations;
    if (first && !unitOf(local.source).isClosed(local))
      return new Obstacle(first.name, MESSAGES.hidden.replace('stream', 'flag'));
    return changesAt(local.mentions, path);
  });
}

export function isFixed(local: Variable): boolean {
  const changes = changesOfLocal(local, []);
  return Array.isArray(changes) && changes.length === 0;
}

export function changesOfMember(member: Member, path: readonly string[]): Change[] | Obstacle {
  const [declaration] = member.declarations;
  if (isConstant(declaration)) return [];
  const { nodes, hiddenAt } = mentionsOf(member);
  if (hiddenAt) return new Obstacle(hiddenAt, 'The flag may be changed out of view here.');
  const isReadOnly = (node: SyntaxNode): boolean =>
    !ownerAt(node) &&
    member.owner !== undefined &&
    !isMarked(declaration.owner, 'mutable') &&
    isConstMethod(node.enclosing('function_definition'));
  return changesAt(
    nodes.filter((node) => !isReadOnly(node)),
    path,
  );
}

function changesAt(mentions: readonly SyntaxNode[], path: readonly string[]): Change[] | Obstacle {
  const changes: Change[] = [];
  for (const mention of mentions) {
    const change = changeBy(mention.role === 'field' ? (mention.parent ?? mention) : mention, path);
    if (!change) continue;
    const statement = change.parent;
    if (!statement?.is('expression_statement'))
      return new Obstacle(mention, 'The flag may change here, where the mode cannot follow it.');
    changes.push({ mention, statement });
  }
  return changes;
}

/** The expression that may change `path` within `node`, or `node` itself if a later change could go unseen. */
function changeBy(node: SyntaxNode, path: readonly string[]): SyntaxNode | undefined {
  const { parent } = node;
  if (!parent) return undefined;
  const method = callOn(node);
  if (method) {
    const declared = functionsNamed(unitAt(node), method.name);
    return declared.length > 0 && declared.every(({ owner }) => isConstMethod(owner))
      ? undefined
      : method.node;
  }
  if (parent.is('field_expression')) {
    if (path.length === 0 || parent.child('field')?.text === path[0]) return changeBy(parent, path.slice(1));
    // The flag may share a union with the field beside it.
    return path.length === 1 && /raw|bits|value|all/.test(parent.child('field')?.text ?? '')
      ? changeBy(parent, [])
      : undefined;
  }
  if (
    parent.is('parenthesized_expression') ||
    (parent.is('conditional_expression') && node.role !== 'condition')
  )
    return changeBy(parent, path);
  if (parent.is('update_expression') || (parent.is('assignment_expression') && node.role === 'left'))
    return parent;
  if (parent.is('pointer_expression', 'subscript_expression') || parent.operator === '>>')
    return node.role === 'left' ? undefined : node;
  if (parent.is('init_declarator'))
    return bindsMutably(parent.parent, parent.child('declarator')) ? node : undefined;
  if (parent.is('lambda_capture_initializer')) return parent.text.startsWith('&') ? node : undefined;
  if (parent.is('return_statement')) {
    const callable = parent.enclosing('function_definition');
    return bindsMutably(callable, callable?.child('declarator')) ? node : undefined;
  }
  // `Guard guard(flag);` parses as a prototype.
  if (parent.is('parameter_declaration')) return node;
  const invocation = invocationOf(parent);
  if (!invocation || TAKES_VALUES.test(invocation.name.text) || invocation.node.is('field_initializer'))
    return undefined;
  const position = invocation.args.indexOf(node);
  const parameters = functionsNamed(unitAt(node), invocation.name.text)
    .filter(({ owner }) => takes(owner, invocation.args.length))
    .map(({ owner }) => parametersOf(owner)[position]);
  const isAggregate = parameters.length === 0 && parent.is('initializer_list');
  const isByValue =
    parameters.length > 0 && !parameters.some((each) => bindsMutably(each, each?.child('declarator')));
  return isAggregate || isByValue ? undefined : invocation.node;
}
