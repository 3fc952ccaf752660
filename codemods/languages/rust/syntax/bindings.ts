import { addTo, countWhile, memoizedByName } from '../../../model/collections.js';
import { callTaking } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { type Source, sourceOf } from './source.js';

/**
 * A parameter, or the one name that a `let`, an `if let`, a `for`, an arm of a `match` or the closure of a `map`
 * binds, bare or as `Ok(name)` or `Some(name)`. Any other way of binding that name in its scope shows up among the
 * mentions.
 */
export interface Binding {
  readonly name: SyntaxNode;
  readonly statement: SyntaxNode;
  /** The block in which it can be named. */
  readonly scope: SyntaxNode;
  /** The expression that it is, or is taken out of. */
  readonly origin: SyntaxNode | undefined;
  /** The origin, if it is bound to all of that. */
  readonly value: SyntaxNode | undefined;
  readonly mentions: SyntaxNode[];
  readonly isMutable: boolean;
  /** A `#[cfg]` may remove this `let` or one that shadows it, or a mention is not in the tree. */
  isInDoubt: boolean;
}

interface Table {
  readonly byNode: Map<SyntaxNode, Binding>;
  readonly byScope: Map<SyntaxNode, Binding[]>;
}

const tableFor = memoizedByName(bind);

/** The binding that `node` declares or refers to. */
export function bindingAt(node: SyntaxNode): Binding | undefined {
  return node.children.length === 0 ? tableFor(sourceOf(node), node.text).byNode.get(node) : undefined;
}

/** The binding that `name` would mean at `place`. */
export const bindingVisibleAt = (name: string, place: SyntaxNode): Binding | undefined =>
  visibleIn(tableFor(sourceOf(place), name), place);

export const isParameter = ({ statement }: Binding): boolean => statement.is('parameter');

function visibleIn({ byScope }: Table, place: SyntaxNode): Binding | undefined {
  for (const scope of place.ancestors()) {
    const bindings = byScope.get(scope) ?? [];
    const last = bindings[countWhile(bindings, ({ statement }) => statement.end <= place.start) - 1];
    if (last || scope.is('function_item')) return last;
  }
  return undefined;
}

function bind(source: Source, name: string): Table {
  const { tokens } = source;
  const table: Table = { byNode: new Map(), byScope: new Map() };
  let lastNode: SyntaxNode | undefined;
  for (const word of tokens.named(name)) {
    const node = source.nodeAt(word);
    if (
      node?.is('field_identifier') ||
      /(?:(?<!\.)\.|::)$/.test(tokens.before(word.start)) ||
      tokens.after(word.end).startsWith('::')
    )
      continue;
    const visible = node ? visibleIn(table, node) : lastNode && table.byNode.get(lastNode);
    const declaration = node && declarationOf(node);
    if (node && declaration?.scope) {
      const { statement, scope, origin } = declaration;
      const isInDoubt = tokens.before(statement.start).endsWith(']');
      if (visible && isInDoubt) visible.isInDoubt = true;
      const isMutable = tokens.before(word.start).endsWith('mut');
      const value =
        statement.is('let_declaration') && !node.enclosing('tuple_struct_pattern') ? origin : undefined;
      const binding = { name: node, statement, scope, origin, value, mentions: [], isMutable, isInDoubt };
      addTo(table.byScope, scope, binding);
      table.byNode.set(node, binding);
    } else if (visible) {
      visible.isInDoubt ||= !node || !source.isPlain(node);
      if (node) visible.mentions.push(node);
      if (node) table.byNode.set(node, visible);
    }
    lastNode = node ?? lastNode;
  }
  return table;
}

function declarationOf(
  name: SyntaxNode,
): { statement: SyntaxNode; scope?: SyntaxNode; origin?: SyntaxNode } | undefined {
  const inner = name.parent?.is('mut_pattern') ? name.parent : name;
  const isWrapped = inner.role !== 'type' && /^(?:Ok|Some)$/.test(inner.parent?.child('type')?.text ?? '');
  const pattern = (isWrapped && inner.parent) || inner;
  const { parent } = pattern;
  const outer = parent?.parent;
  if (isWrapped && parent?.is('match_pattern') && pattern.role !== 'condition') {
    return { statement: pattern, scope: outer, origin: parent.enclosing('match_expression')?.child('value') };
  }
  const mapping = parent?.is('closure_parameters') && parent.parts.length === 1 && outer && callTaking(outer);
  if (mapping && /^(?:map|and_then)$/.test(mapping.name) && mapping.receiver)
    return { statement: pattern, scope: outer, origin: mapping.receiver };
  if (!parent || pattern.role !== 'pattern') return undefined;
  const origin = parent.child('value');
  if (parent.is('let_declaration')) return { statement: parent, scope: outer, origin };
  if (parent.is('for_expression')) return { statement: pattern, scope: parent.child('body'), origin };
  if (parent.is('let_condition') && outer?.is('if_expression'))
    return { statement: parent, scope: outer.child('consequence'), origin };
  const item = parent.is('parameter') ? outer?.parent : undefined;
  return item?.is('function_item') ? { statement: parent, scope: item.child('body') } : undefined;
}
