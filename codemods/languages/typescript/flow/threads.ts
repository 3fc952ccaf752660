// What the project's threads send each other. All of it goes through one object, whose members are `workerData` and
// `message`: whatever one thread sends, any other may get.
import { ts } from '../syntax/ts.js';

import { entryOf } from '../names.js';
import { stemOf } from '../search/import-text.js';
import { callOf, isAccess, nameIn, unwrap, visit } from '../syntax/nodes.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import type { Effect } from './built-ins.js';
import { constructAround } from './constructs.js';
import { emptyTrail, type Flow, type Trail } from './flow.js';
import { thing, type Value, type Values } from './values.js';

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
const posts: Effect = ({ wiring, first }) => wiring.store(wiring.fixed(THREADS), 'message', first);
const listens: Effect = ({ wiring, second }) => {
  wiring.call(second, [wiring.read(wiring.fixed(THREADS), 'message')]);
  return wiring.fixed();
};

/** What a call does with threads. It then hands nothing to code out of view. */
export function threadEffects(
  flow: Flow,
  node: ts.CallExpression | ts.NewExpression,
  callees: Values,
): Effect[] {
  if (callees.length === 0 || !callees.every((callee) => isOfThreads(callee) || callee.kind === 'constant'))
    return [];
  if (ts.isNewExpression(node))
    return /Worker$/.test(node.expression.getText()) && startsOwnScript(flow, node) ? [starts] : [];
  const name = isAccess(node.expression) ? nameIn(node.expression) : undefined;
  const isListener =
    (name === 'on' || name === 'once') && /^['"]message['"]$/.test(node.arguments[0]?.getText() ?? '');
  return name === 'postMessage' ? [posts] : isListener ? [listens] : [];
}

/** The sends and receipts of the whole project. One that is not understood opens its member to code out of view. */
export function trailOfThreads(flow: Flow, member: string): Trail {
  const trail = emptyTrail();
  const words =
    member === 'workerData'
      ? ['Worker', 'workerData']
      : ['Worker', 'postMessage', 'message', 'onmessage', 'receiveMessageOnPort'];
  for (const node of words.flatMap((word) =>
    flow.occurrences(word, /worker_threads|postMessage|['"]message['"]|onmessage/),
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
        ? ts.isStringLiteralLike(node) && user === parent
        : text.length > 'Worker'.length || (user && ts.isNewExpression(user))
    ) {
      const { reads = [], stores = [] } = user ? flow.wiringOf(user) : {};
      const isOwn = ({ holder }: { holder: unknown }): boolean =>
        (holder as { values?: Values }).values?.[0] === THREADS;
      trail.reads.push(...reads.filter(isOwn));
      trail.stores.push(...stores.filter(isOwn));
      // A worker out of view cannot see another's `workerData`, but it may answer any message.
      const matters = member === 'message' || /__filename|import\.meta|^[^'"`]*$/.test(user?.getText() ?? '');
      if (![...reads, ...stores].some(isOwn) && matters) trail.escapes.push({ at: node, to: 'anyone' });
    }
  }
  return trail;
}
