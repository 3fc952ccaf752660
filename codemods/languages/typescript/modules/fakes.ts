// What the functions that a mock puts in the runtime's place make of their arguments.
import { isFunction, isWithin, nameIn, visit } from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';

/** What `mock` gives each member or export called `name`. */
function fakesNamed(mock: ts.Node, name: string): ts.Node[] {
  return occurrencesIn(mock.getSourceFile(), name).flatMap((word): ts.Node | [] => {
    const { parent } = word;
    const isOfVmo = ts.findAncestor(parent, (outer) => nameIn(outer) === 'Vmo') !== undefined;
    if (!isWithin(word, mock) || isOfVmo) return [];
    if (ts.isPropertyAccessExpression(parent))
      return ts.isBinaryExpression(parent.parent) ? parent.parent.right : [];
    const given = isFunction(parent) ? parent : ((parent as ts.PropertyAssignment).initializer ?? word);
    return fixedInitializer(bindingOf(given)) ?? given;
  });
}

/** Whether `fake`, a function or a spy that is written out, leaves its argument at `position` unread. */
function ignores(fake: ts.Node, position: number): boolean {
  let isIgnored = isFunction(fake) || /^(?:vi|jest|mock)\.(?:fn|hoisted)\((?!\w+\))/.test(fake.getText());
  visit(fake, (node) => {
    const parameters = isFunction(node) ? node.parameters : [];
    const taker = parameters[position] ?? parameters.find(({ dotDotDotToken }) => dotDotDotToken);
    const reads = taker && occurrencesIn(node.getSourceFile(), taker.name.getText());
    if (reads?.some((word) => word !== taker?.name && isWithin(word, node))) isIgnored = false;
    return !ts.isObjectLiteralExpression(node);
  });
  return isIgnored && !/\barguments\b/.test(fake.getText());
}

/** Whether `mock` has a `writev` of its own, and each such ignores its options. */
export function ignoresOptions(mock: ts.Node): boolean {
  const verdicts = ['writev', 'zx_stream_writev'].flatMap((name, position) =>
    fakesNamed(mock, name).map((fake) => ignores(fake, position)),
  );
  return verdicts.length > 0 && verdicts.every(Boolean);
}

/** Whether `mock` makes its streams with no regard to their mode. */
export const ignoresMode = (mock: ts.Node): boolean =>
  ['create', 'zx_stream_create'].flatMap((name) => fakesNamed(mock, name)).every((fake) => ignores(fake, 0));
