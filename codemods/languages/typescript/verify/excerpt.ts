// Most of a large file has nothing to do with a few edits in it. An excerpt blanks that part, and so spares the
// compiler checking it and reading what only it imports. Offsets stay as they are.
import { ts } from '../syntax/ts.js';

import { addTo, closure, countWhile, memoized } from '../../../model/collections.js';
import { applyEdits, offsetBeforeEdits } from '../../../model/edits.js';
import type { Edit } from '../../../model/plan.js';

export interface Excerpt {
  readonly text: string;
  /** False for an error that the edits cannot have caused, though the blanking may have. */
  readonly isRelevant: (error: ts.Diagnostic) => boolean;
}

/** With fewer characters than these, an excerpt costs more than it saves. */
const FEWEST_BLANKED = 2000;
const FEWEST_FOR_EACH_EDIT = 300;
const EMPTY_BODY = '{throw 0}';
const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
const MEMBER_NAME = new RegExp(`(?<=[.#'"])${WORD.source}`, 'gu');
const KEYWORD = /^(?:this|const|let|return|if|else|new|true|false|undefined|type)$/;

const wordsIn = (text: string): string[] => text.match(WORD)?.filter((word) => !KEYWORD.test(word)) ?? [];
const blank = (node: ts.Node, start: string): Edit => ({
  start: node.getStart(),
  end: node.end,
  text:
    start +
    node
      .getText()
      .slice(start.length)
      .replace(/[^\r\n]/g, ' '),
});

/** A part is a statement of the file, or a member of a class that is one. */
const partsOf = (statement: ts.Statement): readonly ts.Node[] =>
  ts.isClassDeclaration(statement) ? statement.members : [statement];

function namesOf(node: ts.Node): string[] {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(namesOf);
  if (ts.isImportDeclaration(node)) return wordsIn(node.importClause?.getText() ?? '');
  if (ts.isConstructorDeclaration(node)) return [node.parent, ...node.parameters].flatMap(namesOf);
  return wordsIn((node as ts.NamedDeclaration).name?.getText() ?? '');
}

/** A body that says nothing about the type of its function. */
function sealedBody(part: ts.Node): ts.Node | undefined {
  const { body, type } = part as Partial<ts.FunctionLikeDeclaration>;
  return ts.isFunctionLike(part) && (type || ts.isSetAccessor(part) || ts.isConstructorDeclaration(part))
    ? body
    : undefined;
}

const headOf = (node: ts.ClassDeclaration): string =>
  node.getSourceFile().text.slice(node.getStart(), node.members.pos);

/** What can stand in for a member, so that its class still fits wherever it did. */
function stubOf(member: ts.Node): string | undefined {
  const { name } = member as ts.NamedDeclaration;
  if (!name || !ts.isMemberName(name)) return undefined;
  const isStatic = ts.getCombinedModifierFlags(member as ts.Declaration) & ts.ModifierFlags.Static;
  const stub = `${isStatic ? 'static ' : ''}${name.text}:any;`;
  return stub.length <= member.getWidth() ? stub : undefined;
}

const memberNamesOf = memoized((owner: ts.ClassDeclaration) => new Set(owner.members.flatMap(namesOf)));

