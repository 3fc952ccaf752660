import { once } from '../../../model/collections.js';
import type { Parse, SyntaxNode, SyntaxTree } from '../../native/syntax/node.js';
import { fileOf, treeOfFile } from '../../native/syntax/source-file.js';
import { blank, lastStartedBy, overlaps, type Span, startingIn } from '../../native/syntax/spans.js';
import { Tokens, type Word } from '../../native/syntax/tokens.js';
import { isHeader, mayHoldUse } from '../search/patterns.js';
import { maskAnnotations, maskCommentsAndStrings, maskCppKeywords, withBracedArguments } from './masking.js';
import {
  type Branch,
  type Conditional,
  type Directive,
  findConditionals,
  findDirectives,
  splitsBrackets,
} from './preprocessor.js';

const STATEMENT = /(?:_statement|^declaration|^field_declaration|^for_range_loop|^enumerator)$/;

/**
 * One C or C++ file. Directives are blanked before parsing, so the tree holds every branch of a conditional one
 * after the other, and what is proved of the tree holds for each configuration.
 */
export class Source {
  /** The text without comments and strings. */
  readonly code: string;
  readonly directives: readonly Directive[];
  readonly conditionals: readonly Conditional[];

  constructor(
    readonly path: string,
    readonly text: string,
    private readonly parse: Parse,
  ) {
    this.code = maskCommentsAndStrings(text);
    this.directives = findDirectives(this.code);
    this.conditionals = findConditionals(text, this.directives);
  }

  get isC(): boolean {
    return /\.[cm](?:\.in)?$/.test(this.path);
  }

  get isHeader(): boolean {
    return isHeader(this.path);
  }

  /** The code without directives. */
  readonly statements = once(() => blank(this.code, this.directives));

  private readonly branches = once(() =>
    this.conditionals.flatMap(({ branches }) => branches).sort((a, b) => a.start - b.start),
  );

  private readonly splitConditionals = once(() =>
    this.conditionals.filter((conditional) => splitsBrackets(this.statements(), conditional)),
  );

  /** Of branches that each open the same bracket, only the first can be parsed. These are the others. */
  private readonly rivals = once(() => this.splitConditionals().flatMap(({ branches }) => branches.slice(1)));

  /** The statements that some configuration compiles. `#if 0` often holds prose, so it counts only with a use. */
  private readonly live = once(() =>
    blank(
      this.statements(),
      this.branches().filter(
        ({ test, start, end }) => test === '0' && !mayHoldUse(this.code.slice(start, end)),
      ),
    ),
  );

  /** Where a statement has `name` and the tree does not, in order: in a rival branch, or a supposed annotation. */
  unparsedWords(name: string): Word[] {
    return this.allTokens()
      .named(name)
      .filter(({ start }) => this.live()[start] !== this.tokens().code[start]);
  }

  /** The tokens of directives and of every branch too. */
  readonly allTokens = once(() => new Tokens(this.code));

  /** The tokens that the parser is given. */
  readonly tokens = once(() => new Tokens(maskAnnotations(blank(this.live(), this.rivals()))));

  readonly tree = once((): SyntaxTree => {
    const { code } = this.tokens();
    return treeOfFile(this, this.parse(this.isC ? maskCppKeywords(code) : withBracedArguments(code), code));
  });

  /** The nodes of every occurrence of `name` outside directives. */
  nodesNamed(name: string): SyntaxNode[] {
    return this.tokens()
      .named(name)
      .flatMap(({ start }) => this.tree().leaves.get(start) ?? []);
  }

  /** The branches that hold `offset`, outermost first. */
  branchesAt(offset: number): Branch[] {
    const found: Branch[] = [];
    for (let branch = lastStartedBy(this.branches(), offset); branch; branch = branch.conditional.outer) {
      if (offset < branch.end) found.unshift(branch);
    }
    return found;
  }

  /** Whether `node` means what the tree says, in every configuration. Errors in other statements do not matter. */
  isSound(node: SyntaxNode): boolean {
    const clause = clauseOf(node);
    if (!clause || clause.isBroken || startingIn(this.directives, clause).length > 0) return false;
    return node
      .ancestors()
      .every((outer) => !outer.is('ERROR') && (!outer.is('compound_statement') || this.isWhole(outer)));
  }

  private isWhole(block: Span): boolean {
    const isSplit = this.splitConditionals().some((conditional) => overlaps(conditional, block));
    return !isSplit && this.tokens().closerOf(block.start) === block.end - 1;
  }
}

export function sourceOf(node: SyntaxNode): Source {
  const file = fileOf(node);
  if (file instanceof Source) return file;
  throw new Error(`${file.path} is not C or C++.`);
}

/** The innermost statement or declaration around `node`. */
export function statementOf(node: SyntaxNode): SyntaxNode | undefined {
  return node.ancestors().find(({ type }) => STATEMENT.test(type));
}

/** As `statementOf`, but of a statement that has a body, or of a function, only the part of its head with `node`. */
export function clauseOf(node: SyntaxNode): SyntaxNode | undefined {
  for (let inner = node; inner.parent; inner = inner.parent) {
    const outer = inner.parent;
    if (outer.is('compound_statement', 'translation_unit', 'declaration_list', 'case_statement'))
      return inner;
    if (outer.is('if_statement') || (outer.child('body') && !outer.is('lambda_expression'))) return inner;
    if (STATEMENT.test(outer.type)) return outer;
  }
  return undefined;
}
