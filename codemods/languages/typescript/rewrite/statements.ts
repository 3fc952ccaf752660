import { ts } from '../syntax/ts.js';

import { indentationAt, lineBreakAt, lineEnd, lineStart } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';
import { baseClassOf, enclosingStatement, statementsOf, wrapped } from '../syntax/nodes.js';
import { isTypeScript } from '../syntax/parse.js';
import { startWithDocComment } from './comments.js';
import { endOf, endsLine, startsLine } from './layout.js';
import { styleOf } from './style.js';

/**
 * A place for a statement: beside another, at the start of a block, in a constructor added after a field, after the
 * assignment that is an arrow's whole body, or in a `finally` for the statements from `tryFrom` to `to`.
 */
export type Point =
  | { readonly after: ts.Statement }
  | { readonly before: ts.Statement }
  | { readonly startOf: ts.Block }
  | { readonly constructorAfter: ts.Node }
  | { readonly inBody: ts.BinaryExpression }
  | { readonly tryFrom: ts.Statement; readonly to: ts.Statement };

export const nodeOf = (point: Point): ts.Node => Object.values(point)[0] as ts.Node;

export const insertion = (offset: number, text: string): Edit => ({ start: offset, end: offset, text });

/** The edits that put `statement`, given without its semicolon, at `point`. */
export function statementAt(point: Point, statement: string): Edit[] {
  if ('after' in point) return statementAfter(point.after, statement);
  if ('startOf' in point) return statementAtStart(point.startOf, statement);
  if ('tryFrom' in point) return statementInFinally(point.tryFrom, point.to, statement);
  if ('before' in point)
    return [statementBefore(point.before, statement + styleOf(point.before.getSourceFile()).semicolon)];
  const { closing, line } = frameAt(point) as Frame;
  return [insertion(closing.start, line(statement))];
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

function statementInFinally(first: ts.Statement, last: ts.Statement, statement: string): Edit[] {
  const source = first.getSourceFile();
  const { text } = source;
  const { semicolon, indent } = styleOf(source);
  const [start, end] = [first.getStart(), endOf(last)];
  if (
    !startsLine(text, start) ||
    !endsLine(text, end) ||
    /`[^`]*\n[^`]*`|\\\r?\n/.test(text.slice(start, end))
  )
    return [insertion(start, 'try { '), insertion(end, ` } finally { ${statement}${semicolon} }`)];
  const newLine = lineBreakAt(text, start) + indentationAt(text, start);
  const top = ts.getLeadingCommentRanges(text, first.pos)?.[0]?.pos ?? start;
  return [
    insertion(top, `try {${newLine}${indent}`),
    ...[...text.slice(top, end).matchAll(/\n[ \t]*(?=\S)/g)].map((match) =>
      insertion(top + match.index + match[0].length, indent),
    ),
    insertion(lineEnd(text, end), ['', '} finally {', indent + statement + semicolon, '}'].join(newLine)),
  ];
}

/** A block that is made for new statements, each of which goes in as a `line` just before `closing`. */
interface Frame {
  readonly opening: readonly Edit[];
  readonly line: (statement: string) => string;
  readonly closing: Edit;
}

/** A new constructor, or the block that turns `() => (a = b)` into `() => { a = b; return a; }`. */
export function frameAt(point: Point): Frame | undefined {
  if (!('inBody' in point || 'constructorAfter' in point)) return undefined;
  const node = 'inBody' in point ? wrapped(point.inBody) : point.constructorAfter;
  const source = node.getSourceFile();
  const { text } = source;
  const { semicolon, indent } = styleOf(source);
  const start = ('inBody' in point ? node.parent : node).getStart();
  const isInline = 'constructorAfter' in point && !endsLine(text, node.end);
  const lineBreak = lineBreakAt(text, start);
  const newLine = isInline ? ' ' : lineBreak + indentationAt(text, start);
  const line = (statement: string): string =>
    newLine + (isInline ? `${statement};` : indent + statement + semicolon);
  if ('inBody' in point) {
    const { left, end } = point.inBody;
    const head = { start: node.pos, end: left.getStart(), text: ` {${newLine}${indent}` };
    return {
      opening: [head, { start: end, end: node.end, text: semicolon }],
      line,
      closing: insertion(node.end, `${line(`return ${left.getText()}`)}${newLine}}`),
    };
  }
  const base = baseClassOf(node.parent as ts.ClassLikeDeclaration);
  const type = base && isTypeScript(node) ? `: ConstructorParameters<typeof ${base.parent.getText()}>` : '';
  const head = base ? `constructor(...args${type}) {${line('super(...args)')}` : 'constructor() {';
  const gap = isInline ? (text[node.end - 1] === ';' ? '' : ';') : lineBreak;
  const end = isInline ? node.end : lineEnd(text, node.end);
  return { opening: [insertion(end, gap + newLine + head)], line, closing: insertion(end, `${newLine}}`) };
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

/** What ends a new statement that begins at `start`, where another is to follow it. */
export const separatorAt = (source: ts.SourceFile, start: number): string =>
  startsLine(source.text, start)
    ? styleOf(source).semicolon + lineBreakAt(source.text, start) + indentationAt(source.text, start)
    : '; ';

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
