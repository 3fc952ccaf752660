// What C and C++ declare, and how each kind goes once nothing uses it. With -Wall -Werror it may not just stay.
import { memoized, memoizedByName, only } from '../../../model/collections.js';
import { hasLabel, isDeadEnd, keepBranch, removeUnreached } from '../../native/rewrite/branches.js';
import type { Draft } from '../../native/rewrite/draft.js';
import type { Declared } from '../../native/rewrite/unused.js';
import { OPTION } from '../../native/search/names.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { changesOfLocal } from '../flow/changes.js';
import { isPure } from '../flow/effects.js';
import { accessOf } from '../modules/classes.js';
import { isUnknownMember, type Member, memberAt } from '../modules/members.js';
import { mentionsOf } from '../modules/mentions.js';
import { argumentsFor, positionOf } from '../modules/parameters.js';
import { unitAt } from '../modules/unit.js';
import {
  type Declaration,
  declarationAt,
  isConstant,
  isFunction,
  isMarked,
  nameOf,
  parametersOf,
} from '../syntax/declarations.js';
import { assignmentTo, isIntegerType } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { isParameter, localAt, type Variable } from '../syntax/variables.js';

export function declaredAt(name: SyntaxNode): Declared | undefined {
  if (name.is('statement_identifier'))
    return labelsByName(name.enclosing('function_definition') ?? name.root).get(name.text);
  const scope = name.is('type_identifier') ? name.enclosing('function_definition') : undefined;
  if (scope) return localTypeIn(scope, name.text);
  if (!name.is('identifier', 'field_identifier') || name.text.startsWith('ZX_')) return undefined;
  const local = localAt(name);
  if (local) return unitAt(name).isClosed(local) ? ofLocal(local) : undefined;
  const member = memberAt(name);
  return member && ofMember(member);
}

const isScalar = ({ type, isPlain }: Declaration): boolean =>
  !isPlain || isIntegerType(type) || /^(?:bool|char|auto)$/.test(type);

/** `pos.at = 1;`, `list[0] = 1;` and `count++;`, which a compiler does not count as uses. */
function isOnlyStoredIn(node: SyntaxNode): boolean {
  const { parent, role } = node;
  if (parent?.is('update_expression')) return parent.parent?.is('expression_statement') === true;
  const isPart =
    parent?.is('subscript_expression') || (parent?.is('field_expression') && parent.operator === '.');
  return parent && isPart && role === 'argument' ? isOnlyStoredIn(parent) : assignmentTo(node) !== undefined;
}

const ofLocal = memoized((local: Variable): Declared | undefined => {
  const { declarations, mentions } = local;
  const [first] = declarations;
  if (!first) return undefined;
  const isValue = declarations.every((each) => each.isPlain && isScalar(each));
  const assignments = isValue ? mentions.flatMap((mention) => assignmentTo(mention) ?? []) : [];
  const isCapture = ({ parent }: SyntaxNode): boolean => parent?.is('lambda_capture_specifier') === true;
  const captures = mentions.filter(isCapture);
  const isOwnStorage =
    !isParameter(local) && !first.name.parent?.is('pointer_declarator', 'reference_declarator');
  const isStore = (mention: SyntaxNode): boolean => isOwnStorage && isOnlyStoredIn(mention);
  const others = mentions.filter((mention) => !(isValue && assignmentTo(mention)));
  const stores = others.filter(isStore);
  const reads = others.filter((mention) => !isCapture(mention) && !isStore(mention));
  const args = isParameter(local) ? argumentsFor(local) : undefined;
  const initial = isParameter(local) ? args : declarations.flatMap(({ value }) => value ?? []);
  const changes = changesOfLocal(local, []);
  const isFollowed =
    isValue &&
    Array.isArray(changes) &&
    changes.length === assignments.length &&
    first.owner.type !== 'for_range_loop' &&
    !isMarked(first.owner, 'static');
  return {
    name: first.name,
    reads,
    values:
      isFollowed && initial
        ? [...initial, ...assignments.map((each) => (each.operator === '=' && each.child('right')) || each)]
        : undefined,
    remove(draft) {
      const live = assignments.filter((each) => !draft.isDropped(each));
      const canGo =
        stores.every((each) => draft.isDropped(each)) &&
        live.every((each) => isPure(each.child('right') ?? each)) &&
        (initial ?? []).every(isPure);
      if (isParameter(local))
        return removeParameter(
          draft,
          local,
          canGo && live.length === 0 && captures.length === 0 ? args : undefined,
        );
      if (!canGo || !declarations.every((each) => isScalar(each) && isStatement(each))) {
        for (const each of declarations) allowUnused(draft, each);
        return;
      }
      for (const each of declarations) removeDeclarator(draft, each);
      for (const { parent } of live) if (parent) removeStatement(draft, parent);
      for (const capture of captures) {
        const before = capture.parent?.children[capture.parent.children.indexOf(capture) - 1];
        if (before?.is('&')) draft.edit(sourceOf(capture), before, '');
        removeCapture(draft, capture, before?.is('&') ? before : capture);
      }
    },
  };
});

