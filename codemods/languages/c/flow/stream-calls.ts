import type { SyntaxNode } from '../../native/syntax.js';
import { type Call, callOn, callTaking, compact, isOnlyTested, withWrappers } from '../syntax/expressions.js';
import type { Unit } from '../modules/unit.js';
import { isParameter, type Variable } from '../syntax/variables.js';

/** Everything that bears on the mode of a stream which stays in its function. */
export interface LocalStream {
  /** The options argument of each call that creates it. */
  readonly createOptions: SyntaxNode[];
  readonly writeCalls: SyntaxNode[];
}

const MODE_BLIND_METHOD = /^(?:readv|readv_at|writev_at|seek|is_valid)$/;
const MODE_BLIND_FUNCTION = /^_?zx_(?:stream_(?:readv|readv_at|writev_at|seek)|handle_close)$/;
const ASSERTION = /^(?:ASSERT|EXPECT)_(?:EQ|NE)$/;
const CREATE = /^(?:::)?(?:(?:zx::)?stream::create|_?zx_stream_create)$/;
const NO_STREAM = /^(?:zx::)?stream(?:\(\)|\{\})$/;
const NO_HANDLE = /^(?:ZX_HANDLE_INVALID|0u?|\{(?:ZX_HANDLE_INVALID|0u?)?\})$/;

const isEmpty = (value: SyntaxNode | undefined): boolean =>
  NO_HANDLE.test(compact(value)) || NO_STREAM.test(compact(value));

/** The local that a write's receiver or handle names: `stream`, or `stream.get()`. */
export function localBehind(unit: Unit, stream: SyntaxNode): Variable | undefined {
  const name = stream.descendants().find((node) => node.is('identifier') && handleFrom(node) === stream);
  return name && unit.localsOf(unit.source).at(name);
}

/** What is done with `variable`, or, if it is not provably a stream that stays in view, a clause saying why. */
export function localStreamOf(unit: Unit, variable: Variable | undefined): LocalStream | string {
  const isOwn = variable?.declarations.every(
    ({ owner, type, isPlain, value }) =>
      owner.is('declaration') &&
      isPlain &&
      // It hands the variable to a function at the end of the scope.
      !/\bcleanup(?:__)?\s*\(/.test(owner.text) &&
      (/^(?:(?:(?:::)?zx::)?stream|zx_handle_t)$/.test(type)
        ? !value || isEmpty(value)
        : type === 'auto' && NO_STREAM.test(compact(value))),
  );
  if (!variable || !isOwn || isParameter(variable))
    return 'the stream is not a local that this function creates';
  if (!unit.isClosed(variable)) return 'a macro or code that does not parse may use the stream';
  const stream: LocalStream = { createOptions: [], writeCalls: [] };
  for (const mention of variable.mentions) {
    const handle = handleFrom(mention);
    const call = callOn(handle) ?? callTaking(handle);
    const createOptions = creationInto(mention)?.args[0];
    if (createOptions) stream.createOptions.push(createOptions);
    else if (call && isWriteTo(handle, call)) stream.writeCalls.push(call.node);
    else if (!isBlindToMode(handle, call)) return 'the stream is handed on, or its mode may be read or set';
  }
  return stream.createOptions.length > 0 ? stream : 'the stream is not a local that this function creates';
}

function handleFrom(mention: SyntaxNode): SyntaxNode {
  const node = withWrappers(mention);
  const call = callOn(node);
  return call?.name === 'get' ? withWrappers(call.node) : node;
}

/** The call that creates a stream in the variable that `mention` names. */
export function creationInto(mention: SyntaxNode): Call | undefined {
  const method = callOn(mention);
  const isAddress = mention.parent?.is('pointer_expression') && mention.parent.operator === '&';
  const address =
    method?.name === 'reset_and_get_address' ? method.node : isAddress ? mention.parent : undefined;
  const call = address && callTaking(address);
  return call && call.args[3] === address && CREATE.test(compact(call.node.child('function')))
    ? call
    : undefined;
}

function isWriteTo(handle: SyntaxNode, { name, receiver, args }: Call): boolean {
  return receiver === handle ? name === 'writev' : /^_?zx_stream_writev$/.test(name) && args[0] === handle;
}

function isBlindToMode(handle: SyntaxNode, call: Call | undefined): boolean {
  const { parent } = handle;
  if (isOnlyTested(handle) || parent?.is('lambda_capture_specifier')) return true;
  if (parent?.is('assignment_expression') && handle.role === 'left') {
    return isEmpty(parent.child('right')) && parent.parent?.is('expression_statement') === true;
  }
  if (!call) return false;
  if (call.receiver === handle)
    return MODE_BLIND_METHOD.test(call.name) || (call.name === 'reset' && !call.args[0]);
  return (
    !call.receiver &&
    (ASSERTION.test(call.name) || (MODE_BLIND_FUNCTION.test(call.name) && call.args[0] === handle))
  );
}
