import { holding, type Span } from '../spans.js';
import type { SyntaxNode } from '../syntax.js';
import type { Tokens, Word } from '../tokens.js';
import { declarationAt } from './declarations.js';
import { type Call, callNamedBy, integerOf } from './expressions.js';
import type { Source } from './source.js';

/** A call of `zx_stream_writev`, or of a method `writev` with the arguments that a stream's takes. */
export interface Write {
  readonly call: Call;
  readonly callee: SyntaxNode;
  /** The receiver, or the handle. */
  readonly stream: SyntaxNode;
  readonly options: SyntaxNode;
}

/** What looks like a write, where the tree does not confirm it: in a macro's body, or in code that does not parse. */
export interface UnparsedWrite {
  readonly callee: Word;
  readonly options: Span;
}

export function findWrites(source: Source, tokens: Tokens): { writes: Write[]; unparsed: UnparsedWrite[] } {
  const writes: Write[] = [];
  const unparsed: UnparsedWrite[] = [];
  for (const word of tokens.named('writev', 'zx_stream_writev', '_zx_stream_writev')) {
    const isMethod = word.text === 'writev';
    if (isMethod !== /(?:\.|->)$/.test(tokens.before(word.start))) continue;
    const index = isMethod ? 0 : 1;
    const callee = source.tree().leaves.get(word.start);
    const call = callee && source.isSound(callee) ? callNamedBy(callee) : undefined;
    const options = call?.args[index];
    const stream = call?.receiver ?? call?.args[0];
    if (
      callee &&
      call &&
      options &&
      stream &&
      call.args.length === index + 4 &&
      callee.enclosing('compound_statement', 'field_initializer', 'init_declarator')
    ) {
      writes.push({ call, callee, stream, options });
      continue;
    }
    const span = tokens.argumentsAfter(word)?.[index];
    if (!span || (call && isMethod && call.args.length !== 4) || (callee && declarationAt(callee))) continue;
    const text = tokens.text(span);
    const isPrototype = /^\w+\s+\w+$/.test(text) && !holding(source.directives, span.start);
    if (!isPrototype && (integerOf(text) ?? 1) === 1) unparsed.push({ callee: word, options: span });
  }
  return { writes, unparsed };
}