function removeCapture(draft: Draft, capture: SyntaxNode, first: SyntaxNode): void {
  const siblings = capture.parent?.children ?? [];
  const [before, after] = [siblings[siblings.indexOf(first) - 1], siblings[siblings.indexOf(capture) + 1]];
  const next = after?.is(',') ? siblings[siblings.indexOf(after) + 1] : undefined;
  draft.edit(
    sourceOf(capture),
    { start: !next && before?.is(',') ? before.start : first.start, end: next?.start ?? capture.end },
    '',
  );
}

/** Removes `statement`, and the `if` that has nothing else to do. */
function removeStatement(draft: Draft, statement: SyntaxNode): void {
  const { parent } = statement;
  const isAlone =
    parent?.is('compound_statement') &&
    parent.parts.every((each) => each === statement || draft.dropped.has(each));
  const body = isAlone ? parent : statement;
  const branch =
    body?.role === 'consequence' || body?.parent?.is('else_clause')
      ? body.enclosing('if_statement')
      : undefined;
  const isEmptied = (part: SyntaxNode | undefined): boolean =>
    !part ||
    part === body ||
    draft.dropped.has(part) ||
    (part.is('compound_statement', 'else_clause') && part.parts.every(isEmptied));
  const isIdle =
    branch &&
    isPure(branch.child('condition') ?? branch) &&
    isEmptied(branch.child('consequence')) &&
    isEmptied(branch.child('alternative'));
  if (isIdle) removeStatement(draft, branch);
  else keepBranch(draft, statement, undefined);
}

const declaratorsOf = ({ owner }: Declaration): SyntaxNode[] =>
  owner.children.filter(({ role }) => role === 'declarator');

/** Removes `b` from `int a, b;`, or the whole if it declares nothing else. */
function removeDeclarator(draft: Draft, declaration: Declaration): void {
  const { name, owner } = declaration;
  const own = name.within(owner) ?? name;
  if (declaratorsOf(declaration).every((each) => each === own || draft.dropped.has(each)))
    draft.remove(owner);
  else draft.removeItem(own);
}

function isStatement({ owner }: Declaration): boolean {
  const before = sourceOf(owner)
    .statements()
    .slice(Math.max(0, owner.start - 200), owner.start);
  return (
    owner.parent?.is(
      'compound_statement',
      'declaration_list',
      'translation_unit',
      'field_declaration_list',
    ) === true &&
    // An annotation before it was blanked, and would be left to attach to the next statement.
    !/\w\s*$/.test(before)
  );
}

function allowUnused(draft: Draft, { owner, name }: Declaration): void {
  const source = sourceOf(name);
  if (/unused/i.test(owner.text.slice(0, name.start - owner.start)) || owner.is('lambda_capture_initializer'))
    return;
  const { start } = owner.is('for_range_loop') ? (owner.children[2] ?? owner) : owner;
  draft.insert(
    source,
    start,
    source.isC || source.isHeader ? '__attribute__((unused)) ' : '[[maybe_unused]] ',
  );
}

function removeParameter(draft: Draft, parameter: Variable, args: readonly SyntaxNode[] | undefined): void {
  const { scope, declarations, source } = parameter;
  const name = nameOf(scope);
  const prototypes = (name && !localAt(name) ? (memberAt(name)?.declarations ?? []) : [])
    .map(({ owner }) => owner)
    .filter((owner) => owner !== scope);
  const signatures = [scope, ...prototypes].map(parametersOf);
  // In C an empty list would declare a function of unknown parameters.
  if (
    !args ||
    signatures.some(({ length }) => length !== signatures[0]?.length || (source.isC && length === 1)) ||
    !draft.claim([scope, ...prototypes, ...args])
  ) {
    for (const declaration of declarations) allowUnused(draft, declaration);
    return;
  }
  for (const item of [...signatures.flatMap((list) => list[positionOf(parameter)] ?? []), ...args])
    draft.removeItem(item);
}

