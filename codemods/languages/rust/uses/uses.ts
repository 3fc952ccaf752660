import { addTo } from '../../../model/collections.js';
import { type Span, startingIn } from '../../native/spans.js';
import type { Tokens, Word } from '../../native/tokens.js';
import type { Binding, Bindings } from '../syntax/bindings.js';
import type { Source } from '../syntax/source.js';

/** A place that names the option, or makes a `StreamWriteOptions` that may hold it. */
export interface Occurrence extends Span {
  /** The word `APPEND`, where it is named through its type. */
  readonly constant?: Span;
}

/** A call of `write`, `writev` or the raw system call, with the occurrences that reach its options. */
export interface Write {
  readonly callee: Word;
  readonly options: Span;
  readonly isRaw: boolean;
  /** The receiver, if it is a bare name. */
  readonly receiver: Span | undefined;
  /** The `let` that the options name. */
  readonly variable: Binding | undefined;
  readonly feeders: readonly Occurrence[];
}

const MAY_HOLD_OPTION =
  /\s*>?\s*::\s*(?:(APPEND)\b|all\b|from_(?:bits\w*|name)\b(?!\(\s*0\s*\))|empty\(\)\s*\.\s*complement\b)/y;

export function findOccurrences(
  { tokens }: Source,
  types: readonly string[],
  constants: readonly string[],
): Occurrence[] {
  const typed = tokens.named(...types).flatMap(({ start, end }) => {
    MAY_HOLD_OPTION.lastIndex = end;
    const match = MAY_HOLD_OPTION.exec(tokens.code);
    if (!match) return isComplemented(tokens, start) ? { start, end } : [];
    const last = end + match[0].length;
    return {
      start,
      end: last,
      constant: match[1] ? { start: last - match[1].length, end: last } : undefined,
    };
  });
  return [...typed, ...tokens.named(...constants)].sort((a, b) => a.start - b.start);
}

/** `!StreamWriteOptions::empty()` holds every option. */
function isComplemented({ code }: Tokens, start: number): boolean {
  const before = code.slice(Math.max(0, start - 80), start);
  return /!(?:\w*::)*$/.test(before) && /^\w+::empty\(\)(?!\.)/.test(code.slice(start, start + 80));
}

export function findWrites(source: Source, bindings: Bindings, occurrences: readonly Occurrence[]): Write[] {
  const { tokens } = source;
  const stored = new Map<Binding | undefined, Occurrence[]>();
  for (const occurrence of occurrences) addTo(stored, bindingGiven(source, bindings, occurrence), occurrence);
  return tokens.named('write', 'writev', 'zx_stream_writev').flatMap((callee) => {
    const isRaw = callee.text === 'zx_stream_writev';
    const args = tokens.argumentsAfter(callee) ?? [];
    const before = tokens.before(callee.start);
    const options = args[isRaw || before.endsWith('::') ? 1 : 0];
    if (!options || args.length < 2 || (isRaw ? /\bfn$/.test(before) : !/(?:\.|::)$/.test(before))) return [];
    const variable = bindings.at(options);
    const feeders = variable ? (stored.get(variable) ?? []) : startingIn(occurrences, options);
    return {
      callee,
      options,
      isRaw,
      receiver: isRaw ? undefined : receiverOf(source, callee),
      variable,
      feeders,
    };
  });
}

function receiverOf({ tokens }: Source, callee: Span): Span | undefined {
  const from = Math.max(0, callee.start - 200);
  const match = /\b(\w+)\s*\.\s*$/.exec(tokens.code.slice(from, callee.start));
  return match?.[1] ? { start: from + match.index, end: from + match.index + match[1].length } : undefined;
}

/** The variable that a `let`, an assignment, `insert` or `set` puts `occurrence` into. */
function bindingGiven(source: Source, bindings: Bindings, occurrence: Occurrence): Binding | undefined {
  for (const node of source.nodeAt(occurrence)?.ancestors() ?? []) {
    if (node.is('closure_expression', 'function_item', 'token_tree', 'struct_expression')) return undefined;
    const method = node.is('arguments') ? node.parent?.child('function') : undefined;
    if (method && !/^(?:insert|set|toggle)$/.test(method.child('field')?.text ?? '')) return undefined;
    const isAssignment = node.is('assignment_expression', 'compound_assignment_expr');
    const target = method?.child('value') ?? (isAssignment ? node.child('left') : undefined);
    const name = node.is('let_declaration') ? node.child('pattern') : target;
    if (name) return bindings.at(name);
  }
  return undefined;
}
