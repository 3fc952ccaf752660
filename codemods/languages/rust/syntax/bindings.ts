import { addTo, countWhile, remember } from '../../../model/collections.js';
import { memoized } from '../../native/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { type Source, sourceOf } from './source.js';

/**
 * A parameter, or a `let` or `if let` of one name, of `Ok(name)` or of `Some(name)`. Any other way of binding that
 * name in its scope shows up among the mentions.
 */
export interface Binding {
  readonly name: SyntaxNode;
  readonly statement: SyntaxNode;
  /** The block in which it can be named. */
  readonly scope: SyntaxNode;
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

const tablesOf = memoized<Source, Map<string, Table>>(() => new Map());

function tableFor(name: string, source: Source): Table {
  return remember(tablesOf(source), name, () => bind(name, source));
}

/** The binding that `node` declares or refers to. */
export function bindingAt(node: SyntaxNode): Binding | undefined {
  return node.children.length === 0 ? tableFor(node.text, sourceOf(node)).byNode.get(node) : undefined;
}

/** The binding that `name` would mean at `place`. */
export const bindingVisibleAt = (name: string, place: SyntaxNode): Binding | undefined =>
  visibleIn(tableFor(name, sourceOf(place)), place);

export const isParameter = ({ statement }: Binding): boolean => statement.is('parameter');

function visibleIn({ byScope }: Table, place: SyntaxNode): Binding | undefined {
  for (const scope of place.ancestors()) {
    const bindings = byScope.get(scope) ?? [];
    const last = bindings[countWhile(bindings, ({ statement }) => statement.end <= place.start) - 1];
    if (last || scope.is('function_item')) return last;
  }
  return undefined;
}

function bind(name: string, source: Source): Table {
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
    const statement = node && declarationOf(node);
    const scope = statement?.is('parameter')
      ? statement.parent?.parent?.child('body')
      : statement?.is('let_condition')
        ? statement.parent?.child('consequence')
        : statement?.parent;
    if (node && statement && scope) {
      const isInDoubt = tokens.before(statement.start).endsWith(']');
      if (visible && isInDoubt) visible.isInDoubt = true;
      const isMutable = tokens.before(word.start).endsWith('mut');
      const binding = {
        name: node,
        statement,
        scope,
        value: statement.child('value'),
        mentions: [],
        isMutable,
        isInDoubt,
      };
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

function declarationOf(name: SyntaxNode): SyntaxNode | undefined {
  const inner = name.parent?.is('mut_pattern') ? name.parent : name;
  const isWrapped = inner.role !== 'type' && /^(?:Ok|Some)$/.test(inner.parent?.child('type')?.text ?? '');
  const { role, parent } = (isWrapped && inner.parent) || inner;
  const declares =
    parent?.is('let_declaration') ||
    (parent?.is('let_condition') && parent.parent?.is('if_expression')) ||
    (parent?.is('parameter') && parent.parent?.parent?.is('function_item'));
  return role === 'pattern' && declares ? parent : undefined;
}