/** Whether `member` is a function or variable of one file, or a member that no other code can name. */
function isInternal({ declarations, owner }: Member): boolean {
  const [first] = declarations;
  const unit = unitAt(first.name);
  if (!owner)
    return (
      !first.owner.is('enumerator', 'type_definition', 'alias_declaration') && unit.isPrivate(declarations)
    );
  const isPrivate = accessOf(first.name) === 'private';
  if (!isFunction(first))
    return isMarked(first.owner, 'static')
      ? isConstant(first) && (isPrivate || !unit.sources.isIncluded(unit.source))
      : isPrivate && first.isPlain && first.owner.is('field_declaration') && !first.owner.text.includes(':');
  return isPrivate && !/\b(?:virtual|override|final)\b/.test(first.owner.text);
}

const ofMember = memoized((member: Member): Declared | undefined => {
  const { declarations, owner } = member;
  const [first] = declarations;
  const isCode = declarations.every(isFunction);
  if (!isInternal(member)) return undefined;
  const { nodes, hiddenAt, declarations: definitions } = mentionsOf(member);
  if (hiddenAt || definitions.filter((each) => each.owner.child('body')).length !== Number(isCode))
    return undefined;
  const value = only(declarations)?.value;
  return {
    name: first.name,
    reads: nodes.filter(
      (node) => !isCode || !definitions.some((each) => node.enclosing('function_definition') === each.owner),
    ),
    values: value && isConstant(first) && first.isPlain && !owner ? [value] : undefined,
    remove(draft) {
      if (!draft.claim(definitions.map(({ name }) => name))) return;
      for (const each of definitions) {
        const whole = each.owner.parent?.is('template_declaration') ? each.owner.parent : each.owner;
        const canGo = isCode
          ? !/constructor|destructor|\bused\b/.test(whole.text.slice(0, each.name.start - whole.start))
          : isScalar(each) &&
            isStatement(each) &&
            declaratorsOf(each).length === 1 &&
            (!value || isPure(value));
        if (canGo) removeDeclaration(draft, whole);
        else if (!isCode && (isScalar(each) || (!owner && !each.type.includes('::'))))
          allowUnused(draft, each);
      }
    },
    trim(draft) {
      // What looks like its last uses may mean a member of a base class that is out of view.
      const mayBeUnused = !owner && nodes.every((node) => draft.isDropped(node) || isUnknownMember(node));
      for (const each of definitions)
        if (mayBeUnused && each.owner.text.includes(OPTION)) allowUnused(draft, each);
    },
  };
});

/** Removes `declaration`, and the unnamed namespace that held nothing else. */
function removeDeclaration(draft: Draft, declaration: SyntaxNode): void {
  draft.remove(declaration);
  const list = declaration.parent;
  const isUnnamed = list?.parent?.is('namespace_definition') && !list.parent.child('name');
  if (
    isUnnamed &&
    list?.parent &&
    !/^\s*#/m.test(sourceOf(list).code.slice(list.start, list.end)) &&
    list.parts.every((each) => draft.dropped.has(each))
  )
    draft.remove(list.parent);
}

/** A `typedef` or a `using` of one function that only gives a type another name. */
const localTypeIn = memoizedByName((scope: SyntaxNode, text): Declared | undefined => {
  const source = sourceOf(scope);
  const nodes = source.nodesNamed(text).filter((node) => contains(scope, node));
  const name = only(
    nodes.filter(({ parent, role }) => role !== 'type' && parent?.is('type_definition', 'alias_declaration')),
  );
  const alias = name?.parent;
  if (
    !name ||
    !alias ||
    /[{,]/.test(alias.text.replace(/<.*>/s, '')) ||
    unitAt(scope).hasHiddenMention(text, scope)
  )
    return undefined;
  return { name, reads: nodes.filter((node) => node !== name), remove: (draft) => draft.remove(alias) };
});

const labelsByName = memoized((scope: SyntaxNode) => {
  const names = scope.descendants().filter((node) => node.is('statement_identifier'));
  const labels = new Map<string, Declared>();
  for (const name of names.filter(
    ({ parent }) => parent?.is('labeled_statement') && !declarationAt(parent),
  )) {
    labels.set(name.text, {
      name,
      reads: names.filter((each) => each !== name && each.text === name.text),
      remove: (draft) => removeLabel(draft, name),
    });
  }
  return labels;
});

/** Removes the label `name`, and the statements that could only be reached through it. */
function removeLabel(draft: Draft, name: SyntaxNode): void {
  const labelled = name.parent ?? name;
  const previous = labelled.parent?.parts.findLast(
    (part) => part.end <= labelled.start && !draft.isDropped(part),
  );
  if (!labelled.parent?.is('compound_statement') || !isDeadEnd(previous) || labelled.parts.some(hasLabel))
    return draft.removeLines(sourceOf(name), {
      start: name.start,
      end: labelled.children[1]?.end ?? name.end,
    });
  draft.remove(labelled);
  removeUnreached(draft, labelled);
}
