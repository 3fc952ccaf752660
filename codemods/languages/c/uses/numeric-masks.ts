import { only } from '../../../model/collections.js';
import { otherSideOf } from '../../native/rewrite/carried-bit.js';
import { OPTION } from '../../native/search/names.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { unitAt } from '../modules/unit.js';
import { unwrap, withWrappers } from '../syntax/expressions.js';
import { localAt } from '../syntax/variables.js';
import { valuesOf } from './values.js';

/**
 * Where the variable that `option` masks is also tested for the option's bit by number, as in `options & ~3u` or
 * `options > 1`. Such a test would let the old bit through.
 */
export function numericTestsBeside(option: SyntaxNode): SyntaxNode[] {
  const operand = withWrappers(option);
  const tested = operand.parent?.operator === '&' ? otherSideOf(operand) : undefined;
  const mentions = (tested && localAt(unwrap(tested))?.mentions) ?? [];
  return mentions.map(withWrappers).flatMap((mention) => {
    const operator = mention.parent?.operator;
    const isBounded = operator === '>' && mention.role === 'left';
    const other = operator === '&' || isBounded ? otherSideOf(mention) : undefined;
    const value = other && isNumeric(other) ? only(valuesOf(other) ?? []) : undefined;
    if (!other || !value) return [];
    const refusesAllBut = value >= 2 ** 31 && value % 2 === 0;
    return isBounded || value === 1 || refusesAllBut ? [other] : [];
  });
}

/** Whether `mask` is spelled with numbers alone, or is one name for that. */
function isNumeric(mask: SyntaxNode): boolean {
  const unit = unitAt(mask);
  const namesIn = (text: string): string[] => wordsIn(text).filter((word) => !/^\d|_t$/.test(word));
  return mask.descendants().every((node) => {
    if (!node.is('identifier')) return true;
    const variable = unit.variableAt(node);
    const definition = variable
      ? only(variable.declarations)?.value?.text
      : only(unit.macrosNamed(node.text))?.body;
    return node.text !== OPTION && definition !== undefined && namesIn(definition).length === 0;
  });
}
