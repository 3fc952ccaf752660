import { groupBy, once } from '../../native/collections.js';
import { blank, contains, type Span, spanOf, startingIn } from '../../native/spans.js';
import type { Parse, SyntaxNode, SyntaxTree } from '../../native/syntax.js';
import { Tokens } from '../../native/tokens.js';

const NOT_CODE = ['line_comment', 'block_comment', 'char_literal', 'string_content', 'escape_sequence'];

/** Macros known to evaluate their arguments as written. */
const PLAIN_MACRO =
  /(?:^|::)(?:(?:debug_)?assert\w*|e?print(?:ln)?|write(?:ln)?|format|panic|matches|dbg|vec|ensure|trace|debug|info|warn|error)$/;

/** One Rust file. The grammar leaves the arguments of macros unparsed, so calls are read from the tokens. */
export class Source {
  readonly tree: SyntaxTree;
  readonly tokens: Tokens;

  constructor(
    readonly text: string,
    parse: Parse,
  ) {
    this.tree = parse(text);
    this.tokens = new Tokens(
      blank(
        text,
        this.tree.root.descendants().filter((node) => node.is(...NOT_CODE)),
      ),
    );
  }

  private readonly placeholders = once(() =>
    groupBy(Array.from(this.text.matchAll(/(?<=\{)\w+(?=[:}])/g), spanOf), ({ start, end }) =>
      this.text.slice(start, end),
    ),
  );

  /** Whether a format string in `scope` may name the variable `name`. */
  isFormattedIn(scope: Span, name: string): boolean {
    return startingIn(this.placeholders().get(name) ?? [], scope).length > 0;
  }

  nodeAt({ start }: Span): SyntaxNode | undefined {
    return this.tree.leaves.get(start);
  }

  /** The statement or item that holds `span`. */
  statementAt(span: Span): SyntaxNode | undefined {
    return this.nodeAt(span)
      ?.ancestors()
      .find((node) => node.parent?.is('block', 'declaration_list', 'source_file') && contains(node, span));
  }

  /** Whether the statement around `span` parses. */
  isSound(span: Span): boolean {
    const statement = this.statementAt(span);
    return statement !== undefined && !statement.isBroken && !statement.enclosing('ERROR');
  }

  /** Whether `span` is in a macro that may give its tokens another meaning. */
  isInUnknownMacro(span: Span): boolean {
    return (this.nodeAt(span)?.ancestors() ?? []).some((node) => {
      if (node.is('macro_definition')) return true;
      if (!node.is('token_tree')) return false;
      const name = /([\w:]+)!\s*$/.exec(
        this.tokens.code.slice(Math.max(0, node.start - 80), node.start),
      )?.[1];
      return name !== undefined && !PLAIN_MACRO.test(name);
    });
  }
}
