// What Rust declares, and how each kind goes once nothing uses it. With warnings denied it may not just stay.
import { memoized, memoizedByName } from '../../../model/collections.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertBefore } from '../../native/rewrite/insertions.js';
import type { Declared } from '../../native/rewrite/unused.js';
import { callNamedBy, callOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { statementInBlock } from '../../native/syntax/statements.js';
import { isRebinding } from '../flow/conditions.js';
import { changesAt } from '../flow/flags.js';
import { OPTIONS_TYPE } from '../modules/aliases.js';
import { type Field, fieldAt, initialValueAt, mentionsOf } from '../modules/fields.js';
import { argumentsFor } from '../modules/functions.js';
import { sourcesAround } from '../modules/sources.js';
import { type Binding, bindingAt, isParameter } from '../syntax/bindings.js';
import { isPure } from '../syntax/expressions.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { mutationAt, mutationsOf } from '../uses/option-flow.js';

export function declaredAt(name: SyntaxNode): Declared | undefined {
  const binding = bindingAt(name);
  if (binding) return ofBinding(binding);
  const field = fieldAt(name);
  if (field) return ofField(field);
  return name.type.endsWith('identifier') ? ofItem(sourceOf(name), name.text) : undefined;
}

const ofBinding = memoized((binding: Binding): Declared | undefined => {
  const { name, statement, value, mentions, scope } = binding;
  if (binding.isInDoubt || mentions.some(isRebinding) || sourceOf(name).isFormattedIn(scope, name.text))
    return undefined;
  const mutations = mutationsOf(binding);
  const initial = isParameter(binding) ? argumentsFor(binding) : [value ?? []].flat();
  const changes = changesAt(mentions);
  const isFollowed =
    changes instanceof Map && changes.size === mutations.length && statement.child('pattern') === name;
  return {
    name,
    reads: mentions.filter((mention) => !mutationAt(mention)),
    values:
      initial && isFollowed
        ? [
            ...initial,
            ...mutations.map((each) => (each.is('assignment_expression') && each.child('right')) || each),
          ]
        : undefined,
    remove(draft) {
      const live = mutations.filter((each) => !draft.isDropped(each));
      const given = live.flatMap((each) => callOf(each)?.args ?? each.child('right') ?? []);
      // An argument that is moved in would be dropped at another time.
      const type = statement.child('type')?.text ?? '';
      const isCopied =
        !isParameter(binding) ||
        /^(?:&|bool$|[ui]\d+$|[ui]size$)|Options$/.test(type) ||
        sourcesAround(name).spellingsIn(sourceOf(name), OPTIONS_TYPE).includes(type);
      if (!initial || !isFollowed || !isCopied || ![...initial, ...given].every(isPure)) {
        for (const node of [name, ...mentions.filter((each) => !draft.isDropped(each))])
          draft.insert(sourceOf(node), node.start, '_');
        return;
      }
      if (!isParameter(binding)) draft.remove(statement);
      else if (draft.claim([statement, ...initial]))
        for (const item of [statement, ...initial]) draft.removeItem(item);
      for (const each of live) removeStatement(draft, each);
    },
    trim(draft) {
      const keyword = name.parent?.parts.find((part) => part.is('mutable_specifier'));
      const changesLeft = changesAt(mentions.filter((mention) => !draft.isDropped(mention)));
      const mayBeCalled = mentions.some((mention) => callNamedBy(mention));
      if (keyword && !mayBeCalled && changesLeft instanceof Map && changesLeft.size === 0)
        draft.edit(sourceOf(name), { start: keyword.start, end: name.start }, '');
    },
  };
});

/** Removes the statement around `node`, and the `if` that has nothing else to do. */
function removeStatement(draft: Draft, node: SyntaxNode): void {
  const statement = statementInBlock(node) ?? node;
  const branch =
    statement.parent?.parts.length === 1 && statement.parent.role === 'consequence'
      ? statement.parent.parent
      : undefined;
  const isIdle =
    branch?.parent?.is('expression_statement') &&
    !branch.child('alternative') &&
    isPure(branch.child('condition') ?? branch);
  draft.remove(isIdle && branch?.parent ? branch.parent : statement);
}

const ofField = memoized((field: Field): Declared | undefined => {
  const { nodes, hiddenAt } = mentionsOf(field);
  const initialisers = nodes.filter(initialValueAt);
  const assigned = nodes.filter(
    ({ parent }) => parent?.role === 'left' && parent.parent?.is('assignment_expression'),
  );
  if (hiddenAt) return undefined;
  return {
    name: field,
    reads: nodes.filter((node) => !initialisers.includes(node) && !assigned.includes(node)),
    remove(draft) {
      // What a derived trait prints or compares must stay as it is.
      const isDerived = sourceOf(field)
        .tokens.before(field.enclosing('struct_item')?.start ?? 0)
        .endsWith(']');
      const canGo =
        !isDerived &&
        assigned.length === 0 &&
        nodes.every(({ root }) => root === field.root) &&
        initialisers.every((node) => isPure(initialValueAt(node) ?? node));
      if (!canGo) return insertBefore(draft, field, ['#[allow(dead_code)]']);
      for (const item of [field, ...initialisers.flatMap(({ parent }) => parent ?? [])])
        draft.removeItem(item);
    },
  };
});

const ITEMS = ['function_item', 'const_item', 'static_item', 'struct_item', 'enum_item', 'enum_variant'];

/** The one item or import called `name` that no other file can use. */
const ofItem = memoizedByName((source: Source, name): Declared | undefined => {
  const nodes = source.nodesNamed(name);
  const isImported = (node: SyntaxNode): boolean =>
    !!node.enclosing('use_declaration') && /^[,;}]/.test(source.tokens.after(node.end));
  const [declared, ...rivals] = nodes.filter(
    (node) => isImported(node) || (node.role === 'name' && node.parent?.is(...ITEMS)),
  );
  const item = declared && (declared.enclosing('use_declaration') ?? declared.parent);
  if (
    !declared ||
    !item ||
    rivals.length > 0 ||
    name === 'main' ||
    nodes.length !== source.tokens.named(name).length
  )
    return undefined;
  const container = item.parent?.parent;
  const isVariant = item.is('enum_variant');
  const whole = (isVariant && container) || item;
  const isShared =
    sourcesAround(item).isExported(whole) || sourcesAround(item).filesSeeing(whole, name).length > 1;
  if (
    isShared ||
    container?.is('trait_item') ||
    container?.child('trait') ||
    source.isFormattedIn(source.tree.root, name)
  )
    return undefined;
  const reads = nodes.filter((node) => !contains(item, node) && !bindingAt(node) && !fieldAt(node));
  // A variant that is only matched counts as dead, but the arms that match it still need it.
  if (isVariant)
    return {
      name: declared,
      reads: reads.filter((node) => !node.enclosing('match_pattern')),
      remove: (draft) => insertBefore(draft, item, ['#[allow(dead_code)]']),
    };
  const value = item.is('const_item') ? item.child('value') : undefined;
  return {
    name: declared,
    reads,
    values: value && [value],
    remove: (draft) => (item.is('use_declaration') ? removeImport(draft, declared) : removeItem(draft, item)),
  };
});

/** Removes `item` with its attributes. */
export function removeItem(draft: Draft, item: SyntaxNode): void {
  const siblings = item.parent?.parts ?? [];
  for (let index = siblings.indexOf(item) - 1; siblings[index]?.is('attribute_item'); index--)
    draft.remove(siblings[index] as SyntaxNode);
  draft.remove(item);
  const block = item.parent?.parent;
  if (block?.is('impl_item') && !block.child('trait') && siblings.every((each) => draft.dropped.has(each)))
    removeItem(draft, block);
}

/** Removes `name` from its `use`, and each list that this empties. */
export function removeImport(draft: Draft, name: SyntaxNode): void {
  const outer = name.enclosing('use_list', 'use_declaration');
  const item = outer && name.within(outer);
  if (!outer || !item) return;
  if (outer.is('use_declaration')) return removeItem(draft, outer);
  draft.removeItem(item);
  if (outer.parts.every((each) => draft.dropped.has(each))) removeImport(draft, outer);
}
