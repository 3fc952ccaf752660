import { ts } from 'ts-morph';

import { indentationAt, lineBreakAt, lineEnd, lineStart } from '../../lines.js';
import type { Edit } from '../../plan.js';
import { enclosingStatement, statementsOf } from '../syntax/nodes.js';
import { endOf, endsLine, startsLine, startWithDocComment } from './layout.js';
import { styleOf } from './style.js';

/** A place between statements: after one, or at the start of a block. */
export type Point = { readonly after: ts.Statement } | { readonly startOf: ts.Block };

export const nodeOf = (point: Point): ts.Node => ('after' in point ? point.after : point.startOf);

export const insertion = (offset: number, text: string): Edit => ({ start: offset, end: offset, text });

/** The edits that put `statement`, given without its semicolon, at `point`. */
export function statementAt(point: Point, statement: string): Edit[] {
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

/** The edit that puts whole lines above `next`, or the same text just before it where it shares its line. */
export function statementBefore(next: ts.Node, statement: string, blankLines = 0): Edit {
  const { text } = next.getSourceFile();
  const start = startWithDocComment(next);
  if (!startsLine(text, start)) return insertion(start, `${statement.replace(/;?$/, ';')} `);
  return insertion(
    lineStart(text, start),
    indentationAt(text, start) + statement + lineBreakAt(text, start).repeat(1 + blankLines),
  );
}

/** What must come before a new `(` at `node`, so that the line above does not turn into a call. */
export function guardBefore(node: ts.Node): ';' | '' {
  const statement = enclosingStatement(node);
  const siblings = statementsOf(statement.parent) ?? [];
  const isAtRisk = statement.getStart() === node.getStart() && siblings[0] !== statement;
  return isAtRisk && node.getSourceFile().text[statement.pos - 1] !== ';' ? ';' : '';
}
