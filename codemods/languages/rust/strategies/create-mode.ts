import type { Edit } from '../../../model/plan.js';
import type { Span } from '../../native/spans.js';
import type { SyntaxNode } from '../../native/syntax.js';
import type { Word } from '../../native/tokens.js';
import type { Binding, Bindings } from '../syntax/bindings.js';
import { codeIn, resultBehind } from '../syntax/results.js';
import type { Source } from '../syntax/source.js';
import type { Write } from '../uses/uses.js';

const MODE_BLIND_CALL = /\s*\.\s*(?:readv?(?:_at)?(?:_uninit|_to_vec)?|writev?_at|seek)\s*\(/y;
const PATH = /^(?:\w*::)*$/;

export interface RustFile {
  readonly source: Source;
  readonly bindings: Bindings;
  /** The names that `zx::Stream` has in this file. */
  readonly streamTypes: readonly string[];
}

/** The edits that create `stream` in append mode for `writes`, or a sentence that says why it cannot be. */
export function planCreateMode(
  file: RustFile,
  stream: Binding | undefined,
  writes: readonly Write[],
): Edit[] | string {
  const { source } = file;
  const createOptions = stream?.value && createOptionsOf(file, stream.value);
  if (!stream || !createOptions) return 'The stream is not a local that this function creates.';
  const places = [stream.statement.children[0] ?? stream.statement, ...stream.mentions];
  if (
    stream.isConditional ||
    !places.every((each) => source.isSound(each) && !source.isInUnknownMacro(each))
  ) {
    return 'A macro, an attribute or code that does not parse may use the stream.';
  }
  const receivers = new Set(writes.map(({ receiver }) => receiver?.start));
  if (!stream.mentions.every((mention) => receivers.has(mention.start) || isBlindToMode(source, mention))) {
    return 'The stream is handed on, gets other writes, or has its mode read or set.';
  }
  const constants = appendConstantsOf(source, writes);
  if (!constants) return 'Not every write to the stream is known to append, or its options have other uses.';
  const modes = modesOf(file, createOptions);
  const writeMode = modes.find((mode) => mode.endsWith('::MODE_WRITE'));
  if (!writeMode) return 'The stream may be created without MODE_WRITE.';

  const edits = constants.map((span) => ({ ...span, text: 'empty()' }));
  if (modes.some((mode) => mode.endsWith('::MODE_APPEND'))) return edits;
  const { end } = createOptions;
  return [...edits, { start: end, end, text: ` | ${writeMode.replace(/WRITE$/, 'APPEND')}` }];
}

/** The first argument of `Stream::create`, where `value` is that call with its `Result` unwrapped. */
function createOptionsOf(file: RustFile, value: SyntaxNode): SyntaxNode | undefined {
  const call = resultBehind(value);
  const callee = call.is('call_expression') ? call.child('function') : undefined;
  const type = /(\w+)::create$/.exec(callee?.text ?? '')?.[1] ?? '';
  if (!callee?.is('scoped_identifier') || !file.streamTypes.includes(type)) return undefined;
  return codeIn(call.child('arguments'))[0];
}

function isBlindToMode({ tokens }: Source, mention: Word): boolean {
  MODE_BLIND_CALL.lastIndex = mention.end;
  const isDropped =
    /(?<![\w.])drop\($/.test(tokens.before(mention.start)) && tokens.after(mention.end).startsWith(')');
  return isDropped || MODE_BLIND_CALL.test(tokens.code);
}

/** The `APPEND`s to replace, if each write passes just that, itself or in a variable that serves only `writes`. */
function appendConstantsOf(source: Source, writes: readonly Write[]): Span[] | undefined {
  const { tokens } = source;
  const passed = new Set(writes.map(({ options }) => options.start));
  const constants = new Set<Span>();
  for (const { options, variable, feeders } of writes) {
    const whole = variable ? variable.value : options;
    const [feeder] = feeders;
    if (!whole || !feeder?.constant || feeder.end !== whole.end) return undefined;
    if (!PATH.test(tokens.text({ start: whole.start, end: feeder.start }))) return undefined;
    if (variable && !constants.has(feeder.constant)) {
      const isFormatted = source.isFormattedIn(variable.statement.parent ?? whole, tokens.text(options));
      if (isFormatted || variable.isConditional || !variable.mentions.every(({ start }) => passed.has(start)))
        return undefined;
    }
    constants.add(feeder.constant);
  }
  return [...constants];
}

/** The paths that `options` joins with `|` or `union`, looking through parentheses and variables that never change. */
function modesOf(file: RustFile, options: SyntaxNode | undefined): string[] {
  if (!options) return [];
  if (options.is('scoped_identifier')) return [options.text];
  if (options.is('parenthesized_expression') || options.operator === '|') {
    return options.parts.flatMap((part) => modesOf(file, part));
  }
  const method = options.child('function');
  if (method?.child('field')?.text === 'union') {
    return [method.child('value'), ...codeIn(options.child('arguments'))].flatMap((part) =>
      modesOf(file, part),
    );
  }
  const binding = options.is('identifier') ? file.bindings.at(options) : undefined;
  const isFixed =
    binding?.isConditional === false &&
    !binding.statement.parts.some((part) => part.is('mutable_specifier')) &&
    binding.mentions.every((mention) =>
      file.source.nodeAt(mention)?.parent?.is('arguments', 'binary_expression'),
    );
  return isFixed ? modesOf(file, binding.value) : [];
}
