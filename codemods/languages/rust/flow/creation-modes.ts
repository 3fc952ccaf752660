import { MESSAGES, type Stream } from '../../native/flow/streams.js';
import { callOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { bindingAt } from '../syntax/bindings.js';
import { sourceOf } from '../syntax/source.js';
import { constantAt } from '../uses/option-flow.js';
import { isFixed } from './conditions.js';
import type { Holder } from './holders.js';

/** What `options` joins with `|` or `union`, looking through parentheses and names whose value never changes. */
function modesOf(options: SyntaxNode, depth = 0): SyntaxNode[] {
  const call = callOf(options);
  const binding = bindingAt(options);
  const value = binding && isFixed(binding) ? binding.value : constantAt(options)?.child('value');
  let parts = value && [value];
  if (options.is('parenthesized_expression') || options.operator === '|') parts = options.parts;
  else if (call?.receiver && call.name === 'union') parts = [call.receiver, ...call.args];
  return parts && depth < 50 ? parts.flatMap((part) => modesOf(part, depth + 1)) : [options];
}

/** The path of `MODE_APPEND`, spelt as `options` spells the `MODE_WRITE` that it must have. */
export function appendModeFor(options: SyntaxNode): string | undefined {
  return modesOf(options)
    .find((mode) => mode.is('scoped_identifier') && mode.text.endsWith('::MODE_WRITE'))
    ?.text.replace(/WRITE$/, 'APPEND');
}

export const hasAppendMode = (options: SyntaxNode): boolean =>
  modesOf(options).some((mode) => mode.is('scoped_identifier') && mode.text.endsWith('::MODE_APPEND'));

/** A creation that may already ask for append mode. A write without the option would then append too. */
export function creationInAppendMode(stream: Stream<Holder>): Obstacle | undefined {
  const mayHaveMode = (mode: SyntaxNode): boolean =>
    !/^[\w:]+::(?:MODE_(?:READ|WRITE)|empty\(\))$/.test(mode.text) &&
    (/all\(|from_bits/.test(mode.text) ||
      stream.events.some(({ at }) => sourceOf(at).tokens.named('MODE_APPEND').length > 0));
  const found = stream.all('creation').find(({ options }) => modesOf(options).some(mayHaveMode));
  return found && new Obstacle(found.options, MESSAGES.mayHaveMode);
}
