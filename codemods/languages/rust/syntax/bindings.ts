import { remember } from '../../../model/collections.js';
import type { Span } from '../../native/spans.js';
import type { SyntaxNode } from '../../native/syntax.js';
import type { Word } from '../../native/tokens.js';
import type { Source } from './source.js';

/** A `let` or `if let` of one name, or of `Ok(name)`. Any other way of binding that name in its scope shows up among the mentions. */
export interface Binding {
  readonly statement: SyntaxNode;
  readonly value: SyntaxNode | undefined;
  readonly mentions: Word[];
  /** A `#[cfg]` may remove this `let`, or one that shadows it. */
  isConditional: boolean;
}

export class Bindings {
  private readonly byName = new Map<string, Map<number, Binding>>();

  constructor(private readonly source: Source) {}

  /** The binding that the name at `span` declares or refers to. */
  at(span: Span): Binding | undefined {
    const name = this.source.tokens.text(span);
    return remember(this.byName, name, () => this.bind(name)).get(span.start);
  }

  private bind(name: string): Map<number, Binding> {
    const { tokens } = this.source;
    const bindings = new Map<number, Binding>();
    const byBlock = new Map<SyntaxNode | undefined, Binding[]>();
    for (const word of tokens.named(name)) {
      const node = this.source.nodeAt(word);
      if (
        !node ||
        node.is('field_identifier') ||
        /(?:(?<!\.)\.|::)$/.test(tokens.before(word.start)) ||
        tokens.after(word.end).startsWith('::')
      )
        continue;
      const visible = node
        .ancestors()
        .map((block) => byBlock.get(block)?.findLast(({ statement }) => statement.end <= word.start))
        .find((binding) => binding !== undefined);
      const statement = letOf(node);
      if (statement) {
        const isConditional = tokens.before(statement.start).endsWith(']');
        if (visible && isConditional) visible.isConditional = true;
        const binding = { statement, value: statement.child('value'), mentions: [], isConditional };
        const scope = statement.is('let_condition')
          ? statement.parent?.child('consequence')
          : statement.parent;
        remember(byBlock, scope, () => []).push(binding);
        bindings.set(word.start, binding);
      } else if (visible) {
        visible.mentions.push(word);
        bindings.set(word.start, visible);
      }
    }
    return bindings;
  }
}

function letOf(name: SyntaxNode): SyntaxNode | undefined {
  const inner = name.parent?.is('mut_pattern') ? name.parent : name;
  const isInOk = inner.role !== 'type' && inner.parent?.child('type')?.text === 'Ok';
  const { role, parent } = (isInOk && inner.parent) || inner;
  const isLet =
    parent?.is('let_declaration') || (parent?.is('let_condition') && parent.parent?.is('if_expression'));
  return role === 'pattern' && isLet ? parent : undefined;
}
