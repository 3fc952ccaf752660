// What the runtime's names are, and what its calls give.
import { ts } from '../syntax/ts.js';

import * as runtime from '../../../../runtime/transition.js';
import { OPTION } from '../names.js';
import { isAccess, nameIn, unwrap } from '../syntax/nodes.js';
import type { Flow } from './flow.js';
import {
  BOOLEANS,
  type BuiltIn,
  builtIn,
  constant,
  type Handle,
  handle,
  isData,
  isHandle,
  isUnknown,
  NOTHING,
  numberOf,
  PRIMITIVE,
  runtimeName,
  type RuntimeName,
  union,
  type Unknown,
  unknown,
  type Value,
  type Values,
} from './values.js';
import { type Call, isNode, type Place } from './wiring.js';

const EXPORTS: Readonly<Record<string, unknown>> = runtime;
const PROPERTY_RIGHTS = runtime.ZX_RIGHT_GET_PROPERTY | runtime.ZX_RIGHT_SET_PROPERTY;

/** The member that each function on streams corresponds to. */
export const MEMBER_FORMS: ReadonlyMap<string, string> = new Map([
  ['zx_stream_writev', 'writev'],
  ['zx_stream_writev_at', 'writevAt'],
  ['zx_stream_readv', 'readv'],
  ['zx_stream_readv_at', 'readvAt'],
  ['zx_stream_seek', 'seek'],
  ['zx_object_get_property', 'getProperty'],
  ['zx_object_set_property', 'setProperty'],
  ['zx_object_get_info', 'getInfo'],
  ['zx_handle_duplicate', 'duplicate'],
  ['zx_handle_replace', 'replace'],
  ['zx_handle_close', 'close'],
  ['writevAppending', 'writevAppending'],
  ['Stream.attach', 'attach'],
]);

const METHODS = new Set([...MEMBER_FORMS.values(), 'share']);

export const isCreation = (value: Value): value is RuntimeName =>
  value.kind === 'runtime' && (value.name === 'zx_stream_create' || value.name === 'Stream.create');

/** The name, as a member, of the operation on streams that `callee` is. */
export function operationOf(callee: Value): string | undefined {
  if (callee.kind === 'runtime') return MEMBER_FORMS.get(callee.name);
  return callee.kind === 'built-in' && callee.name.startsWith('stream.')
    ? callee.name.slice('stream.'.length)
    : undefined;
}

export function memberOfRuntime({ module, name: path }: RuntimeName, name: string, at: ts.Node): Values {
  if (path === '' && name === 'default') return [runtimeName(module, '')];
  if (path === '' && name in EXPORTS) return [runtimeName(module, name)];
  if (path === 'Stream' && ['create', 'attach'].includes(name))
    return [runtimeName(module, `${path}.${name}`)];
  if (path === '' && !module?.isUsersOwn && !name.startsWith('[any')) return NOTHING;
  return [unknown(at, path === '' ? 'package' : 'platform', { module: '', path: 'data' })];
}

/** A name for a number becomes that number where an expression reads it. For the option, that is its origin. */
export function asNumbersAt(values: Values, node: ts.Node): Values {
  const numberIn = (value: Value): unknown => value.kind === 'runtime' && EXPORTS[value.name];
  if (!values.some((value) => typeof numberIn(value) === 'number')) return values;
  return union([
    NOTHING,
    ...values.map((value) => {
      const number = numberIn(value);
      return [typeof number === 'number' ? constant(number, isOption(value) ? node : undefined) : value];
    }),
  ]);
}

export const isOption = (value: Value): value is RuntimeName =>
  value.kind === 'runtime' && value.name === OPTION;

export function memberOfStream({ limitedAt }: Handle, name: string, at: ts.Node): Values {
  if (METHODS.has(name)) return [builtIn(`stream.${name}`)];
  if (name === 'appendMode' || name === 'isValid') return BOOLEANS;
  // The fewest and the most rights that a handle with the property rights may have.
  const bounds = [PROPERTY_RIGHTS, runtime.ZX_RIGHT_SAME_RIGHTS - 1].map((rights) => constant(rights));
  return name === 'rights' ? (limitedAt ? [PRIMITIVE] : bounds) : [unknown(at, 'package')];
}

/** Whether the rights that `place` holds surely include, or may include, all of `wanted`. */
export function keepsRights(
  flow: Flow,
  place: Place | undefined,
  wanted: number,
  ifUnknown: boolean,
): boolean {
  const has = (bits: number | undefined): boolean =>
    bits === undefined
      ? ifUnknown
      : (bits & runtime.ZX_RIGHT_SAME_RIGHTS) !== 0 || (bits & wanted) === wanted;
  const values = place ? flow.valuesOf(place).map(numberOf) : [];
  return ifUnknown ? values.some(has) : values.every(has);
}

function duplicatesOf(flow: Flow, call: Call, stream: Place, rights: Place | undefined): Values {
  const isOwnRights =
    rights && isNode(rights) && isNode(stream) && rights.getText() === `${stream.getText()}.rights`;
  const isWhole = isOwnRights || keepsRights(flow, rights, PROPERTY_RIGHTS, false);
  return flow.valuesOf(stream).flatMap((value): Values => {
    if (isHandle(value)) return [isWhole ? value : handle(value.site, call.at)];
    return value.kind === 'unknown' ? [isWhole ? value : handle(call.at, call.at)] : NOTHING;
  });
}

/** The result of one of the runtime's calls, or of what may be one, since its receiver is unknown. */
export function resultOfRuntime(flow: Flow, call: Call, callee: RuntimeName | BuiltIn | Unknown): Values {
  const access = isNode(call.callee) && ts.isExpression(call.callee) ? unwrap(call.callee) : undefined;
  const guessed = call.args.length === 1 && access && isAccess(access) ? nameIn(access) : undefined;
  const name = callee.kind === 'unknown' ? guessed : operationOf(callee);
  const [stream, rights] = callee.kind === 'runtime' ? call.args : [call.self, call.args[0]];
  if (stream && (name === 'duplicate' || name === 'replace'))
    return union([NOTHING, ...duplicatesOf(flow, call, stream, rights).map((each) => [each])]);
  if (callee.kind === 'unknown') return NOTHING;
  if (isCreation(callee)) return [call.form === 'written' ? handle(call.at) : unknown(call.at, 'platform')];
  if (stream && name === 'share') return flow.valuesOf(stream);
  if (stream && name === 'attach') {
    const tokens = flow.valuesOf(stream);
    return union([
      tokens.filter(isHandle),
      tokens.some((token) => isUnknown(token) && !isData(token)) ? [handle(call.at)] : NOTHING,
    ]);
  }
  return name === undefined || name === 'getInfo'
    ? [unknown(call.at, 'platform', { module: '', path: 'data' })]
    : [PRIMITIVE];
}
