// What is done with the stream in each binding, field and result.
import { memoized, memoizedWithCycles, only } from '../../../model/collections.js';
import {
  arrivalFrom,
  departureTo,
  doubt,
  eventsOfCallers,
  eventsOfLender,
  onlyBorrows,
  ownersBehind,
  sent,
} from '../../native/flow/events.js';
import { type Appends, MESSAGES, type StreamEvent, type StreamFlow } from '../../native/flow/streams.js';
import { type Call, callOf, callOn, callTaking } from '../../native/syntax/calls.js';
import { compact, SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { fieldAt, initialValueAt, mentionsOf } from '../modules/fields.js';
import {
  argumentFor,
  argumentsFor,
  callersOf,
  functionOf,
  functionsCalledBy,
  parameterFor,
} from '../modules/functions.js';
import { newtypeFieldAt, usesOfNewtype } from '../modules/newtypes.js';
import { sourcesAround } from '../modules/sources.js';
import { type Binding, bindingAt, isParameter } from '../syntax/bindings.js';
import { operandOf } from '../syntax/results.js';
import { sourceOf } from '../syntax/source.js';
import { appendsOf, isFixed, truthOf } from './conditions.js';

/** A node is a field's declaration, or a function, which stands for its result. */
export type Holder = Binding | SyntaxNode;
type Event = StreamEvent<Holder>;

export const isBinding = (holder: Holder): holder is Binding => !(holder instanceof SyntaxNode);

const MODE_BLIND =
  /^(?:readv?(?:_at)?(?:_uninit|_to_vec)?|writev?_at|seek|is_(?:some|none|ok|err|invalid|empty)|len|contains_key)$/;
const SAME_STREAM_METHOD =
  /^(?:as_ref|as_mut|as_deref|clone|lock|borrow|borrow_mut|take|ok|ok_or|ok_or_else|iter|iter_mut|values|values_mut|get|get_mut|first|last)$/;
const STORES = /^(?:push|push_back|push_front|insert)$/;
const EMPTY = /^(?:None$|Err\(|(?:\w+::)*(?:Vec|VecDeque|HashMap|BTreeMap|Default)::(?:new|default)\(\)$)/;
const SAME_STREAM_FUNCTION = /^(?:Ok|Some|(?:\w+::)*(?:Box|Rc|Arc|Mutex|RefCell)::(?:new|clone))$/;

function namesStream(type: SyntaxNode | undefined): boolean {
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
  if (
    node.is('parenthesized_expression', 'index_expression') ||
    (node.is('unary_expression') && node.operator === '*')
  )
    return node.parts[0];
  const call = callOf(node);
  if (call?.receiver && SAME_STREAM_METHOD.test(call.name)) return call.receiver;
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
  return call?.name === 'create' && namesStream(call.nameNode.parent?.child('path'))
    ? call.args[0]
    : undefined;
}

function holderNamedBy(node: SyntaxNode): Holder | undefined {
  const name = node.is('field_expression') ? node.child('field') : undefined;
  const field = name && (name.text === '0' ? newtypeFieldAt(name) : fieldAt(name));
  if (!field) return bindingAt(node);
  return namesStream(field.child('type')) ? field : undefined;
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
  if (EMPTY.test(value.text)) return [{ kind: 'closing', at }];
  const options = creationOptionsOf(innermostCarrier(value));
  if (options) return [{ kind: 'creation', at, options }];
  return arrivalFrom(holdersGiving(value), value, at);
}

/** What the expression `value`, which gives a stream and is named at `at`, does with it. */
function eventsAt(value: SyntaxNode, at = value): Event[] {
  const node = outermostCarrier(value);
  const { parent } = node;
  const method = callOn(node);
  if (method) return eventsOfMethod(method, at);
  if (!parent) return sent(at);
  if (parent.is('assignment_expression')) {
    return node.role === 'left'
      ? arrivalOf(parent.child('right'), at)
      : departureTo(holderNamedBy(parent.child('left') ?? parent), at);
  }
  if (
    parent.is('let_declaration', 'let_condition', 'for_expression', 'match_expression') &&
    node.role === 'value'
  ) {
    const arms = parent.is('match_expression') ? (parent.child('body')?.parts ?? []) : [parent];
    const patterns = arms
      .flatMap((arm) => arm.child('pattern') ?? [])
      .filter(({ text }) => !/^(?:None$|_$|Err\()/.test(text));
    return patterns.flatMap((pattern) => {
      const bindings = pattern.descendants().flatMap((each) => bindingAt(each) ?? []);
      return departureTo(
        bindings.find(({ origin }) => origin === node),
        at,
      );
    });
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
  if (call?.receiver && isStoring(call) && node === call.args.at(-1))
    return departureTo(holderNamedBy(innermostCarrier(call.receiver)), at);
  const newtype = call && !call.receiver && newtypeFieldAt(call.nameNode);
  if (newtype) return departureTo(namesStream(newtype.child('type')) ? newtype : undefined, at);
  const callees = call ? functionsCalledBy(call) : [];
  return call && callees.length > 0
    ? callees.flatMap((callee) => eventsOfArgument(at, call, parameterFor(callee, call, node)))
    : sent(at);
}

/** `insert` gives back what it replaces, so its result must be dropped. */
const isStoring = ({ name, node }: Call): boolean =>
  STORES.test(name) && node.parent?.is('expression_statement') === true;

function eventsOfMethod(call: Call, at: SyntaxNode): Event[] {
  const { name, args } = call;
  const [options] = args;
  if (/^writev?$/.test(name) && options && args.length === 2)
    return [{ kind: 'write', at, options, appends: appendsOf(options) }];
  const mapped = options?.is('closure_expression') ? options.child('parameters')?.parts[0] : undefined;
  const binding = mapped && bindingAt(mapped);
  if (binding?.name === mapped && binding) return departureTo(binding, at);
  if (name.endsWith('_mode_append')) return doubt(at, MESSAGES.property);
  if (name === 'info') return [{ kind: 'inspection', at }];
  if (isStoring(call)) return arrivalOf(args.at(-1), at);
  if (/^(?:clear|remove|pop)$/.test(name) && call.node.parent?.is('expression_statement'))
    return [{ kind: 'closing', at }];
  return MODE_BLIND.test(name) ? [] : sent(at);
}

function eventsOfArgument(at: SyntaxNode, call: Call, parameter: Binding | undefined): Event[] {
  if (!parameter || !namesStream(parameter.statement.child('type'))) return sent(at);
  const borrowed = eventsOfBorrower(parameter);
  if (!borrowed) return departureTo(parameter, at);
  return eventsOfLender(borrowed, at, truthOf, (flag) => truthOfArgument(flag, functionOf(parameter), call));
}

/** The truth of what `call` passes for `name`, if that is a parameter that `wrapper` never changes. */
function truthOfArgument(name: SyntaxNode, wrapper: SyntaxNode, call: Call): Appends {
  const flag = bindingAt(name);
  const argument =
    flag && isParameter(flag) && functionOf(flag) === wrapper && isFixed(flag)
      ? argumentFor(flag, call)
      : undefined;
  return (
    argument && (flag?.statement.child('type')?.text === 'bool' ? truthOf(argument) : appendsOf(argument))
  );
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

const hidden = ({ name }: Binding): Event[] => doubt(name, MESSAGES.hidden);

/** What a function does with a binding, leaving its callers aside. */
const ownEventsOf = memoizedWithCycles(hidden, (binding: Binding): Event[] => {
  const { name, origin, mentions, isInDoubt } = binding;
  if (isInDoubt || !sourceOf(name).isPlain(name)) return hidden(binding);
  return [...(origin ? arrivalOf(origin, origin) : []), ...mentions.flatMap((mention) => eventsAt(mention))];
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
  const lends = /&|\b(?:Rc|Arc)\b/.test(item.child('return_type')?.text ?? '');
  return [
    ...resultsOf(item).flatMap((result) => arrivalOf(result, result)),
    ...eventsOfCallers(item, callersOf(item), lends, eventsAt),
  ];
}

function eventsOfNewtype(field: SyntaxNode): Event[] {
  const { reads, values, hiddenAt } = usesOfNewtype(field);
  if (hiddenAt) return doubt(hiddenAt, MESSAGES.hidden);
  return [
    ...values.flatMap((value) => arrivalOf(value, value)),
    ...reads.flatMap((read) => eventsAt(read.parent ?? read, read)),
  ];
}

function eventsOfField(field: SyntaxNode): Event[] {
  const { nodes, hiddenAt } = mentionsOf(field);
  const events = nodes.flatMap((mention) => {
    const value = initialValueAt(mention);
    return value ? arrivalOf(value, mention) : eventsAt(mention.parent ?? mention, mention);
  });
  return hiddenAt
    ? [...doubt<Holder>(hiddenAt, 'The field may be used out of view here.'), ...events]
    : events;
}

const eventsOf = memoized((holder: Holder): Event[] => {
  if (!isBinding(holder) && holder.is('ordered_field_declaration_list')) return eventsOfNewtype(holder);
  if (!isBinding(holder)) return holder.is('function_item') ? eventsOfResult(holder) : eventsOfField(holder);
  return [...(isParameter(holder) ? eventsOfParameter(holder) : []), ...ownEventsOf(holder)];
});

function lendersOf(holder: Holder): SyntaxNode[] | Obstacle | undefined {
  if (!isBinding(holder) || !eventsOfBorrower(holder)) return undefined;
  const args = argumentsFor(holder);
  return args?.length ? args : new Obstacle(holder.name, MESSAGES.foreign);
}

export const FLOW: StreamFlow<Holder> = {
  appendsOf,
  truthOf,
  eventsOf,
  holdersBehind(options) {
    const receiver = callTaking(options)?.receiver;
    if (!receiver) return new Obstacle(options, 'The write is not a method call on the stream.');
    return ownersBehind(receiver, holdersGiving, lendersOf);
  },
};
