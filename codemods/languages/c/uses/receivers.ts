import { closure } from '../../../model/collections.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { localAt } from '../syntax/variables.js';

import { callOf, lastNameOf } from '../../native/syntax/calls.js';
import { compact } from '../../native/syntax/node.js';
import { memberAt } from '../modules/members.js';
import type { Unit } from '../modules/unit.js';
import { classOf } from '../syntax/declarations.js';
import { isParameter } from '../syntax/variables.js';

const STREAM_API = /\bzx::(?:unowned_)?stream\b|\bzx\/stream\.h|\bclass stream\b/;
const STREAM_TYPE = /^(?:(?:::)?zx::)?(?:stream|unowned_stream|unowned<(?:zx::)?stream>)$/;

/** A library's pointer, result, sequence or map, and what it holds. */
const CONTAINER = new RegExp(
  String.raw`^(?:(?:::)?(?:std|zx|fit|fbl|cpp\d+)::\w+|(?:unique|shared)_ptr|optional|vector|array|(?:unordered_)?map)` +
    String.raw`<(?:\w+,|std::string,)?(?:const)?(.+?)\*?(?:,\w+)?>$`,
);

/**
 * Whether the receiver of a `writev` is a `zx::stream`. It is `presumed` to be when no type can be found for it and
 * no other class in view has such a method.
 */
export function receiverKind(unit: Unit, receiver: SyntaxNode): 'stream' | 'presumed' | 'other' {
  const types = typesOf(unit, receiver);
  const holdsStream = (type: string): boolean =>
    [...closure([type], (each) => contentsOf(unit, each))].some((each) => STREAM_TYPE.test(each));
  if (types.length > 0 && types.every(holdsStream)) return 'stream';
  const hasRival = unit.declarationsOf('writev').some(({ name }) => (classOf(name) ?? 'stream') !== 'stream');
  if (hasRival) return 'other';
  if (types.length === 0) return 'presumed';
  return types.some(holdsStream) ? 'stream' : 'other';
}

/** Whether this file or its headers deal in streams at all. */
export function knowsStreams(unit: Unit): boolean {
  return (
    unit.source.code.includes('ZX_STREAM_') ||
    unit.visible(STREAM_API).some(({ code }) => STREAM_API.test(code))
  );
}

/** What a container holds, or what an alias stands for. */
function contentsOf(unit: Unit, name: string): string[] {
  if (STREAM_TYPE.test(name)) return [];
  return (
    CONTAINER.exec(name)?.slice(1) ??
    unit
      .declarationsOf(name)
      .filter(({ owner }) => owner.is('alias_declaration', 'type_definition'))
      .map(({ type }) => type.replace(/\s+/g, ''))
  );
}

/** The declared types of the name that `node` ends in. A pointer or a container counts as what it holds. */
function typesOf(unit: Unit, node: SyntaxNode): string[] {
  if (node.is('this')) return [node.text];
  const call = callOf(node);
  if (call && STREAM_TYPE.test(call.name)) return [call.name];
  const isAccessor = call?.receiver && /^(?:value|get|at|front|back|borrow)$/.test(call.name);
  const isIndirect = node.is('pointer_expression', 'subscript_expression', 'parenthesized_expression');
  const inner = isAccessor ? call.receiver : isIndirect ? node.parts[0] : node.child('function');
  const made = /^(?:std::)?make_\w+<(.*)>$/.exec(compact(node))?.[1];
  if (made) return [made];
  if (call?.name === 'move' && call.args[0]) return typesOf(unit, call.args[0]);
  if (inner) return typesOf(unit, inner);
  const local = localAt(node);
  // The constructors of `zx::stream` have no type, and are not what a field called `stream` means.
  const declarations =
    local?.declarations ??
    (node.is('identifier') ? memberAt(node)?.declarations : undefined) ??
    unit.declarationsOf(lastNameOf(node).text).filter(({ type }) => type !== '');
  return declarations.flatMap(({ type, value }) => {
    // An `auto` parameter takes any class at all.
    if (!/^(?:auto$|decltype\b)/.test(type) || (local && isParameter(local))) return type.replace(/\s+/g, '');
    return local && value && value.end <= node.start ? typesOf(unit, value) : [];
  });
}
