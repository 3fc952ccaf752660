import { countWhile, groupBy, memoized } from '../../../model/collections.js';
import type { Span } from './spans.js';

/** Code is nested more deeply than the analysis follows. */
export class NestingError extends Error {
  override readonly name = 'NestingError';
}

/** The children of a longer list than this are sorted out once, not at each question. */
const FEW_CHILDREN = 16;
const namedChildren = memoized((node: SyntaxNode) => node.children.filter((child) => child.isNamed));
const childrenByRole = memoized((node: SyntaxNode) => groupBy(node.children, (child) => child.role));

/** A node of a syntax tree, copied out of the parser: it has an identity, a cheap parent, and needs no freeing. */
export class SyntaxNode implements Span {
  readonly children: SyntaxNode[] = [];
  /** It is, or holds, something that the parser skipped or made up. */
  isBroken = false;

  constructor(
    private readonly code: string,
    readonly type: string,
    readonly isNamed: boolean,
    /** What it is to its parent, by the grammar's name for that field. */
    readonly role: string | undefined,
    readonly start: number,
    readonly end: number,
    readonly parent: SyntaxNode | undefined,
  ) {}

  get text(): string {
    return this.code.slice(this.start, this.end);
  }

  /** The children other than punctuation and keywords. */
  get parts(): SyntaxNode[] {
    if (this.children.length > FEW_CHILDREN) return namedChildren(this);
    return this.children.filter((child) => child.isNamed);
  }

  get operator(): string | undefined {
    // Rust's grammar gives the operator of a unary expression no role.
    return (this.is('unary_expression') ? this.children[0] : this.child('operator'))?.text;
  }

  is(...types: string[]): boolean {
    return types.includes(this.type);
  }

  child(role: string): SyntaxNode | undefined {
    if (this.children.length > FEW_CHILDREN) return childrenByRole(this).get(role)?.[0];
    return this.children.find((child) => child.role === role);
  }

  /** From the parent to the root. */
  ancestors(): SyntaxNode[] {
    const found: SyntaxNode[] = [];
    for (let node = this.parent; node; node = node.parent) found.push(node);
    return found;
  }

  /** The nearest ancestor of one of `types`. */
  enclosing(...types: string[]): SyntaxNode | undefined {
    let node = this.parent;
    while (node && !node.is(...types)) node = node.parent;
    return node;
  }

  /** The child of `outer` that is or holds this node. */
  within(outer: SyntaxNode): SyntaxNode | undefined {
    return this.parent === outer ? this : this.parent?.within(outer);
  }

  get root(): SyntaxNode {
    return this.parent?.root ?? this;
  }

  /** The parts of its parent that come after it, nearest first. */
  *following(): Generator<SyntaxNode> {
    const siblings = this.parent?.parts ?? [];
    for (
      let index = countWhile(siblings, ({ start }) => start <= this.start);
      index < siblings.length;
      index++
    ) {
      yield siblings[index] as SyntaxNode;
    }
  }

  /** This node and all below it, parents first. */
  descendants(): SyntaxNode[] {
    const found: SyntaxNode[] = [this];
    for (const node of found) for (const child of node.children) found.push(child);
    return found;
  }
}

export interface SyntaxTree {
  readonly root: SyntaxNode;
  /** By the offset where they start. */
  readonly leaves: ReadonlyMap<number, SyntaxNode>;
  readonly errorCount: number;
}

/** Parses `input`. Nodes take their text from `code`, which has the same offsets. */
export type Parse = (input: string, code?: string) => SyntaxTree;

/** Text without white space, for comparing code. */
export const compact = (node: SyntaxNode | undefined): string => node?.text.replace(/\s+/g, '') ?? '';
