// What is done with the stream in each local, parameter, member and result.
import { closure } from '../../../model/collections.js';
import { memoized, only } from '../../native/collections.js';
import {
  type Appends,
  MESSAGES,
  negated,
  ofCaller,
  onlyBorrows,
  type StreamEvent,
  type StreamFlow,
} from '../../native/streams.js';
import { SyntaxNode } from '../../native/syntax.js';
import { Obstacle } from '../../native/verdicts.js';
import {
  callersOf,
  definitionsFor,
  functionsNamed,
  type Invocation,
  invocationOf,
  takes,
} from '../modules/calls.js';
import { type Member, memberAt, mentionsOf } from '../modules/members.js';
import { unitAt, unitOf } from '../modules/unit.js';
import { isFunction, parameterName, parametersOf } from '../syntax/declarations.js';
import { callOf, callTaking, isOnlyTested, lastNameOf } from '../syntax/expressions.js';
import { isParameter, localAt, type Variable } from '../syntax/variables.js';
import { valuesOf } from '../uses/values.js';
import { unseenInitialiserOf } from './aggregates.js';
import { isFixed } from './changes.js';
import { appendsOf, positionOf, truthOf } from './conditions.js';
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
  /^(?:readv|readv_at|writev_at|seek|is_valid|signal|wait_one|is_ok|is_error|has_value|(?:status|error)_value|status_string|take_error)$/;
const COMPARES = /^(?:ASSERT|EXPECT)_(?:EQ|NE|OK)$|printf$/;
/** The types of other parameters that a stream or its handle could be passed to. */
const TAKES_ANY_HANDLE = /\b(?:handle|object\w*|auto|void|u?int\w*|unsigned|[A-Z]\w?|Args?)\b/;

const sent = (at: SyntaxNode): Event[] => [{ kind: 'sending', at, message: MESSAGES.sent }];
const doubt = (at: SyntaxNode, message: string): Event[] => [{ kind: 'doubt', at, message }];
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
  const origins = inner && holdersGiving(inner);
  return origins?.map((other) => ({ kind: 'arrival', at, other })) ?? doubt(value ?? at, MESSAGES.foreign);
}

function departureTo(other: Holder | undefined, at: SyntaxNode): Event[] {
  return other ? [{ kind: 'departure', at, other }] : sent(at);
}

/** What the expression `mention`, which gives a stream, does with it. */
function eventsAt(mention: SyntaxNode): Event[] {
  const [options] = creationInto(mention)?.args ?? [];
  if (options) return [{ kind: 'creation', at: mention, options }];
  const node = outermostCarrier(mention);
  const { parent } = node;
  const api = apiCallOn(node);
  if (api) return eventsOfCall(mention, api.name, api.args);
  if (!parent || isOnlyTested(node) || parent.is('lambda_capture_specifier', 'sizeof_expression')) return [];
  if (parent.is('expression_statement')) return [{ kind: 'closing', at: mention }];
  if (parent.is('field_initializer')) return arrivalOf(parent.parts.at(-1), mention);
  if (parent.is('field_designator')) return arrivalOf(parent.parent?.child('value'), mention);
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
    const target = holderNamedBy(
      initialised.parts[0]?.descendants().find((each) => each.is('identifier', 'field_identifier')),
    );
    if (target) return departureTo(target, mention);
  }
  const call = callTaking(node);
  if (call && COMPARES.test(call.name)) return [];
  if (call?.name === 'reset' && call.receiver) return departureTo(holderNamedBy(call.receiver), mention);
  if (call && /^(?:_?zx_handle_)?(?:duplicate|replace)$/.test(call.name) && node === call.args.at(-1)) {
    return [...copyEvents(call.name, mention), ...arrivalOf(call.receiver ?? call.args[0], mention)];
  }
  const invocation = invocationOf(parent);
  return invocation ? eventsOfArgument(mention, invocation, invocation.args.indexOf(node)) : sent(mention);
}

const copyEvents = (name: string, at: SyntaxNode): Event[] =>
  name.endsWith('duplicate')
    ? [{ kind: 'duplication', at }]
    : doubt(at, 'The handle is replaced here, perhaps with fewer rights.');

