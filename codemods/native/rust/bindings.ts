import { remember } from '../../collections.js';
import type { Span } from '../spans.js';
import type { SyntaxNode } from '../syntax.js';
import type { Word } from '../tokens.js';
import type { Source } from './source.js';

/** A `let` of one name. Any other way of binding that name in its scope shows up among the mentions. */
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
        /(?:(?<!\.)\.|::)$/.test(tokens.before(word.start)) ||
        tokens.after(word.end).startsWith('::')
      )
        continue;
      const visible = node
        .ancestors()
        .map((block) => byBlock.get(block)?.findLast(({ statement }) => statement.end <= word.start))
        .find((binding) => binding !== undefined);
      const statement =
        node.role === 'pattern' && node.parent?.is('let_declaration') ? node.parent : undefined;
      if (statement) {
        const isConditional = tokens.before(statement.start).endsWith(']');
        if (visible && isConditional) visible.isConditional = true;
        const binding = { statement, value: statement.child('value'), mentions: [], isConditional };
        remember(byBlock, statement.parent, () => []).push(binding);
        bindings.set(word.start, binding);
      } else if (visible) {
        visible.mentions.push(word);
        bindings.set(word.start, visible);
      }
    }
    return bindings;
  }
}
