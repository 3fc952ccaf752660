// The stream API of C and of libzx, as far as it bears on the mode.
import { only } from '../../../model/collections.js';
import { type Call, callOf, callOn, callTaking } from '../../native/syntax/calls.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';
import { unwrap } from '../syntax/expressions.js';
import { localAt } from '../syntax/variables.js';

const CREATE = /^(?:::)?(?:(?:zx::)?stream::create|_?zx_stream_create)$/;
const EMPTY =
  /^(?:ZX_HANDLE_INVALID|0u?|NULL|nullptr|[({](?:ZX_HANDLE_INVALID|0u?)?[)}]|(?:zx::)?stream(?:\(\)|\{\})|(?:std::)?make_\w+<(?:zx::)?stream>\(\))$/;
const SAME_STREAM_METHOD = /^(?:get|release|reset_and_get_address|borrow|value|at|front|back)$/;
const SAME_STREAM_FUNCTION =
  /^(?:(?:std|ktl)::move|(?:zx::)?(?:unowned_)?stream|(?:zx|fit)::ok|std::make_(?:unique|optional)<zx::stream>|static_cast<(?:zx::)?stream&&>)$/;

export const isStreamType = (type: string): boolean =>
  /\b(?:(?:unowned_)?stream|zx_handle_t)\b(?!::)/.test(type);

/** Whether `value` is an invalid handle, which is no stream at all. */
export const isEmpty = (value: SyntaxNode): boolean =>
  value.end - value.start < 80 && EMPTY.test(compact(value));

/** `s` in `std::move(s)`, `s.get()`, `&s` or `s[i]`. A container or a pointer counts as the streams in it. */
function carriedBy(node: SyntaxNode): SyntaxNode | undefined {
  if (node.is('pointer_expression', 'subscript_expression')) return node.child('argument');
  const call = callOf(node);
  if (call?.receiver) return SAME_STREAM_METHOD.test(call.name) ? call.receiver : undefined;
  if (call) return SAME_STREAM_FUNCTION.test(compact(node.child('function'))) ? only(call.args) : undefined;
  return node.is('parenthesized_expression') ? only(node.parts) : undefined;
}

export function innermostCarrier(node: SyntaxNode): SyntaxNode {
  const inner = carriedBy(node);
  return inner ? innermostCarrier(inner) : node;
}

export function outermostCarrier(node: SyntaxNode): SyntaxNode {
  if (node.role === 'field' && node.parent) return outermostCarrier(node.parent);
  const outer = callOn(node)?.node ?? callTaking(node)?.node ?? node.parent;
  return outer && carriedBy(outer) === node ? outermostCarrier(outer) : node;
}

/** The call that creates a stream in the variable that `mention` names. */
export function creationInto(mention: SyntaxNode): Call | undefined {
  const address = outermostCarrier(mention);
  const call = callTaking(address);
  return call?.args[3] === address && CREATE.test(compact(call.node.child('function'))) ? call : undefined;
}

/** A method of the stream `handle`, or a system call on it, with the arguments other than the handle. */
export function apiCallOn(handle: SyntaxNode): Call | undefined {
  const method = callOn(handle);
  if (method) return method;
  const call = callTaking(handle);
  const name =
    call?.args[0] === handle && !call.receiver
      ? /^_?zx_(?:stream|handle|object)_(\w+)$/.exec(call.name)?.[1]
      : undefined;
  return call && name ? { ...call, name, args: call.args.slice(1) } : undefined;
}

/** Whether the `options` of what `get_info` gives, which hold the mode, may be read. */
export function revealsMode([topic, buffer]: readonly SyntaxNode[]): boolean {
  if (topic?.text.startsWith('ZX_INFO_') && topic.text !== 'ZX_INFO_STREAM') return false;
  const name = buffer?.operator === '&' ? unwrap(buffer.child('argument') ?? buffer) : undefined;
  const info = name && localAt(name);
  if (!name || !info) return true;
  const repeated = name
    .ancestors()
    .findLast((node) => /^(?:for|while|do|lambda)_/.test(node.type) && node.start > info.scope.start);
  const isHarmless = (mention: SyntaxNode): boolean => {
    if (mention.parent?.is('field_expression')) return mention.parent.child('field')?.text !== 'options';
    const filler = mention.parent?.operator === '&' ? callTaking(mention.parent)?.name : undefined;
    return /^(?:memset|\w*get_info)$/.test(filler ?? '') || !!mention.enclosing('sizeof_expression');
  };
  // A mention that comes earlier can still see this answer through a pointer that it took.
  return info.mentions.some(
    (mention) =>
      !isHarmless(mention) &&
      (mention.start > (repeated ?? name).start ||
        !mention.parent?.is('field_expression') ||
        !!mention.enclosing('lambda_expression')),
  );
}
