// What is done with the stream in each local, parameter, member and result.
import { memoized, memoizedWithCycles, only } from '../../../model/collections.js';
import {
  arrivalFrom,
  departureTo,
  doubt,
  eventsOfCallers,
  eventsOfLender,
  ofCaller,
  onlyBorrows,
  ownersBehind,
  sent,
} from '../../native/flow/events.js';
import {
  type Appends,
  followStream,
  MESSAGES,
  Stream,
  type StreamEvent,
  type StreamFlow,
} from '../../native/flow/streams.js';
import { OPTION } from '../../native/search/names.js';
import { type Call, callOf, callTaking, lastNameOf } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import {
  callersOf,
  definitionsFor,
  functionsNamed,
  type Invocation,
  invocationOf,
  takes,
} from '../modules/calls.js';
import { type Member, memberAt } from '../modules/members.js';
import { mentionsOf } from '../modules/mentions.js';
import { positionOf } from '../modules/parameters.js';
import { unitAt, unitOf } from '../modules/unit.js';
import { isFunction, parameterName, parametersOf } from '../syntax/declarations.js';
import { isOnlyTested } from '../syntax/expressions.js';
import { isParameter, localAt, type Variable } from '../syntax/variables.js';
import { valuesOf } from '../uses/values.js';
import { type Write, writeTaking } from '../uses/writes.js';
import { isFixed } from './changes.js';
import { appendsOf, mayLoseBits, truthOf } from './conditions.js';
import { fieldInitialisedBy, positionalValuesOf, unnamedUseOf } from './objects.js';
import {
  apiCallOn,
  creationInto,
  innermostCarrier,
  isEmpty,
  isStreamType,
  outermostCarrier,
  revealsMode,
} from './stream-calls.js';

/** A function's definition stands for its result. */
export type Holder = Variable | Member | SyntaxNode;
type Event = StreamEvent<Holder>;

export const isLocal = (holder: Holder): holder is Variable => 'mentions' in holder;
export const isMember = (holder: Holder): holder is Member =>
  !isLocal(holder) && !(holder instanceof SyntaxNode);

const MODE_BLIND =
  /^(?:readv|readv_at|writev_at|seek|is_valid|signal|wait_one|is_ok|is_error|has_value|(?:status|error)_value|status_string|take_error|size|count|contains|empty|reserve|resize)$/;
const STORES = /^(?:reset|emplace|(?:push|emplace)_(?:back|front))$/;
const COMPARES = /^(?:ASSERT|EXPECT)_(?:EQ|NE|OK)$|printf$/;
/** The types of other parameters that a stream or its handle could be passed to. */
const TAKES_ANY_HANDLE = /\b(?:handle|object\w*|auto|void|u?int\w*|unsigned|[A-Z]\w?|Args?)\b/;

const typeOf = (node: SyntaxNode | undefined): string => node?.child('type')?.text ?? '';

function holderNamedBy(expression: SyntaxNode | undefined): Variable | Member | undefined {
  const node = expression && innermostCarrier(expression);
  if (!node?.is('identifier', 'field_identifier', 'field_expression')) return undefined;
  const name = lastNameOf(node);
  const holder = localAt(name) ?? memberAt(name);
  const isStream = holder?.declarations.every(
    (each) => (isStreamType(each.type) || each.type === 'auto') && !isFunction(each),
  );
  return isStream ? holder : undefined;
}

/** The holders that `value` comes from; undefined if it comes from out of view. */
function holdersGiving(value: SyntaxNode): Holder[] | undefined {
  const node = innermostCarrier(value);
  const holder = holderNamedBy(node);
  if (holder) return [holder];
  const invocation = callOf(node) && invocationOf(node.child('arguments'));
  return invocation && definitionsFor(invocation, (callable) => isStreamType(typeOf(callable)));
}

