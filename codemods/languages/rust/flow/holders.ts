// What is done with the stream in each binding, field and result.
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
import { fieldAt, initialValueAt, mentionsOf } from '../modules/fields.js';
import {
  argumentFor,
  argumentsFor,
  callersOf,
  functionOf,
  functionsCalledBy,
  parameterFor,
} from '../modules/functions.js';
import { sourcesAround } from '../modules/sources.js';
import { type Binding, bindingAt, isParameter } from '../syntax/bindings.js';
import { type Call, callOf, callOn, callTaking, compact } from '../syntax/expressions.js';
import { operandOf } from '../syntax/results.js';
import { sourceOf } from '../syntax/source.js';
import { appendsOf, isFixed, truthOf } from './conditions.js';

/** A node is a field's declaration, or a function, which stands for its result. */
export type Holder = Binding | SyntaxNode;
type Event = StreamEvent<Holder>;

export const isBinding = (holder: Holder): holder is Binding => !(holder instanceof SyntaxNode);

const MODE_BLIND = /^(?:readv?(?:_at)?(?:_uninit|_to_vec)?|writev?_at|seek|is_(?:some|none|ok|err|invalid))$/;
const SAME_STREAM_METHOD =
  /^(?:as_ref|as_mut|as_deref|clone|lock|borrow|borrow_mut|take|ok|ok_or|ok_or_else)$/;
const SAME_STREAM_FUNCTION = /^(?:Ok|Some|(?:\w+::)*(?:Box|Rc|Arc|Mutex|RefCell)::(?:new|clone))$/;

const sent = (at: SyntaxNode): Event[] => [{ kind: 'sending', at, message: MESSAGES.sent }];
const doubt = (at: SyntaxNode, message: string): Event[] => [{ kind: 'doubt', at, message }];

export function namesStream(type: SyntaxNode | undefined): boolean {
  const words: string[] = type?.text.match(/\w+/g) ?? [];
  return (
    !!type &&
    sourcesAround(type)
      .spellingsIn(sourceOf(type), 'Stream')
      .some((name) => words.includes(name))
  );
}

/** The operand of an expression that gives the same stream, a reference to it, or something that wraps it. */
function carriedBy(node: SyntaxNode): SyntaxNode | undefined {
  if (node.is('reference_expression')) return node.child('value');
  if (node.is('parenthesized_expression') || (node.is('unary_expression') && node.operator === '*'))
    return node.parts[0];
  const call = callOf(node);
  if (call?.receiver && SAME_STREAM_METHOD.test(call.name.text)) return call.receiver;
  return call && !call.receiver && SAME_STREAM_FUNCTION.test(compact(node.child('function')))
    ? only(call.args)
    : operandOf(node);
}

export function innermostCarrier(node: SyntaxNode): SyntaxNode {
  const inner = carriedBy(node);
  return inner ? innermostCarrier(inner) : node;
}

function outermostCarrier(node: SyntaxNode): SyntaxNode {
  const outer = callOn(node)?.node ?? callTaking(node)?.node ?? node.parent;
  return outer && carriedBy(outer) === node ? outermostCarrier(outer) : node;
}

/** The options of `node`, if it is a call of `Stream::create`. */
export function creationOptionsOf(node: SyntaxNode): SyntaxNode | undefined {
  const call = callOf(node);
  return call?.name.text === 'create' && namesStream(call.name.parent?.child('path'))
    ? call.args[0]
    : undefined;
}

function holderNamedBy(node: SyntaxNode): Holder | undefined {
  const field = node.is('field_expression') ? fieldAt(node.child('field') ?? node) : undefined;
  return field ? (namesStream(field.child('type')) ? field : undefined) : bindingAt(node);
}

/** The holders that `value` comes from; undefined if it comes from out of view. */
function holdersGiving(value: SyntaxNode): Holder[] | undefined {
  const node = innermostCarrier(value);
  const call = callOf(node);
  const holders = call ? functionsCalledBy(call) : [holderNamedBy(node) ?? []].flat();
  const areStreams = holders.every(
    (holder) => !call || (!isBinding(holder) && namesStream(holder.child('return_type'))),
  );
  return holders.length > 0 && areStreams ? holders : undefined;
}

