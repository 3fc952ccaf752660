import { closure } from '../../../model/collections.js';
import { MESSAGES, type Stream } from '../../native/flow/streams.js';
import { MODE } from '../../native/search/names.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { callersOf, definitionsFor, invocationOf } from '../modules/calls.js';
import { memberAt } from '../modules/members.js';
import { mentionsOf } from '../modules/mentions.js';
import { positionOf } from '../modules/parameters.js';
import { unitAt } from '../modules/unit.js';
import { statementOf } from '../syntax/source.js';
import { isParameter, localAt } from '../syntax/variables.js';
import { MODE_APPEND, valuesOf } from '../uses/values.js';
import type { Holder } from './holders.js';

/** A creation that may already ask for append mode. A write without the option would then append too. */
export function creationInAppendMode(stream: Stream<Holder>): Obstacle | undefined {
  const found = stream.all('creation').find(({ options }) => mayHaveMode(options));
  return found && new Obstacle(found.options, MESSAGES.mayHaveMode);
}

function mayHaveMode(options: SyntaxNode): boolean {
  const values = valuesOf(options);
  if (values) return values.some((value) => value & MODE_APPEND);
  const namesMode = (node: SyntaxNode): boolean =>
    node.is('identifier') &&
    (node.text === MODE ||
      unitAt(node)
        .macrosNamed(node.text)
        .some(({ body }) => body.includes(MODE)));
  return [...closure([options], originsOf)].some(namesMode);
}

/** The code that the value of `node` may be made from. */
function originsOf(node: SyntaxNode): readonly SyntaxNode[] {
  const invocation = node.is('call_expression') ? invocationOf(node.child('arguments')) : undefined;
  if (invocation) {
    const bodies = definitionsFor(invocation, () => true)?.flatMap(
      (definition) => definition.child('body') ?? [],
    );
    return [
      ...invocation.args.filter((each) => valuesOf(each)),
      ...(bodies ?? []).flatMap((body) => body.descendants().filter(({ text }) => text === MODE)),
    ];
  }
  if (!node.is('identifier')) return node.parts;
  const local = localAt(node);
  const member = local ? undefined : memberAt(node);
  const assignments = (local?.mentions ?? (member ? mentionsOf(member).nodes : []))
    .filter(({ role, parent }) => role === 'left' || parent?.is('field_initializer'))
    .flatMap((mention) =>
      mention.parent?.is('field_initializer') ? mention.parent : (statementOf(mention) ?? []),
    );
  const args =
    local && isParameter(local)
      ? callersOf(local.scope).calls.flatMap(({ args }) => args[positionOf(local)] ?? [])
      : [];
  return [
    ...((local ?? member)?.declarations ?? []).flatMap(({ value }) => value ?? []),
    ...assignments,
    ...args,
  ];
}