/** Whether `text`, from a member of `owner`, relies on more of the class than the members of it that it names. */
function needsWholeClass(text: string, owner: ts.ClassDeclaration): boolean {
  if (ts.getDecorators(owner) || /\b(?:super|override)\b/.test(text)) return true;
  return [...text.matchAll(/\bthis\b(?:\.#?([\w$]+))?/g)].some(
    ([, name = '']) => !memberNamesOf(owner).has(name),
  );
}

/** The parts that were edited or name something that was, and the words whose meaning may have changed. */
function reachOfEdits(
  source: ts.SourceFile,
  edits: readonly Edit[],
  editedWords: ReadonlySet<string>,
): { affected: Set<ts.Node>; changed: Set<string> } {
  const isEdited = (from: number, to: number): boolean => {
    const next = edits[countWhile(edits, ({ end }) => end < offsetBeforeEdits(from, edits))];
    return next !== undefined && next.start <= offsetBeforeEdits(to, edits);
  };
  const parts = source.statements.flatMap(partsOf);
  const typeEnd = (part: ts.Node): number => sealedBody(part)?.pos ?? part.end;
  // The type of what a part declares follows from all that comes before its sealed body.
  const declaring = parts.filter((part) => !ts.isImportDeclaration(part));
  const dependents = new Map<string, ts.Node[]>();
  for (const part of declaring)
    for (const word of new Set(wordsIn(source.text.slice(part.getStart(), typeEnd(part)))))
      addTo(dependents, word, part);
  const retyped = declaring.filter((part) => isEdited(part.pos, typeEnd(part))).flatMap(namesOf);
  const changed = closure(
    [...editedWords, ...retyped],
    (word) => dependents.get(word)?.flatMap(namesOf) ?? [],
  );
  const isAffected = (part: ts.Node): boolean =>
    isEdited(part.pos, part.end) || wordsIn(part.getText()).some((word) => changed.has(word));
  return { affected: new Set(parts.filter(isAffected)), changed };
}

/** The words that `edits` take out of `text`, or put in. */
export const wordsEditedIn = (text: string, edits: readonly Edit[]): string[] =>
  edits.flatMap((edit) => wordsIn(`${text.slice(edit.start, edit.end)} ${edit.text}`));

/** `source` is the file after `edits`. With `keepsExports`, other files that are checked can still import from it. */
export function excerptOf(
  source: ts.SourceFile,
  edits: readonly Edit[],
  editedWords: ReadonlySet<string>,
  keepsExports: boolean,
): Excerpt | undefined {
  const isWorthIt = source.end >= Math.max(FEWEST_BLANKED, edits.length * FEWEST_FOR_EACH_EDIT);
  if (!isWorthIt || !ts.isExternalModule(source)) return undefined;
  const { affected, changed } = reachOfEdits(source, edits, editedWords);
  const idleBody = (part: ts.Node): ts.Node | undefined => {
    const body = affected.has(part) ? undefined : sealedBody(part);
    return body && body.getWidth() >= EMPTY_BODY.length ? body : undefined;
  };
  const nodes = [...new Set(source.statements.flatMap((statement) => [statement, ...partsOf(statement)]))];
  const declarers = new Map<string, ts.Node[]>();
  for (const node of nodes) for (const name of namesOf(node)) addTo(declarers, name, node);
  const isRoot = (node: ts.Node): boolean =>
    affected.has(node) ||
    (ts.isClassDeclaration(node) && wordsIn(headOf(node)).some((word) => changed.has(word))) ||
    ts.isModuleDeclaration(node) ||
    (ts.isImportDeclaration(node) && !node.importClause) ||
    (keepsExports && /^(?:@|export\b)/.test((ts.isClassElement(node) ? node.parent : node).getText()));
  const declarersIn = (text: string, own: readonly string[] = []): ts.Node[] => {
    const members = new Set([...own, ...(text.match(MEMBER_NAME) ?? [])]);
    return [...new Set(wordsIn(text))].flatMap((word) =>
      (declarers.get(word) ?? []).filter((node) => !ts.isClassElement(node) || members.has(word)),
    );
  };
  // A class that is not needed itself is cut down to the members that are, with no base and no interfaces.
  const needed = closure(nodes.filter(isRoot), (node) => {
    if (ts.isClassDeclaration(node))
      return [...declarersIn(headOf(node)), ...node.members.filter((member) => !stubOf(member))];
    const shown = source.text.slice(node.getStart(), idleBody(node)?.pos ?? node.end);
    const { parent } = node;
    if (!ts.isClassDeclaration(parent)) return declarersIn(shown);
    const named = declarersIn(
      [shown, ...(parent.typeParameters ?? []).map((each) => each.getText())].join(),
      namesOf(node),
    );
    return needsWholeClass(shown, parent) ? [...named, parent] : named;
  });

  const blanks = source.statements.flatMap((statement) => {
    const parts = partsOf(statement);
    const isWhole = needed.has(statement);
    if (!isWhole && !parts.some((part) => needed.has(part))) return blank(statement, ';');
    const { heritageClauses = [] } = isWhole ? {} : (statement as ts.ClassDeclaration);
    return [
      ...heritageClauses.map((clause) => blank(clause, '')),
      ...parts.flatMap((part) => {
        if (!needed.has(part)) return blank(part, isWhole ? (stubOf(part) as string) : ';');
        const body = idleBody(part);
        return body ? blank(body, EMPTY_BODY) : [];
      }),
    ];
  });
  if (blanks.reduce((sum, { text }) => sum + text.length, 0) < FEWEST_BLANKED) return undefined;
  const idleParts = source.statements.flatMap(partsOf).filter((part) => !affected.has(part));
  return {
    text: `${applyEdits(source.text, blanks)}\nexport {};`,
    isRelevant: ({ start = 0, length = 0, reportsUnnecessary }) => {
      const part = idleParts[countWhile(idleParts, ({ end }) => end <= start)];
      if (part && part.pos <= start) return false;
      // Only what an edit names can have lost its last use.
      return (
        !reportsUnnecessary ||
        wordsIn(source.text.slice(start, start + length)).some((word) => changed.has(word))
      );
    },
  };
}