/** The events of a holder that is given `value` at `at`. */
function arrivalOf(value: SyntaxNode | undefined, at: SyntaxNode): Event[] {
  const inner = value?.is('argument_list', 'initializer_list') && !isEmpty(value) ? only(value.parts) : value;
  if (
    inner &&
    (isEmpty(inner) || /^(?:(?:zx|fit)::error\b|\w+\.take_error\(\)$|std::nullopt$)/.test(inner.text))
  )
    return [{ kind: 'closing', at }];
  return arrivalFrom(inner && holdersGiving(inner), value ?? at, at);
}

/** What the expression `mention`, which gives a stream, does with it. */
function eventsAt(mention: SyntaxNode): Event[] {
  const [options] = creationInto(mention)?.args ?? [];
  if (options) return [{ kind: 'creation', at: mention, options }];
  const node = outermostCarrier(mention);
  const { parent } = node;
  const api = apiCallOn(node);
  if (api) return eventsOfCall(mention, api);
  if (!parent || isOnlyTested(node) || parent.is('lambda_capture_specifier', 'sizeof_expression')) return [];
  if (parent.is('expression_statement')) return [{ kind: 'closing', at: mention }];
  if (parent.is('field_initializer')) return arrivalOf(parent.parts.at(-1), mention);
  if (parent.is('field_designator')) return arrivalOf(parent.parent?.child('value'), mention);
  if (parent.is('initializer_pair'))
    return departureTo(holderNamedBy(parent.parts.at(-2)?.parts[0]), mention);
  if (parent.is('for_range_loop')) return departureTo(holderNamedBy(nameDeclaredBy(parent)), mention);
  if (parent.is('assignment_expression') && parent.parent?.is('expression_statement')) {
    return node.role === 'left'
      ? arrivalOf(parent.child('right'), mention)
      : departureTo(holderNamedBy(parent.child('left')), mention);
  }
  if (parent.is('return_statement')) {
    const callable = parent.enclosing('function_definition', 'lambda_expression');
    return departureTo(
      callable?.is('function_definition') && isStreamType(typeOf(callable)) ? callable : undefined,
      mention,
    );
  }
  const initialised =
    parent.is('argument_list', 'initializer_list') && parent.parts.length === 1 ? parent.parent : parent;
  if (initialised?.is('init_declarator', 'field_initializer')) {
    const target = holderNamedBy(nameDeclaredBy(initialised));
    if (target) return departureTo(target, mention);
  }
  const call = callTaking(node);
  if (call && COMPARES.test(call.name)) return [];
  if (call?.receiver && STORES.test(call.name)) return departureTo(holderNamedBy(call.receiver), mention);
  if (call && /^(?:_?zx_handle_)?(?:duplicate|replace)$/.test(call.name) && node === call.args.at(-1)) {
    return [...copyEvents(call.name, mention), ...arrivalOf(call.receiver ?? call.args[0], mention)];
  }
  const field = fieldInitialisedBy(node);
  if (field) return departureTo(holderNamedBy(field), mention);
  const invocation = invocationOf(parent);
  return invocation ? eventsOfArgument(mention, invocation, invocation.args.indexOf(node)) : sent(mention);
}

/** The name that a declarator, a loop over a range or a constructor's initialiser gives a value. */
function nameDeclaredBy(node: SyntaxNode): SyntaxNode | undefined {
  const declarator = node.child('declarator') ?? node.parts[0];
  return only(declarator?.descendants().filter((each) => each.is('identifier', 'field_identifier')) ?? []);
}

const copyEvents = (name: string, at: SyntaxNode): Event[] =>
  name.endsWith('duplicate')
    ? [{ kind: 'duplication', at }]
    : doubt(at, 'The handle is replaced here, perhaps with fewer rights.');

