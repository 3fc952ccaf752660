import { memoized } from '../../../model/collections.js';
import { type Call, callNamedBy } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { holding, type Span } from '../../native/syntax/spans.js';
import type { Word } from '../../native/syntax/tokens.js';
import { declarationAt } from '../syntax/declarations.js';
import { integerOf } from '../syntax/expressions.js';
import { type Source, sourceOf } from '../syntax/source.js';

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

export const findWrites = memoized((source: Source): { writes: Write[]; unparsed: UnparsedWrite[] } => {
  const writes: Write[] = [];
  const unparsed: UnparsedWrite[] = [];
  const tokens = source.allTokens();
  for (const word of tokens.named('writev', 'zx_stream_writev', '_zx_stream_writev')) {
    const isMethod = word.text === 'writev';
    if (isMethod !== /(?:\.|->)$/.test(tokens.before(word.start))) continue;
    const index = isMethod ? 0 : 1;
    const write = parsedWrite(source, word, index);
    const options = write ? undefined : suspectOptions(source, word, index);
    if (write) writes.push(write);
    if (options) unparsed.push({ callee: word, options });
  }
  return { writes, unparsed };
});

const writesByOptions = memoized(
  (source: Source) => new Map(findWrites(source).writes.map((write) => [write.options, write])),
);

/** The write whose options are `node`. */
export const writeTaking = (node: SyntaxNode): Write | undefined => writesByOptions(sourceOf(node)).get(node);

/** `index` is that of the options, which three more arguments follow. */
function parsedWrite(source: Source, word: Word, index: number): Write | undefined {
  const callee = source.tree().leaves.get(word.start);
  const isInCode = callee?.enclosing('compound_statement', 'field_initializer', 'init_declarator');
  const call = callee && isInCode && source.isSound(callee) ? callNamedBy(callee) : undefined;
  const options = call?.args[index];
  const stream = call?.receiver ?? call?.args[0];
  return callee && options && stream && call.args.length === index + 4
    ? { call, callee, stream, options }
    : undefined;
}

/** The options of what may be a call of `word`, going by the tokens alone, unless they are plainly not the option. */
function suspectOptions(source: Source, word: Word, index: number): Span | undefined {
  const tokens = source.allTokens();
  const args = tokens.argumentsAfter(word) ?? [];
  const options = args[index] ?? args.at(-1);
  const directive = holding(source.directives, word.start);
  const node = source.tree().leaves.get(word.start);
  if (!options || directive?.operand.start === word.start || (node && declarationAt(node))) return undefined;
  // Such as the `writev` of zxio's table of operations.
  if (node && source.isSound(node) && (callNamedBy(node)?.args.length ?? 0) > index + 4) return undefined;
  const text = tokens.text(options);
  const isPrototype = !directive && /^\w+\s+\w+$/.test(text);
  // With too few arguments it is another function, unless a macro stands for several.
  const hasArguments = args.length >= index + 4 || integerOf(text) === 1 || text === '__VA_ARGS__';
  return hasArguments && !isPrototype && (integerOf(text) ?? 1) === 1 ? options : undefined;
}
