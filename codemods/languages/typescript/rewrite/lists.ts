import { ts } from '../syntax/ts.js';

import { indentationAt, lineBreakAt, lineEnd } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';
import { withOwnComments } from './comments.js';
import { endsLine, type Range, startsLine } from './layout.js';
import { insertion } from './statements.js';

/** The comma-separated list that `element` is in. */
export function listHolding(element: ts.Node): readonly ts.Node[] | undefined {
  const { parent } = element;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return parent.arguments;
  if (ts.isVariableDeclarationList(parent)) return parent.declarations;
  if (ts.isObjectLiteralExpression(parent)) return parent.properties;
  if (ts.isEnumDeclaration(parent)) return parent.members;
  if (ts.isParameter(element)) return element.parent.parameters;
  return 'elements' in parent ? (parent.elements as readonly ts.Node[]) : undefined;
}

function commaAfter(text: string, element: ts.Node): number | undefined {
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, text, undefined, element.end);
  return scanner.scan() === ts.SyntaxKind.CommaToken ? scanner.getTokenStart() : undefined;
}

type Order = (a: string, b: string) => boolean;

const ORDERS: readonly Order[] = [
  (a, b) => a <= b,
  (a, b) => a.toLowerCase() <= b.toLowerCase(),
  (a, b) => a.localeCompare(b, 'en') <= 0,
];

const isTypeOnly = (element: ts.Node): boolean => ts.isImportSpecifier(element) && element.isTypeOnly;
const nameOf = (element: ts.Node): string => {
  const { propertyName, name } = element as ts.ImportSpecifier | ts.BindingElement;
  return (propertyName ?? name).getText();
};

/** The index before which `name` belongs: in order if the list has one, else where something goes, else last. */
function placeFor(name: string, elements: readonly ts.Node[], removed: ReadonlySet<ts.Node>): number {
  const rest = elements.findIndex((element) => ts.isBindingElement(element) && element.dotDotDotToken);
  const values = elements.filter((element, index) => !isTypeOnly(element) && index !== rest);
  const isSorted = (list: readonly ts.Node[], order: Order): boolean =>
    list.slice(1).every((element, index) => order(nameOf(list[index] ?? element), nameOf(element)));
  const order =
    ORDERS.find((each) => isSorted(elements, each)) ?? ORDERS.find((each) => isSorted(values, each));
  const vacant = elements.findIndex((element) => removed.has(element));
  if (!order) return vacant >= 0 ? vacant : rest >= 0 ? rest : elements.length;
  const next = values.find((element) => !removed.has(element) && !order(nameOf(element), name));
  const last = values.at(-1);
  return next
    ? elements.indexOf(next)
    : last
      ? elements.indexOf(last) + 1
      : rest >= 0
        ? rest
        : elements.length;
}

export interface ListChange {
  readonly edits: Edit[];
  /** Ranges to delete along with their white space. */
  readonly cuts: Range[];
}

/** Takes `removed` out of a list and adds `added`, in the list's own layout and order. */
export function changeList(
  elements: readonly ts.Node[],
  removed: ReadonlySet<ts.Node>,
  added: readonly string[],
): ListChange {
  const change: ListChange = { edits: [], cuts: [] };
  const text = elements[0]?.getSourceFile().text ?? '';
  const isOnOwnLine = (element: ts.Node): boolean =>
    startsLine(text, element.getStart()) &&
    endsLine(text, (commaAfter(text, element) ?? element.end - 1) + 1);
  const separatorAt = (element: ts.Node): string =>
    isOnOwnLine(element)
      ? `,${lineBreakAt(text, element.end)}${indentationAt(text, element.getStart())}`
      : ', ';

  // New names take the place of a removed neighbour where there is one, which keeps the diff to that line.
  const replacements = new Map<ts.Node, string[]>();
  const additions = new Map<number, string[]>();
  for (const name of added.toSorted()) {
    const index = placeFor(name.replace(/[ :].*/, ''), elements, removed);
    const vacancy = [elements[index - 1], elements[index]].find((element) => element && removed.has(element));
    if (vacancy) replacements.set(vacancy, [...(replacements.get(vacancy) ?? []), name]);
    else additions.set(index, [...(additions.get(index) ?? []), name]);
  }
  for (const [element, names] of replacements) {
    // The comments on the old name are not about the new one.
    const end = commaAfter(text, element) === element.end ? element.end + 1 : element.end;
    change.edits.push({
      ...withOwnComments(element, end),
      text: names.join(separatorAt(element)) + text.slice(element.end, end),
    });
  }
  for (const [index, names] of additions) {
    const [previous, next] = [elements[index - 1], elements[index]];
    const comma = previous && commaAfter(text, previous);
    if (previous && isOnOwnLine(previous)) {
      const lines = separatorAt(previous).slice(1) + names.join(separatorAt(previous));
      if (comma === undefined) change.edits.push(insertion(previous.end, ','));
      change.edits.push(
        insertion(lineEnd(text, comma ?? previous.end), comma === undefined ? lines : `${lines},`),
      );
    } else if (next) {
      change.edits.push(insertion(next.getStart(), names.map((name) => name + separatorAt(next)).join('')));
    } else if (previous) {
      change.edits.push(insertion(previous.end, names.map((name) => `, ${name}`).join('')));
    }
  }

  cutElements(elements, (element) => removed.has(element) && !replacements.has(element), change);
  return change;
}

/** Each element goes with the comma after it. A list that had no trailing comma is left with none. */
function cutElements(
  elements: readonly ts.Node[],
  goes: (element: ts.Node) => boolean,
  change: ListChange,
): void {
  const [last, lastKept] = [elements.at(-1), elements.findLast((element) => !goes(element))];
  if (!last) return;
  const { text } = last.getSourceFile();
  const spareComma =
    lastKept && goes(last) && commaAfter(text, last) === undefined ? commaAfter(text, lastKept) : undefined;
  const isCommaFirst =
    spareComma !== undefined &&
    text.slice(lastKept?.end, spareComma).trim() === '' &&
    startsLine(text, spareComma);
  const isPlainTail =
    spareComma !== undefined &&
    !(isCommaFirst ? /\/[/*]/ : /[\r\n]|\/[/*]/).test(text.slice(spareComma, last.end));
  if (spareComma !== undefined)
    change.edits.push({
      start: isCommaFirst && isPlainTail ? (lastKept?.end ?? spareComma) : spareComma,
      end: isPlainTail ? last.end : spareComma + 1,
      text: '',
    });
  for (const element of elements.filter(goes)) {
    if (isPlainTail && element.pos > spareComma) continue;
    const comma = commaAfter(text, element);
    change.cuts.push(withOwnComments(element, comma === element.end ? comma + 1 : element.end));
    if (comma !== undefined) change.cuts.push({ start: comma, end: comma + 1 });
  }
}