function eventsOfCall(at: SyntaxNode, { name, args, node }: Call): Event[] {
  const [first] = args;
  if (MODE_BLIND.test(name)) return [];
  // The kernel refuses other options whatever the mode.
  if (name === 'writev' && first && valuesOf(first)?.every((value) => value > 1)) return [];
  if (name === 'writev' && first) return [{ kind: 'write', at, options: first, appends: appendsOf(first) }];
  const isDropped = node.parent?.is('expression_statement');
  if (/^(?:close|clear|pop_back|pop_front)$/.test(name) || (name === 'erase' && isDropped))
    return [{ kind: 'closing', at }];
  // `emplace` gives a reference to what it stores.
  if (STORES.test(name) && isDropped) return first ? arrivalOf(first, at) : [{ kind: 'closing', at }];
  if (name === 'get_info') return revealsMode(args) ? [{ kind: 'inspection', at }] : [];
  if (name === 'duplicate' || name === 'replace') {
    const copy = holderNamedBy(args.at(-1));
    // A copy that is made into a member or through a parameter is for someone else.
    const staysHere = copy && isLocal(copy) && !isParameter(copy);
    return [
      ...copyEvents(name, at),
      ...departureTo(copy, at),
      ...(staysHere || name === 'replace' ? [] : sent<Holder>(at)),
    ];
  }
  if (/^[gs]et_prop/.test(name)) return first?.text === 'ZX_PROP_NAME' ? [] : doubt(at, MESSAGES.property);
  return sent(at);
}

function eventsOfArgument(at: SyntaxNode, invocation: Invocation, position: number): Event[] {
  const typeIn = (callable: SyntaxNode): string => typeOf(parametersOf(callable)[position]);
  const mayGoElsewhere = functionsNamed(unitAt(at), invocation.name.text).some(
    ({ owner }) =>
      takes(owner, invocation.args.length) &&
      !isStreamType(typeIn(owner)) &&
      TAKES_ANY_HANDLE.test(typeIn(owner)),
  );
  const definitions = mayGoElsewhere
    ? undefined
    : definitionsFor(invocation, (callable) => isStreamType(typeIn(callable)));
  if (!definitions) return sent(at);
  return definitions.flatMap((definition): Event[] => {
    const name = parameterName(parametersOf(definition)[position]);
    const parameter = name && localAt(name);
    if (!parameter) return [];
    const borrowed = eventsOfBorrower(parameter);
    if (borrowed)
      return eventsOfLender(borrowed, at, truthOf, (flag) => truthOfArgument(flag, definition, invocation));
    return [{ kind: isFilled(parameter) ? 'arrival' : 'departure', at, other: parameter }];
  });
}

/** The truth of what `invocation` passes for `name`, if that is a parameter that `wrapper` never changes. */
function truthOfArgument(name: SyntaxNode, wrapper: SyntaxNode, { args }: Invocation): Appends {
  const flag = localAt(name);
  const argument =
    flag?.scope === wrapper && isParameter(flag) && isFixed(flag) ? args[positionOf(flag)] : undefined;
  if (!flag || !argument || mayLoseBits(flag, argument)) return undefined;
  return argument.text.includes(OPTION) ? appendsOf(argument) : truthOf(argument);
}

const hidden = ({ declarations: [first], scope }: Variable): Event[] =>
  doubt(first?.name ?? scope, MESSAGES.hidden);

