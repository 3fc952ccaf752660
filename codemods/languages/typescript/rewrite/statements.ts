import { ts } from '../syntax/ts.js';

import { indentationAt, lineBreakAt, lineEnd, lineStart } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';
import { enclosingStatement, statementsOf } from '../syntax/nodes.js';
import { startWithDocComment } from './comments.js';
import { endOf, endsLine, startsLine } from './layout.js';
import { styleOf } from './style.js';

/** A place for a statement: beside another, at the start of a block, or in a constructor added after a field. */
export type Point =
  | { readonly after: ts.Statement }
  | { readonly before: ts.Statement }
  | { readonly startOf: ts.Block }
  | { readonly constructorAfter: ts.Node };

export const nodeOf = (point: Point): ts.Node =>
  'after' in point
    ? point.after
    : 'before' in point
      ? point.before
      : 'startOf' in point
        ? point.startOf
        : point.constructorAfter;

export const insertion = (offset: number, text: string): Edit => ({ start: offset, end: offset, text });

/** The edits that put `statement`, given without its semicolon, at `point`. */
export function statementAt(point: Point, statement: string): Edit[] {
  if ('constructorAfter' in point) return [constructorAfter(point.constructorAfter, statement)];
  if ('before' in point)
    return [statementBefore(point.before, statement + styleOf(point.before.getSourceFile()).semicolon)];
  return 'after' in point
    ? statementAfter(point.after, statement)
    : statementAtStart(point.startOf, statement);
}

function statementAfter(previous: ts.Statement, statement: string): Edit[] {
  const source = previous.getSourceFile();
  const { text } = source;
  const { semicolon } = styleOf(source);
  const [start, end] = [previous.getStart(), endOf(previous)];
  const separator = text[end - 1] === ';' || (text[end - 1] === '}' && semicolon) ? '' : ';';
  if (!statementsOf(previous.parent) && startsLine(text, start) && endsLine(text, end)) {
    const lines = [
      '',
      indentationAt(text, start) + statement + semicolon,
      `${indentationAt(text, previous.pos)}}`,
    ];
    return [insertion(previous.pos, ' {'), insertion(lineEnd(text, end), lines.join(lineBreakAt(text, end)))];
  }
  if (!statementsOf(previous.parent))
    return [insertion(start, '{ '), insertion(end, `${separator} ${statement}${semicolon} }`)];
  if (!endsLine(text, end)) {
    const isLast = statementsOf(previous.parent)?.at(-1) === previous;
    return [insertion(end, `${separator} ${statement}${isLast ? semicolon : ';'}`)];
  }
  // Without a semicolon, a next line that opens with a bracket would continue the new statement.
  const isFollowedByBracket = /^\s*[([`]/.test(text.slice(lineEnd(text, end), lineEnd(text, end) + 200));
  const line = `${indentationAt(text, start)}${statement}${isFollowedByBracket ? ';' : semicolon}`;
  return [insertion(lineEnd(text, end), lineBreakAt(text, end) + line)];
}

function constructorAfter(field: ts.Node, statement: string): Edit {
  const source = field.getSourceFile();
  const { text } = source;
  const { semicolon, indent } = styleOf(source);
  if (!endsLine(text, field.end))
    return insertion(
      field.end,
      `${text[field.end - 1] === ';' ? '' : ';'} constructor() { ${statement}${semicolon} }`,
    );
  const lineBreak = lineBreakAt(text, field.end);
  const lines = ['constructor() {', indent + statement + semicolon, '}'].map(
    (line) => indentationAt(text, field.getStart()) + line,
  );
  return insertion(lineEnd(text, field.end), ['', '', ...lines].join(lineBreak));
}

function statementAtStart(block: ts.Block, statement: string): Edit[] {
  const source = block.getSourceFile();
  const { text } = source;
  const { semicolon, indent } = styleOf(source);
  const inside = block.getStart() + 1;
  const [first] = block.statements;
  // A directive only counts as one while it comes first.
  const directive = block.statements.findLast(isDirective);
  if (directive) return statementAfter(directive, statement);
  const lineBreak = lineBreakAt(text, inside);
  const outer = indentationAt(text, block.end - 1);
  if (endsLine(text, inside)) {
    const own = first ? indentationAt(text, first.getStart()) : outer + indent;
    return [insertion(lineEnd(text, inside), `${lineBreak}${own}${statement}${semicolon}`)];
  }
  if (text.slice(inside, block.end - 1).trim() !== '') return [insertion(inside, ` ${statement};`)];
  return [
    {
      start: inside,
      end: block.end - 1,
      text: `${lineBreak}${outer}${indent}${statement}${semicolon}${lineBreak}${outer}`,
    },
  ];
}

export function isDirective(statement: ts.Node): boolean {
  return ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
}

/** A doc comment that opens a file is its header, unless it types the declaration below it or a function follows. */
function ownsFirstComment(node: ts.Node): boolean {
  const comments = node.getSourceFile().text.slice(0, node.pos === 0 ? node.getStart() : 0);
  if (/@(?:param|returns?|type|template)\b/.test(comments)) return true;
  const isHeader = /copyright|licen[cs]e|@(?:file|module|flow|jsx|jest|vitest|ts-)/i.test(comments);
  return !isHeader && (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node));
}

/** The edit that puts whole lines above `next`, or the same text just before it where it shares its line. */
export function statementBefore(next: ts.Node, statement: string, blankLines = 0): Edit {
  const { text } = next.getSourceFile();
  const start = startWithDocComment(next, ownsFirstComment(next));
  if (!startsLine(text, start)) return insertion(start, `${statement.replace(/;?$/, ';')} `);
  return insertion(
    lineStart(text, start),
    indentationAt(text, start) + statement + lineBreakAt(text, start).repeat(1 + blankLines),
  );
}

/** What must come before a new `(` at `node`, so that the line above does not turn into a call. */
export function semicolonBefore(node: ts.Node): ';' | '' {
  const statement = enclosingStatement(node);
  const siblings = statementsOf(statement.parent) ?? [];
  const isAtRisk = statement.getStart() === node.getStart() && siblings[0] !== statement;
  return isAtRisk && node.getSourceFile().text[statement.pos - 1] !== ';' ? ';' : '';
}

/** Where the semicolon of a removed statement kept its neighbours apart, the later one gets one of its own. */
export function semicolonsAfterRemoval(
  statements: readonly ts.Statement[],
  removed: ReadonlySet<ts.Node>,
): Edit[] {
  const kept = statements.filter((statement) => !removed.has(statement));
  return kept.flatMap((statement, index) => {
    const previous = kept[index - 1];
    if (!previous || previous.end === statement.pos) return [];
    const { text } = statement.getSourceFile();
    const isGuarded =
      text[previous.end - 1] === ';' ||
      (text[statement.pos - 1] === ';' && startsLine(text, statement.pos - 1));
    return !isGuarded && /[([`+\-/<]/.test(text.charAt(statement.getStart()))
      ? [insertion(statement.getStart(), ';')]
      : [];
  });
}
