// Finds the statements that change a variable or a field, or one part of it: `flags.append` is `flags` with the
// path ['append'].
import { memoizedByName } from '../../../model/collections.js';
import { MESSAGES } from '../../native/flow/streams.js';
import { callOn, lastNameOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { functionsNamed, type Invocation, invocationOf, takes } from '../modules/calls.js';
import { classNamedBy, namesOf } from '../modules/classes.js';
import { type Member, memberAt, ownerAt } from '../modules/members.js';
import { mentionsOf } from '../modules/mentions.js';
import { unitAt, unitOf } from '../modules/unit.js';
import { HELPER_STEM } from '../search/patterns.js';
import { isConstant, isMarked, parametersOf, signatureOf } from '../syntax/declarations.js';
import type { Macro } from '../syntax/preprocessor.js';
import { sourceOf } from '../syntax/source.js';
import type { Variable } from '../syntax/variables.js';

export interface Change {
  readonly mention: SyntaxNode;
  readonly statement: SyntaxNode;
}

const TAKES_VALUES =
  /^(?:\w*printf|assert|min|max|(?:un)?likely|\w+_cast|bool|u?int\d*(?:_t)?|_?zx_\w+|writev|create)$/;
/** A macro that is out of view is taken to assign only if its name says so. */
const ASSIGNING_MACRO = /(?:^|_)(?:SET|CLEAR|CLR|TOGGLE|ASSIGN|SWAP|WRITE_ONCE)/;

const isConstMethod = (definition: SyntaxNode | undefined): boolean =>
  (definition && signatureOf(definition)?.parts.some(({ text }) => text === 'const')) === true;

/** Whether `declarator` binds a reference through which the value can be changed. */
const bindsMutably = (owner: SyntaxNode | undefined, declarator: SyntaxNode | undefined): boolean =>
  !!owner && /^[^(]*&/.test(declarator?.text ?? '') && !isMarked(owner, 'const');

const localChanges = memoizedByName((local: Variable, path): Change[] | Obstacle => {
  if (local.declarations.every((each) => each.isPlain && isConstant(each))) return [];
  const [first] = local.declarations;
  if (first && !unitOf(local.source).isClosed(local)) return new Obstacle(first.name, MESSAGES.flagHidden);
  return changesAt(local.mentions, path.split('.').filter(Boolean));
});

export const changesOfLocal = (local: Variable, path: readonly string[]): Change[] | Obstacle =>
  localChanges(local, path.join('.'));

export function isFixed(local: Variable): boolean {
  const changes = changesOfLocal(local, []);
  return Array.isArray(changes) && changes.length === 0;
}

export function changesOfMember(member: Member, path: readonly string[]): Change[] | Obstacle {
  const [declaration] = member.declarations;
  if (isConstant(declaration)) return [];
  const { nodes, hiddenAt } = mentionsOf(member);
  const unseen = hiddenAt ?? constCastTo(member, nodes);
  if (unseen) return new Obstacle(unseen, MESSAGES.flagHidden);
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

/** A cast, in a file that has one of `mentions`, that makes `member` or its object writable again. */
function constCastTo(
  { owner, declarations: [{ type }] }: Member,
  mentions: readonly SyntaxNode[],
): SyntaxNode | undefined {
  const types = [...wordsIn(type).slice(-1), ...(owner ? namesOf(owner) : [])];
  return [...new Set(mentions.map(sourceOf))]
    .flatMap((source) => source.nodesNamed('const_cast'))
    .find(({ parent }) =>
      wordsIn(parent?.child('arguments')?.text ?? '').some((word) => types.includes(word)),
    );
}

function changesAt(mentions: readonly SyntaxNode[], path: readonly string[]): Change[] | Obstacle {
  const changes: Change[] = [];
  for (const mention of mentions) {
    const change = changeBy(mention.role === 'field' ? (mention.parent ?? mention) : mention, path);
    if (!change) continue;
    const statement = change.parent;
    if (!statement?.is('expression_statement')) return new Obstacle(mention, MESSAGES.flagUnfollowed);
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
  if (parent.operator === '.*') return node;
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
  return invocation && changeThrough(invocation, node);
}

/** As `changeBy`, for an `argument`. A callee in view that takes a reference may keep it. */
function changeThrough({ node, name, args }: Invocation, argument: SyntaxNode): SyntaxNode | undefined {
  const unit = unitAt(node);
  const position = args.indexOf(argument);
  const macros = unit.macrosNamed(name.text);
  if (TAKES_VALUES.test(name.text) || name.text.startsWith(HELPER_STEM)) return undefined;
  if (macros.length > 0 || /^[A-Z][A-Z\d_]+$/.test(name.text)) {
    return ASSIGNING_MACRO.test(name.text) || macros.some((macro) => assigns(macro, position))
      ? node
      : undefined;
  }
  const [field] = node.is('field_initializer') ? (memberAt(name)?.declarations ?? []) : [];
  if (field && bindsMutably(field.owner, field.owner.child('declarator'))) return argument;
  const callee = lastNameOf(field?.owner.child('type') ?? name);
  const parameters = functionsNamed(unit, callee.text)
    .filter(({ owner }) => takes(owner, args.length))
    .map(({ owner }) => parametersOf(owner)[position]);
  const fields = classNamedBy(callee)
    ?.child('body')
    ?.parts.filter((part) => part.is('field_declaration'));
  const targets = parameters.length > 0 ? parameters : (fields ?? []);
  if (targets.some((each) => bindsMutably(each, each?.child('declarator')))) return argument;
  return parameters.length === 0 && node.is('call_expression') ? node : undefined;
}

function assigns({ parameters, body }: Macro, position: number): boolean {
  const name = parameters?.[position];
  const change = String.raw`\b${name}\b[\s).\w]*(?:(?:[-|&^+]|<<|>>)?=(?!=)|\+\+|--)|(?:[(,]\s*&|\+\+|--)[\s(]*${name}\b`;
  return name !== undefined && new RegExp(change).test(body);
}
