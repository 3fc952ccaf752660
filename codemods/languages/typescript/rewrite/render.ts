import { ts } from '../syntax/ts.js';

import { indentationAt, lineBreakAt, lineEnd } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';
import { statementsOf } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { startWithDocComment, withOwnComments } from './comments.js';
import type { Draft, FileDraft } from './draft.js';
import { addImports, hasModuleSyntax, tidyImports } from './imports.js';
import { deletions, endOf, endsLine, type Range } from './layout.js';
import { changeList, listHolding } from './lists.js';
import { semicolonsAfterRemoval, insertion } from './statements.js';
import { styleOf } from './style.js';

/** A variable statement goes with its last declaration. */
function removeEmptiedStatements({ removed }: FileDraft): void {
  for (const node of removed) {
    const list = node.parent;
    if (ts.isVariableDeclarationList(list) && list.declarations.every((each) => removed.has(each)))
      removed.add(list.parent);
  }
}

/** A file that loses its last import or export would turn into a script. */
function keepAsModule(draft: Draft, { source, removed, runtimeNames }: FileDraft): void {
  const moduleStatements = source.statements.filter(hasModuleSyntax);
  const last = moduleStatements.at(-1);
  if (
    !last ||
    runtimeNames.newImports.size > 0 ||
    !moduleStatements.every((statement) => removed.has(statement))
  )
    return;
  removed.delete(last);
  if (ts.isVariableStatement(last))
    for (const each of last.declarationList.declarations) removed.delete(each);
  draft.edit(source, {
    start: startWithDocComment(last),
    end: endOf(last),
    text: `export {}${styleOf(source).semicolon}`,
  });
}

function addHelpers(draft: Draft, { source, helpers, removed }: FileDraft): void {
  const last = source.statements.findLast((statement) => !removed.has(statement));
  if (!last) return;
  const lineBreak = lineBreakAt(source.text, last.end);
  const offset = endsLine(source.text, last.end) ? lineEnd(source.text, last.end) : last.end;
  for (const lines of helpers.values())
    draft.edit(source, insertion(offset, ['', '', ...lines].join(lineBreak)));
}

/** The comments in an `if` that goes, each on a line of its own. */
function commentsWithin(node: ts.Node): string {
  const { text } = node.getSourceFile();
  if (!ts.isIfStatement(node) || !endsLine(text, node.end)) return '';
  const comments = new Map<number, string>();
  const collect = (inner: ts.Node): void => {
    const ranges = [ts.getTrailingCommentRanges, ts.getLeadingCommentRanges].flatMap(
      (find) => find(text, inner.pos) ?? [],
    );
    for (const { pos, end } of inner.pos > node.pos ? ranges : []) comments.set(pos, text.slice(pos, end));
    inner.getChildren().forEach(collect);
  };
  collect(node);
  return [...comments.values()].join(lineBreakAt(text, node.end) + indentationAt(text, node.getStart()));
}

function renderFile(draft: Draft, file: FileDraft): Edit[] {
  const { source, removed, runtimeNames } = file;
  tidyImports(draft, file);
  addImports(draft, file);
  removeEmptiedStatements(file);
  keepAsModule(draft, file);
  addHelpers(draft, file);

  const isRemoved = (node: ts.Node | undefined): boolean =>
    ts.findAncestor(node, (ancestor) => removed.has(ancestor)) !== undefined;
  const edits = file.edits.filter(({ anchor }) => !isRemoved(anchor));
  const add = (edit: Edit): void => void edits.push({ ...edit, anchor: source, rank: 0 });
  const cuts: Range[] = [];
  const lists = new Map<readonly ts.Node[], string[]>();
  for (const [list, names] of runtimeNames.additions) lists.set(list.elements, [...names]);
  for (const node of [...removed].filter(({ parent }) => !isRemoved(parent))) {
    const list = listHolding(node);
    const comments = statementsOf(node.parent) ? commentsWithin(node) : '';
    if (list) lists.set(list, lists.get(list) ?? []);
    else if (comments !== '') add({ start: node.getStart(), end: endOf(node), text: comments });
    else if (statementsOf(node.parent) || ts.isClassElement(node))
      cuts.push(withOwnComments(node, endOf(node)));
    else add({ start: node.getStart(), end: endOf(node), text: '{}' });
  }
  for (const block of new Set(
    [...removed].filter(({ parent }) => !isRemoved(parent)).map(({ parent }) => parent),
  )) {
    semicolonsAfterRemoval(statementsOf(block) ?? [], removed).forEach(add);
  }
  for (const [elements, names] of lists) {
    const change = changeList(elements, removed, names);
    change.edits.forEach(add);
    cuts.push(...change.cuts);
  }
  deletions(source.text, cuts).forEach(add);
  return settle(
    source.text,
    edits
      .filter(({ start, end, text }) => start < end || text !== '')
      .sort((a, b) => a.start - b.start || a.end - b.end || a.rank - b.rank),
  );
}

/** White space that is deleted beside a removal may hold the place of an insertion, which then moves past it. */
function settle(source: string, sorted: readonly Edit[]): Edit[] {
  let reached = 0;
  return sorted.map(({ start, end, text }) => {
    const isPlain = start === end || text === '';
    // A new line that was to follow a deleted one takes its place.
    const isDisplaced = start === end && start < reached && /[\r\n]/.test(source.charAt(reached - 1));
    const edit = isPlain
      ? {
          start: Math.max(start, reached),
          end: Math.max(end, reached),
          text: isDisplaced ? text.replace(/^(\r\n|\r|\n)([^]*)/, '$2$1') : text,
        }
      : { start, end, text };
    reached = Math.max(reached, end);
    return edit;
  });
}

/** Lays a draft out as edits on the original text. */
export function render(draft: Draft): Map<string, Edit[]> {
  const rendered = [...draft.files.values()].map(
    (file) => [fileOf(file.source), renderFile(draft, file)] as const,
  );
  return new Map(rendered.filter(([, edits]) => edits.length > 0));
}
