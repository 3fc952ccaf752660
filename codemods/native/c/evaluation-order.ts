import type { SyntaxNode } from '../syntax.js';
import { callOf, OPTION, wrappedBy } from './expressions.js';
import type { Unit } from './unit.js';
import type { Write } from './writes.js';

const PURE_CALL =
  /^(?:get|value|at|front|back|borrow|data|size|length|c_str|strlen|countof|unowned_stream|\w+_cast)$/;
const EFFECTS = ['assignment_expression', 'update_expression', 'new_expression', 'co_await_expression'];

/**
 * A receiver is evaluated before the arguments, but as an argument of the helper it may be evaluated after them.
 * Tells whether that could show.
 */
export function dependsOnOrder(unit: Unit, { call }: Write, takesObject: boolean): boolean {
  const { receiver, args } = call;
  if (!receiver) return false;
  if (takesObject && receiver.parent?.operator === '.' && hasFixedAddress(receiver)) return false;
  return disturbs(unit, [receiver], args) || disturbs(unit, args, [receiver]);
}

function hasFixedAddress(node: SyntaxNode): boolean {
  const owner = node.is('field_expression') ? node.child('argument') : undefined;
  return owner
    ? owner.is('this') || (node.operator === '.' && hasFixedAddress(owner))
    : node.is('identifier');
}

function hasEffect(node: SyntaxNode): boolean {
  const call = callOf(node);
  return call ? !PURE_CALL.test(call.name) && !wrappedBy(node) : node.is(...EFFECTS);
}

const isAddressed = ({ parent }: SyntaxNode): boolean =>
  parent?.is('pointer_expression') === true && parent.operator === '&';

/** Whether evaluating `actors` could change what `readers` give. */
function disturbs(unit: Unit, actors: readonly SyntaxNode[], readers: readonly SyntaxNode[]): boolean {
  const acting = actors.flatMap((node) => node.descendants());
  if (!acting.some(hasEffect)) return false;
  const touched = new Set(acting.filter((node) => node.is('identifier')).map(({ text }) => text));
  const isOutOfReach = (name: SyntaxNode): boolean => {
    const local = unit.localsOf(unit.source).at(name);
    if (!local || touched.has(name.text)) return false;
    const home = local.declarations[0]?.name.enclosing('lambda_expression');
    return local.mentions.every((each) => !isAddressed(each) && each.enclosing('lambda_expression') === home);
  };
  const isSteady = (node: SyntaxNode): boolean => {
    if (
      hasEffect(node) ||
      (node.is('field_expression') && node.operator === '->' && node.role !== 'function')
    )
      return false;
    if (!node.is('identifier') || node.text === OPTION || isAddressed(node) || PURE_CALL.test(node.text))
      return true;
    return isOutOfReach(node);
  };
  return !readers.every((reader) => reader.descendants().every(isSteady));
}
