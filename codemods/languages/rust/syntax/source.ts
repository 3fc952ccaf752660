import { groupBy, once } from '../../../model/collections.js';
import type { Parse, SyntaxNode, SyntaxTree } from '../../native/syntax/node.js';
import { fileOf, treeOfFile } from '../../native/syntax/source-file.js';
import { contains, type Span, spanOf, startingIn } from '../../native/syntax/spans.js';
import { Tokens } from '../../native/syntax/tokens.js';
import { maskCommentsAndStrings, withMacrosAsCalls } from './masking.js';

/** One Rust file. */
export class Source {
  /** The text without comments and strings. */
  readonly code: string;
  readonly tree: SyntaxTree;
  readonly tokens: Tokens;

  constructor(
    readonly path: string,
    readonly text: string,
    parse: Parse,
  ) {
    this.code = maskCommentsAndStrings(text);
    this.tokens = new Tokens(this.code);
    this.tree = treeOfFile(this, parse(withMacrosAsCalls(this.tokens), this.code));
  }

  private readonly placeholders = once(() =>
    groupBy(Array.from(this.text.matchAll(/(?<=\{)\w+(?=[:}])/g), spanOf), ({ start, end }) =>
      this.text.slice(start, end),
    ),
  );

  /** Whether a format string in `scope` may name the variable `name`. */
  isFormattedIn(scope: Span, name: string): boolean {
    return startingIn(this.placeholders().get(name) ?? [], scope).some(
      ({ start }) => this.code[start] === ' ',
    );
  }

  nodeAt({ start }: Span): SyntaxNode | undefined {
    return this.tree.leaves.get(start);
  }

  /** The node that covers exactly `span`. */
  expressionAt(span: Span): SyntaxNode | undefined {
    const leaf = this.nodeAt(span);
    return [leaf, ...(leaf?.ancestors() ?? [])].findLast(
      (node) => node?.start === span.start && node.end === span.end,
    );
  }

  nodesNamed(name: string): SyntaxNode[] {
    return this.tokens.named(name).flatMap((word) => this.nodeAt(word) ?? []);
  }

  /** The statement or item that holds `span`. */
  statementAt(span: Span): SyntaxNode | undefined {
    const leaf = this.nodeAt(span);
    return [leaf, ...(leaf?.ancestors() ?? [])].find(
      (node) => node?.parent?.is('block', 'declaration_list', 'source_file') && contains(node, span),
    );
  }

  /** Whether the statement around `span` parses. */
  isSound(span: Span): boolean {
    const statement = this.statementAt(span);
    return statement !== undefined && !statement.isBroken && !statement.enclosing('ERROR');
  }

  /** Whether the tree shows what `node` means: it parses, and is in no macro that may give it another meaning. */
  isPlain(node: SyntaxNode): boolean {
    return this.isSound(node) && !node.enclosing('token_tree', 'macro_definition');
  }
}

export function sourceOf(node: SyntaxNode): Source {
  const file = fileOf(node);
  if (file instanceof Source) return file;
  throw new Error(`${file.path} is not Rust.`);
}