function eventsOfCall(at: SyntaxNode, name: string, args: readonly SyntaxNode[]): Event[] {
  const [first] = args;
  if (MODE_BLIND.test(name)) return [];
  // The kernel refuses other options whatever the mode.
  if (name === 'writev' && first && valuesOf(first)?.every((value) => value > 1)) return [];
  if (name === 'writev' && first) return [{ kind: 'write', at, options: first, appends: appendsOf(first) }];
  if (name === 'close' || name === 'reset') return first ? arrivalOf(first, at) : [{ kind: 'closing', at }];
  if (name === 'get_info') return revealsMode(args) ? [{ kind: 'inspection', at }] : [];
  if (name === 'duplicate' || name === 'replace') {
    const copy = holderNamedBy(args.at(-1));
    // A copy that is made into a member or through a parameter is for someone else.
    const staysHere = copy && isLocal(copy) && !isParameter(copy);
    return [
      ...copyEvents(name, at),
      ...departureTo(copy, at),
      ...(staysHere || name === 'replace' ? [] : sent(at)),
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
    if (borrowed) {
      return borrowed.map((event) => {
        if (event.kind === 'write')
          return { ...event, at, appends: asSeenByCaller(event.appends, definition, invocation) };
        return 'message' in event ? event : { ...event, at };
      });
    }
    return [{ kind: isFilled(parameter) ? 'arrival' : 'departure', at, other: parameter }];
  });
}

/** A wrapper's test of its own parameter is, to the caller, a test of the argument. */
function asSeenByCaller(appends: Appends, wrapper: SyntaxNode, { args }: Invocation): Appends {
  if (typeof appends !== 'object') return appends;
  const flag = localAt(appends.node);
  const argument =
    flag?.scope === wrapper && isParameter(flag) && isFixed(flag) ? args[positionOf(flag)] : undefined;
  const truth =
    argument && (argument.text.includes('ZX_STREAM_APPEND') ? appendsOf(argument) : truthOf(argument));
  return appends.isNegated ? negated(truth) : truth;
}

const visiting = new Set<Variable>();

/** What a function does with a local or parameter, leaving its callers aside. */
const ownEventsOf = memoized((variable: Variable): Event[] => {
  const [first] = variable.declarations;
  if (!first) return [];
  // The attribute hands the variable to a function at the end of the scope.
  const isCleanedUp = /\bcleanup(?:__)?\s*\(/.test(first.owner.text);
  if (visiting.has(variable) || isCleanedUp || !unitOf(variable.source).isClosed(variable))
    return doubt(first.name, MESSAGES.hidden);
  visiting.add(variable);
  try {
    const initial = variable.declarations.flatMap(({ owner, name, value }) => {
      if (owner.is('for_range_loop', 'lambda_capture_initializer')) return doubt(name, MESSAGES.foreign);
      if (name.parent?.is('function_declarator')) return doubt(name, MESSAGES.foreign);
      return value && !isEmpty(value) ? arrivalOf(value, name) : [];
    });
    return [...initial, ...variable.mentions.flatMap(eventsAt)];
  } finally {
    visiting.delete(variable);
  }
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
  const { calls, isOpen } = callersOf(definition);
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
  const outside: Event[] =
    calls.length === 0 || lends ? sent(results[0] ?? definition) : [{ kind: 'entry', at: definition }];
  return [
    ...results.flatMap((result) => arrivalOf(result.parts[0], result)),
    ...calls.flatMap(({ node }) => eventsAt(node)).map((event) => (lends ? event : ofCaller(event))),
    ...(isOpen ? outside : []),
  ];
}

function eventsOfMember(member: Member): Event[] {
  const [{ name, value }] = member.declarations;
  const { nodes, hiddenAt } = mentionsOf(member);
  const unseen = unseenInitialiserOf(member);
  return [
    ...(hiddenAt ? doubt(hiddenAt, MESSAGES.hidden) : []),
    ...(unseen ? doubt(unseen, 'An initialiser may bring a stream from out of view here.') : []),
    ...(value && !isEmpty(value) ? arrivalOf(value, name) : []),
    ...nodes.flatMap(eventsAt),
  ];
}

const eventsOf = memoized((holder: Holder): Event[] => {
  if (holder instanceof SyntaxNode) return eventsOfResult(holder);
  if (isMember(holder)) return eventsOfMember(holder);
  const name = holder.declarations[0]?.name;
  return [...(name && isParameter(holder) ? eventsOfParameter(holder, name) : []), ...ownEventsOf(holder)];
});

function holdersBehind(options: SyntaxNode): Holder[] | Obstacle {
  const call = callTaking(options);
  const holders = new Set<Holder>();
  let obstacle: Obstacle | undefined;
  closure([call?.receiver ?? call?.args[0] ?? options], (stream) => {
    const given = holdersGiving(stream);
    if (!given) obstacle ??= new Obstacle(stream, MESSAGES.foreign);
    return (given ?? []).flatMap((holder) => {
      if (!isLocal(holder) || !eventsOfBorrower(holder)) return holders.add(holder) && [];
      const { calls, isOpen } = callersOf(holder.scope);
      if (isOpen || calls.length === 0)
        obstacle ??= new Obstacle(holder.declarations[0]?.name ?? stream, MESSAGES.foreign);
      return calls.flatMap(({ args }) => args[positionOf(holder)] ?? []);
    });
  });
  return obstacle ?? [...holders];
}

export const FLOW: StreamFlow<Holder> = { holdersBehind, eventsOf };
