import { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import { allOffer, moduleOffers } from '../facts/runtime-exports.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { HELPER, specifierOfEntry } from '../names.js';
import { unwrap } from '../syntax/nodes.js';
import { isTypeScript } from '../syntax/parse.js';
import { isViewOfStream } from '../uses/receivers.js';
import type { Use } from '../uses/uses.js';
import { commentsIn } from './comments.js';
import type { Draft } from './draft.js';
import { dropParentheses, guardOptionalChain } from './optional-chain.js';
import { semicolonBefore } from './statements.js';
import { styleOf } from './style.js';

const TRANSITION: RuntimeModule = {
  entry: 'transition',
  specifier: specifierOfEntry('transition'),
  isUsersOwn: false,
};

/** Turns a write into a call of the helper. The arguments stay where they are, so their order of evaluation does. */
export function callHelper(draft: Draft, use: Use): void {
  const { form, streamNode, optionsNode, call } = use.write;
  if (!ts.isCallExpression(call) || !streamNode || !optionsNode)
    throw new Error('Only a direct call can be rewritten.');
  draft.booleans.push(optionsNode);
  if (form !== 'member') return replaceCallee(draft, use, call);
  const helper = helperName(draft, use);
  const needsCast =
    draft.restrictions.needsCast.has(use.node) && (!use.unknownAt || isViewOfStream(draft.facts, streamNode));
  const streamType = (): string =>
    draft.fileAt(call).runtimeNames.typeName('Stream', call) ?? `Parameters<typeof ${helper}>[0]`;
  moveReceiver(draft, call, streamNode, helper, needsCast ? ` as ${streamType()}` : '');
}

function replaceCallee(draft: Draft, use: Use, call: ts.CallExpression): void {
  const { flow, purity } = draft.facts;
  const callee = unwrap(call.expression);
  if (
    ts.isPropertyAccessExpression(callee) &&
    allOffer(flow, flow.valuesOf(callee.expression), HELPER, callee)
  ) {
    draft.replace(callee.name, HELPER);
  } else if (purity.of(call.expression)) {
    draft.replace(call.expression, helperName(draft, use));
  } else {
    draft.wrap(call.expression, `${semicolonBefore(call)}(`, `, ${helperName(draft, use)})`);
  }
}

function moveReceiver(
  draft: Draft,
  call: ts.CallExpression,
  receiver: ts.Expression,
  helper: string,
  cast: string,
): void {
  const { text } = call.getSourceFile();
  const callee = unwrap(call.expression);
  const [first] = call.arguments;
  // Arguments that start on a line of their own are joined there by the receiver.
  const gap = /^[ \t]*[\r\n]\s*/.exec(text.slice(call.arguments.pos, first?.getStart()))?.[0] ?? '';
  const opening = `${helper}(${gap}`;
  const key = ts.isElementAccessExpression(callee) ? callee.argumentExpression : undefined;
  const between = key
    ? text.slice(receiver.end, key.getStart()) + text.slice(key.end, call.arguments.pos)
    : text.slice(receiver.end, call.arguments.pos);
  if (key) draft.drop(key);
  if (!cast && !ts.isOptionalChain(call)) dropParentheses(draft, receiver);
  if (call.getStart() < receiver.getStart())
    draft.edit(call, { start: call.getStart(), end: receiver.getStart(), text: '' });
  draft.edit(call, {
    start: receiver.end,
    end: call.arguments.pos,
    text: `${cast},${gap ? commentsIn(between).trimEnd() : commentsIn(between).replace(/(?<!\s)$/, ' ')}`,
  });
  if (!guardOptionalChain(draft, call, callee, opening)) draft.wrap(call, opening, '');
}

function helperName(draft: Draft, use: Use): string {
  const { call } = use.write;

  const module = use.modules[0] ?? TRANSITION;
  if (module.isUsersOwn && !moduleOffers(draft.facts.flow, module, HELPER))
    return localHelper(draft, use, module);
  return draft.runtimeName(HELPER, call, module);
}

/** Writes the helper into the file, in the form that the file calls the user's module in. */
function localHelper(draft: Draft, { write }: Use, module: RuntimeModule): string {
  const { source, helpers, runtimeNames } = draft.fileAt(write.call);
  const name = runtimeNames.localName(HELPER);
  remember(helpers, name, () => {
    const { indent, semicolon: end } = styleOf(source);
    const runtime = (exported: string): string => draft.runtimeName(exported, source.endOfFileToken, module);
    const isMember = write.form === 'member';
    const property = isMember ? '' : `stream, ${runtime('ZX_PROP_STREAM_MODE_APPEND')}`;
    const writev = isMember
      ? 'stream.writev(0, vectors)'
      : `${runtime('zx_stream_writev')}(stream, 0, vectors)`;
    const get = isMember ? 'stream.appendMode' : `${runtime('zx_object_get_property')}(${property})`;
    const set = (on: boolean): string =>
      isMember
        ? `stream.appendMode = ${on}`
        : `${runtime('zx_object_set_property')}(${property}, ${Number(on)})`;
    const parameter = (index: number): string =>
      `Parameters<typeof ${runtime('zx_stream_writev')}>[${index}]`;
    const types = (): string[] =>
      isMember
        ? ['{ appendMode: boolean; writev(options: number, vectors: Vectors): number }', 'boolean', 'Vectors']
        : [parameter(0), 'boolean', parameter(2)];
    const signature = isTypeScript(source)
      ? `${isMember ? '<Vectors>' : ''}(${['stream', 'append', 'vectors'].map((each, index) => `${each}: ${types()[index]}`).join(', ')}): number`
      : '(stream, append, vectors)';
    return [
      '/** Writes with append mode on for this one call if `append` is true. */',
      `function ${name}${signature} {`,
      `${indent}if (!append || ${get}) return ${writev}${end}`,
      `${indent}${set(true)}${end}`,
      `${indent}try {`,
      `${indent}${indent}return ${writev}${end}`,
      `${indent}} finally {`,
      `${indent}${indent}${set(false)}${end}`,
      `${indent}}`,
      '}',
    ];
  });
  return name;
}
