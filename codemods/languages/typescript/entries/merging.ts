// Two imports that come to name one entry become one, as linters demand.
import type { Edit } from '../../../model/plan.js';
import { deletions, endOf, endsLine, type Range } from '../rewrite/layout.js';
import { changeList } from '../rewrite/lists.js';
import { specifierOf } from '../syntax/loads.js';
import { ts } from '../syntax/ts.js';

interface NamedImport {
  readonly statement: ts.Statement;
  /** Only statements of one kind can be joined. */
  readonly kind: string;
  readonly specifier: ts.StringLiteralLike;
  readonly names: readonly ts.Node[];
}

function namedImportIn(statement: ts.Statement): NamedImport | undefined {
  const [variable, another] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
  const list = variable ? variable.name : clause?.name ? undefined : clause?.namedBindings;
  const specifier = specifierOf(variable?.initializer ?? statement);
  if (!list || !('elements' in list) || another || !specifier || !ts.isStringLiteralLike(specifier))
    return undefined;
  const kind = statement.getSourceFile().text.slice(statement.getStart(), list.getStart()).trim();
  const isPlain = list.elements.length > 0 && !list.getText().includes('...') && !/^export/.test(kind);
  return isPlain ? { statement, kind, specifier, names: list.elements } : undefined;
}

/** `moves` replace specifiers. The result also joins each import that they make a duplicate to the first of its like. */
export function withImportsMerged(source: ts.SourceFile, moves: readonly Edit[]): Edit[] {
  const { text } = source;
  const moveAt = new Map(moves.map((move) => [move.start, move]));
  const groups = new Map<string, NamedImport[]>();
  for (const each of source.statements.flatMap((statement) => namedImportIn(statement) ?? [])) {
    const key = `${each.kind} ${moveAt.get(each.specifier.getStart() + 1)?.text ?? each.specifier.text}`;
    groups.set(key, [...(groups.get(key) ?? []), each]);
  }
  const [edits, cuts]: [Edit[], Range[]] = [[], []];
  // A statement with a comment on it stays, so that the comment keeps its subject.
  const canGo = ({ statement }: NamedImport): boolean =>
    !ts.getLeadingCommentRanges(text, statement.pos) &&
    !/\/[/*]/.test(statement.getText()) &&
    !ts.getTrailingCommentRanges(text, statement.end) &&
    endsLine(text, endOf(statement));
  for (const group of groups.values()) {
    // Imports are hoisted, so any of them can take the names of the others.
    const first = group.find((each) => ts.isImportDeclaration(each.statement) && !canGo(each)) ?? group[0];
    const joined = group.filter((each) => each !== first && canGo(each));
    const origins = new Set([first, ...joined].map((each) => each?.specifier.text));
    if (!first || origins.size < 2) continue;
    const added = joined.flatMap(({ names }) => names.map((name) => name.getText()));
    edits.push(...changeList(first.names, new Set(), added).edits);
    for (const { statement, specifier } of joined) {
      moveAt.delete(specifier.getStart() + 1);
      cuts.push({ start: statement.getStart(), end: endOf(statement) });
    }
  }
  return [...moveAt.values(), ...edits, ...deletions(text, cuts)];
}