/** What a function does with a local or parameter, leaving its callers aside. */
const ownEventsOf = memoizedWithCycles(hidden, (variable: Variable): Event[] => {
  const { declarations, mentions, source } = variable;
  // The attribute hands the variable to a function at the end of the scope.
  const isCleanedUp = declarations.some(({ owner }) => /\bcleanup(?:__)?\s*\(/.test(owner.text));
  if (isCleanedUp || !unitOf(source).isClosed(variable)) return hidden(variable);
  const initial = declarations.flatMap(({ owner, name, value }): Event[] => {
    const isForeign =
      owner.is('lambda_capture_initializer') ||
      name.parent?.is('function_declarator', 'structured_binding_declarator');
    if (isForeign) return doubt(name, MESSAGES.foreign);
    return value && !isEmpty(value) ? arrivalOf(value, name) : [];
  });
  return [...initial, ...mentions.flatMap(eventsAt)];
});

function eventsOfBorrower(holder: Holder): Event[] | undefined {
  const events = isLocal(holder) && isParameter(holder) ? ownEventsOf(holder) : undefined;
  return events && onlyBorrows(events) ? events : undefined;
}

/** Whether `parameter` points to where its function puts a stream, and is neither kept nor passed on. */
function isFilled(parameter: Variable): boolean {
  const events = ownEventsOf(parameter);
  return !parameter.declarations[0]?.isPlain && events.every(({ kind }) => kind !== 'departure');
}

function eventsOfParameter(parameter: Variable, at: SyntaxNode): Event[] {
  const { calls, isOpen } = callersOf(parameter.scope);
  if (calls.length === 0) return doubt(at, MESSAGES.foreign);
  const given = calls.flatMap(({ args }) => arrivalOf(args[positionOf(parameter)], at));
  const arrivals = isFilled(parameter) ? given.map(ofCaller) : given;
  return isOpen ? [{ kind: 'entry', at }, ...arrivals] : arrivals;
}

function eventsOfResult(definition: SyntaxNode): Event[] {
  const results = definition
    .descendants()
    .filter(
      (node) =>
        node.is('return_statement') &&
        node.enclosing('function_definition', 'lambda_expression') === definition,
    );
  const lends =
    !definition.child('declarator')?.is('function_declarator') ||
    /unowned|zx_handle_t/.test(typeOf(definition));
  return [
    ...results.flatMap((result) => arrivalOf(result.parts[0], result)),
    ...eventsOfCallers(definition, callersOf(definition), lends, eventsAt),
  ];
}

function eventsOfMember(member: Member): Event[] {
  const { nodes, declarations, hiddenAt } = mentionsOf(member);
  const { name, value } = declarations.find((each) => each.value) ?? member.declarations[0];
  const unseen = unnamedUseOf(member);
  return [
    ...(hiddenAt ? doubt<Holder>(hiddenAt, MESSAGES.hidden) : []),
    ...(unseen ? doubt<Holder>(unseen, 'The member is reached here without being named.') : []),
    ...(value && !isEmpty(value) ? arrivalOf(value, name) : []),
    ...positionalValuesOf(member).flatMap((item) => arrivalOf(item, item)),
    ...nodes.flatMap(eventsAt),
  ];
}

const eventsOf = memoized((holder: Holder): Event[] => {
  if (holder instanceof SyntaxNode) return eventsOfResult(holder);
  if (isMember(holder)) return eventsOfMember(holder);
  const name = holder.declarations[0]?.name;
  return [...(name && isParameter(holder) ? eventsOfParameter(holder, name) : []), ...ownEventsOf(holder)];
});

function lendersOf(holder: Holder): SyntaxNode[] | Obstacle | undefined {
  if (!isLocal(holder) || !eventsOfBorrower(holder)) return undefined;
  const { calls, isOpen } = callersOf(holder.scope);
  if (isOpen || calls.length === 0)
    return new Obstacle(holder.declarations[0]?.name ?? holder.scope, MESSAGES.foreign);
  return calls.flatMap(({ args }) => args[positionOf(holder)] ?? []);
}

export const FLOW: StreamFlow<Holder> = {
  appendsOf,
  truthOf,
  eventsOf,
  holdersBehind: (options) => ownersBehind(writeTaking(options)?.stream ?? options, holdersGiving, lendersOf),
};

/** The streams that `write` is made on, followed even if they come from out of view. */
export const streamsOf = (write: Write): Stream<Holder>[] =>
  (holdersGiving(write.stream) ?? []).map(streamIn);

const streamIn = memoized((holder: Holder) => followStream(holder, FLOW));
