// What the project's threads send each other. All of it goes through one object, whose members are `workerData`,
// `message` and `reply`: any worker may get a message, and any parent a reply.
import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import { entryOf } from '../names.js';
import { stemOf } from '../search/import-text.js';
import { callOf, isAccess, nameIn, unwrap, visit } from '../syntax/nodes.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import type { Effect } from './built-ins.js';
import { constructAround } from './constructs.js';
import { emptyTrail, type Flow, type Trail } from './flow.js';
import { isUnknown, thing, type Value, type Values } from './values.js';
import { ITEMS } from './wiring.js';

export const THREADS = thing('threads', ts.factory.createEmptyStatement());

export const isOfThreads = (value: Value): boolean =>
  value.kind === 'unknown' && value.module === 'node:worker_threads';

/** Whether a `new Worker` names a script of the project, or the file that it stands in. */
function startsOwnScript(
  flow: Flow,
  { arguments: [script, options] = ts.factory.createNodeArray() }: ts.NewExpression,
): boolean {
  if (!script || /\beval\b/.test(options?.getText() ?? '')) return false;
  const given = fixedInitializer(bindingOf(unwrap(script))) ?? script;
  const names: string[] = [];
  visit(given, (node) => void (ts.isStringLiteralLike(node) && names.push(node.text)));
  const last = names.at(-1);
  if (last === undefined)
    return /^(?:[\w ]+\()?(?:__filename|import\.meta\.(?:url|filename))\)?$/.test(given.getText());
  const isInView = (file: string): boolean => stemOf(file) === stemOf(last);
  return (
    !/node_modules|resolve\(['"][^.]/.test(given.getText()) &&
    !entryOf(last) &&
    flow.codebase.texts.files.some(isInView)
  );
}

const starts: Effect = ({ wiring, second }) => {
  wiring.store(wiring.fixed(THREADS), 'workerData', wiring.read(second, 'workerData'));
  return wiring.fixed();
};

const effectsOn = (member: string): Record<'posts' | 'listens' | 'awaits', Effect> => ({
  posts: ({ wiring, first }) => wiring.store(wiring.fixed(THREADS), member, first),
  listens: ({ wiring, second }) => (
    wiring.call(second, [wiring.read(wiring.fixed(THREADS), member)]),
    wiring.fixed()
  ),
  awaits: ({ wiring }) => {
    const values = wiring.make('list');
    wiring.store(values, ITEMS, wiring.read(wiring.fixed(THREADS), member));
    return values;
  },
});
const [MESSAGES, REPLIES] = [effectsOn('message'), effectsOn('reply')];

/** The port of a `MessageChannel` may be at either end. */
function effectsOnPorts(ports: Values, use: 'posts' | 'listens' | 'awaits'): Effect[] {
  const [ofWorker, ofParent] = use === 'posts' ? [MESSAGES, REPLIES] : [REPLIES, MESSAGES];
  const are = (name: string): boolean => ports.filter(isUnknown).every(({ path }) => path.startsWith(name));
  return (are('Worker') ? [ofWorker] : are('parentPort') ? [ofParent] : [ofWorker, ofParent]).map(
    (each) => each[use],
  );
}

const isMessage = (node: ts.Node | undefined): boolean => /^['"]message['"]$/.test(node?.getText() ?? '');
const areOfThreads = (values: Values): boolean =>
  allOf(values, (value) => isOfThreads(value) || value.kind === 'constant');

/** What a call does with threads. It then hands nothing to code out of view. */
export function threadEffects(
  flow: Flow,
  node: ts.CallExpression | ts.NewExpression,
  callees: Values,
): Effect[] {
  const [first, second] = node.arguments ?? [];
  const isOnce = (callee: Value): boolean =>
    isUnknown(callee) && callee.module === 'node:events' && callee.path === 'once';
  if (first && allOf(callees, isOnce) && isMessage(second))
    return areOfThreads(flow.valuesOf(first)) ? effectsOnPorts(flow.valuesOf(first), 'awaits') : [];
  if (!areOfThreads(callees)) return [];
  if (ts.isNewExpression(node))
    return /Worker$/.test(node.expression.getText()) && startsOwnScript(flow, node) ? [starts] : [];
  const name = isAccess(node.expression) ? nameIn(node.expression) : undefined;
  const isListener = (name === 'on' || name === 'once') && isMessage(first);
  return name === 'postMessage'
    ? effectsOnPorts(callees, 'posts')
    : isListener
      ? effectsOnPorts(callees, 'listens')
      : [];
}

/** As in `const EVENT = 'message'`, where that goes on to code out of view. */
const mayNameEvent = (flow: Flow, word: ts.Node): boolean =>
  (word.parent as ts.HasExpressionInitializer).initializer === word && flow.trailOf(word).escapes.length > 0;

/** The sends and receipts of the whole project. One that is not understood opens its member to code out of view. */
export function trailOfThreads(flow: Flow, member: string): Trail {
  const trail = emptyTrail();
  const words =
    member === 'workerData'
      ? ['Worker', 'workerData']
      : ['Worker', 'postMessage', 'message', 'onmessage', 'receiveMessageOnPort'];
  for (const node of words.flatMap((word) =>
    flow.occurrences(word, /worker_threads|postMessage|['"`]message['"`]|onmessage/),
  )) {
    const { parent, text } = node;
    const user =
      ts.isNewExpression(parent) || ts.isCallExpression(parent)
        ? parent
        : ts.isNewExpression(parent.parent)
          ? parent.parent
          : callOf(parent);
    if (text === 'workerData') {
      const { reads } = flow.wiringOf(constructAround(node));
      trail.reads.push(
        ...reads.filter((read) => read.at === parent && flow.valuesOf(read.holder).some(isOfThreads)),
      );
    } else if (
      text === 'message'
        ? ts.isStringLiteralLike(node) && (user === parent || mayNameEvent(flow, node))
        : text.length > 'Worker'.length || (user && ts.isNewExpression(user))
    ) {
      const { reads = [], stores = [] } = user ? flow.wiringOf(user) : {};
      const isOwn = ({ holder }: { holder: unknown }): boolean =>
        (holder as { values?: Values }).values?.[0] === THREADS;
      trail.reads.push(...reads.filter(isOwn));
      trail.stores.push(...stores.filter(isOwn));
      // A worker out of view cannot see another's `workerData`, but it may answer any message.
      const matters =
        member !== 'workerData' || /__filename|import\.meta|^[^'"`]*$/.test(user?.getText() ?? '');
      if (![...reads, ...stores].some(isOwn) && matters) trail.escapes.push({ at: node, to: 'anyone' });
    }
  }
  return trail;
}