/** The events of a holder that is given `value` at `at`. */
function arrivalOf(value: SyntaxNode | undefined, at: SyntaxNode): Event[] {
  if (!value) return doubt(at, MESSAGES.foreign);
  if (/^(?:None$|Err\()/.test(value.text)) return [{ kind: 'closing', at }];
  const options = creationOptionsOf(innermostCarrier(value));
  if (options) return [{ kind: 'creation', at, options }];
  return (
    holdersGiving(value)?.map((other) => ({ kind: 'arrival', at, other })) ?? doubt(value, MESSAGES.foreign)
  );
}

const departureTo = (other: Holder | undefined, at: SyntaxNode): Event[] =>
  other ? [{ kind: 'departure', at, other }] : sent(at);

/** What the expression `value`, which gives a stream and is named at `at`, does with it. */
function eventsAt(value: SyntaxNode, at = value): Event[] {
  const node = outermostCarrier(value);
  const { parent } = node;
  const method = callOn(node);
  const [options] = method?.args ?? [];
  if (method && /^writev?$/.test(method.name.text) && options && method.args.length === 2)
    return [{ kind: 'write', at, options, appends: appendsOf(options) }];
  if (method && /_mode_append$/.test(method.name.text)) return doubt(at, MESSAGES.property);
  if (method)
    return MODE_BLIND.test(method.name.text)
      ? []
      : method.name.text === 'info'
        ? [{ kind: 'inspection', at }]
        : sent(at);
  if (!parent) return sent(at);
  if (parent.is('assignment_expression')) {
    return node.role === 'left'
      ? arrivalOf(parent.child('right'), at)
      : departureTo(holderNamedBy(parent.child('left') ?? parent), at);
  }
  if (parent.is('let_declaration', 'let_condition') && node.role === 'value') {
    const names =
      parent
        .child('pattern')
        ?.descendants()
        .flatMap((each) => bindingAt(each) ?? []) ?? [];
    return departureTo(only(names.filter(({ statement }) => statement === parent)), at);
  }
  if (parent.is('field_initializer', 'shorthand_field_initializer')) {
    const field = fieldAt(parent.child('field') ?? node);
    return departureTo(namesStream(field?.child('type')) ? field : undefined, at);
  }
  const callable = node.enclosing('function_item', 'closure_expression', 'async_block');
  if (callable?.is('function_item') && resultsOf(callable).includes(node))
    return departureTo(namesStream(callable.child('return_type')) ? callable : undefined, at);
  const call = callTaking(node);
  if (call && /^(?:(?:std::)?mem::)?drop$/.test(compact(call.node.child('function'))))
    return [{ kind: 'closing', at }];
  const callees = call ? functionsCalledBy(call) : [];
  return call && callees.length > 0
    ? callees.flatMap((callee) => eventsOfArgument(at, call, parameterFor(callee, call, node)))
    : sent(at);
}

function eventsOfArgument(at: SyntaxNode, call: Call, parameter: Binding | undefined): Event[] {
  if (!parameter || !namesStream(parameter.statement.child('type'))) return sent(at);
  const borrowed = eventsOfBorrower(parameter)?.map((event): Event => {
    if (event.kind === 'write')
      return { ...event, at, appends: asSeenByCaller(event.appends, functionOf(parameter), call) };
    return 'message' in event ? event : { ...event, at };
  });
  return borrowed ?? departureTo(parameter, at);
}

/** A wrapper's test of its own parameter is, to the caller, a test of the argument. */
function asSeenByCaller(appends: Appends, wrapper: SyntaxNode, call: Call): Appends {
  if (typeof appends !== 'object') return appends;
  const flag = bindingAt(appends.node);
  const argument =
    flag && isParameter(flag) && functionOf(flag) === wrapper && isFixed(flag)
      ? argumentFor(flag, call)
      : undefined;
  const truth =
    argument && (flag?.statement.child('type')?.text === 'bool' ? truthOf(argument) : appendsOf(argument));
  return appends.isNegated ? negated(truth) : truth;
}

const resultsOf = memoized((item: SyntaxNode): SyntaxNode[] => {
  const body = item.child('body');
  const returns = (body?.descendants() ?? []).filter(
    (node) =>
      node.is('return_expression') &&
      node.enclosing('function_item', 'closure_expression', 'async_block') === item,
  );
  const tail = body?.parts.at(-1);
  return [...returns.flatMap(({ parts }) => parts), ...(tail && !tail.text.endsWith(';') ? [tail] : [])];
});

const visiting = new Set<Binding>();

/** What a function does with a binding, leaving its callers aside. */
const ownEventsOf = memoized((binding: Binding): Event[] => {
  const { name, value, mentions } = binding;
  if (visiting.has(binding) || binding.isInDoubt || !sourceOf(name).isPlain(name))
    return doubt(name, MESSAGES.hidden);
  visiting.add(binding);
  try {
    return [...(value ? arrivalOf(value, value) : []), ...mentions.flatMap((mention) => eventsAt(mention))];
  } finally {
    visiting.delete(binding);
  }
});

function eventsOfBorrower(holder: Holder): Event[] | undefined {
  const events = isBinding(holder) && isParameter(holder) ? ownEventsOf(holder) : undefined;
  return events && onlyBorrows(events) ? events : undefined;
}

function eventsOfParameter(parameter: Binding): Event[] {
  const { name: at } = parameter;
  const { calls, isOpen } = callersOf(functionOf(parameter));
  if (calls.length === 0) return doubt(at, MESSAGES.foreign);
  const arrivals = calls.flatMap((call) => arrivalOf(argumentFor(parameter, call), at));
  return isOpen ? [{ kind: 'entry', at }, ...arrivals] : arrivals;
}

function eventsOfResult(item: SyntaxNode): Event[] {
  const { calls, isOpen } = callersOf(item);
  const lends = /&|\b(?:Rc|Arc)\b/.test(item.child('return_type')?.text ?? '');
  const outside: Event[] = calls.length === 0 || lends ? sent(item) : [{ kind: 'entry', at: item }];
  return [
    ...resultsOf(item).flatMap((result) => arrivalOf(result, result)),
    ...calls.flatMap(({ node }) => eventsAt(node)).map((event) => (lends ? event : ofCaller(event))),
    ...(isOpen ? outside : []),
  ];
}

function eventsOfField(field: SyntaxNode): Event[] {
  const { nodes, hiddenAt } = mentionsOf(field);
  const events = nodes.flatMap((mention) => {
    const value = initialValueAt(mention);
    return value ? arrivalOf(value, mention) : eventsAt(mention.parent ?? mention, mention);
  });
  return hiddenAt ? [...doubt(hiddenAt, 'The field may be used out of view here.'), ...events] : events;
}

const eventsOf = memoized((holder: Holder): Event[] => {
  if (!isBinding(holder)) return holder.is('function_item') ? eventsOfResult(holder) : eventsOfField(holder);
  return [...(isParameter(holder) ? eventsOfParameter(holder) : []), ...ownEventsOf(holder)];
});

function holdersBehind(options: SyntaxNode): Holder[] | Obstacle {
  const receiver = callTaking(options)?.receiver;
  if (!receiver) return new Obstacle(options, 'The write is not a method call on the stream.');
  const holders = new Set<Holder>();
  let obstacle: Obstacle | undefined;
  closure([receiver], (stream) => {
    const given = holdersGiving(stream);
    if (!given) obstacle ??= new Obstacle(stream, MESSAGES.foreign);
    return (given ?? []).flatMap((holder) => {
      if (!isBinding(holder) || !eventsOfBorrower(holder)) return holders.add(holder) && [];
      const args = argumentsFor(holder) ?? [];
      if (args.length === 0) obstacle ??= new Obstacle(holder.name, MESSAGES.foreign);
      return args;
    });
  });
  return obstacle ?? [...holders];
}

export const FLOW: StreamFlow<Holder> = { holdersBehind, eventsOf };
