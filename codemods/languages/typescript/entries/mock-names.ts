// A mock that lists the runtime's constants follows the entries: it gains the mode in change 1, and loses the option in 3.
import { indentationAt, lineBreakAt } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';
import type { Mock } from '../modules/mocks.js';
import { MODE, OPTION } from '../names.js';
import { deletions, startsLine } from '../rewrite/layout.js';
import { changeList, listHolding } from '../rewrite/lists.js';
import { insertion } from '../rewrite/statements.js';
import { visit } from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { ts } from '../syntax/ts.js';

/** `ZX_STREAM_APPEND: 1`, `ZX_STREAM_APPEND: real.ZX_STREAM_APPEND`, or a statement that exports as much. */
const DEFINITION = new RegExp(
  String.raw`^(?:export const |(?:module\.)?exports\.)?['"]?${OPTION}['"]?\s*[:=]\s*(?:1(?: << 0)?|\w+\.${OPTION});?$`,
);

function definitionIn({ at }: Mock): ts.Node | undefined {
  let found: ts.Node | undefined;
  visit(at, (node) => {
    if ((ts.isPropertyAssignment(node) || ts.isStatement(node)) && DEFINITION.test(node.getText()))
      found = node;
  });
  return found;
}

export function modeAddedTo(mock: Mock): Edit[] {
  const option = mock.isBlind && !mock.offers(MODE) ? definitionIn(mock) : undefined;
  if (!option) return [];
  const { text } = option.getSourceFile();
  const start = option.getStart();
  const mode = option
    .getText()
    .replaceAll(OPTION, MODE)
    .replace(/\b1(?: << 0)?(?=;?$)/, (one) => (one === '1' ? '4' : '1 << 2'));
  const space = startsLine(text, start) ? lineBreakAt(text, start) + indentationAt(text, start) : ' ';
  return [insertion(option.end, `${ts.isStatement(option) ? '' : ','}${space}${mode}`)];
}

export function optionTakenFrom(mock: Mock): Edit[] {
  const option = definitionIn(mock);
  if (!option) return [];
  const source = option.getSourceFile();
  if (occurrencesIn(source, OPTION).some(({ pos, end }) => pos < option.pos || end > option.end)) return [];
  if (ts.isStatement(option)) return deletions(source.text, [{ start: option.getStart(), end: option.end }]);
  const { edits, cuts } = changeList(listHolding(option) ?? [], new Set([option]), []);
  return [...edits, ...deletions(source.text, cuts)];
}
