// The search of the whole project for a member's name, which takes over where its owner cannot be followed.
import { remember } from '../../../model/collections.js';
import { isTypeScriptFile } from '../names.js';
import { patternOf } from '../search/texts.js';
import { makerOfThis } from '../syntax/classes.js';
import { baseClassOf, defersCode, isAccess, isThis, nameIn, wrapped } from '../syntax/nodes.js';
import type { Word } from '../syntax/occurrences.js';
import { bindingOf, isReference } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';
import { isCallNode } from './calls.js';
import { constructAround } from './constructs.js';
import { type FileTest, type Flow } from './flow.js';
import { type Read, type Store } from './wiring.js';

export const isSpelt = (name: string): boolean => /^[\p{ID_Start}$_]/u.test(name);

interface Named {
  readonly reads: Read[];
  readonly stores: Store[];
  /** Members of classes, and of literals that are copied onto another object. */
  readonly declarations: ts.Node[];
  /** Uses of the name as a variable that nothing declares. */
  readonly globals: ts.Node[];
  /** The accesses on the `this` of a class that extends nothing, which only that class's own trail can miss. */
  readonly onPlainThis: (Read | Store)[];
}

const namedAccesses = new WeakMap<Flow, Map<string, Named>>();

/** Which of the accesses by a name are wanted. */
interface Search {
  readonly name: string;
  readonly use: 'read' | 'store' | 'override' | 'accessor';
  /** For a member that is `private` in TypeScript, the file that declares it. Others need a cast or its like. */
  readonly privateTo?: string;
}

/** Whether a file's text shows that it may have such an access, which spares parsing the others. */
function fileTestFor({ name, use, privateTo }: Search): FileTest {
  const word = patternOf(name);
  const quoted = `['"\`]${word}['"\`]`;
  const has = (pattern: string): ((text: string) => boolean) => {
    const compiled = new RegExp(pattern);
    return (text) => compiled.test(text);
  };
  const assigns = has(
    String.raw`\.${word}[!)\s]*(?:as [^=;\n]*)?(?:[-+*/%|&^?<>]{0,3}=(?![=>])|\+\+|--)|(?:\+\+|--|delete )[\w.#]*\.${word}|${quoted}`,
  );
  const declares = has(String.raw`[\s,{]${word}\s*[(=:<,;}]|${quoted}`);
  const hasAccessor = has(String.raw`(?<!\bstatic )\b[gs]et\s+['"]?${word}`);
  const tests: Record<Search['use'], (text: string) => boolean> = {
    read: has(String.raw`(?<!\b(?:console|Math|JSON|Object)\.)${word}`),
    store: (text) => assigns(text) || (text.includes('Object.assign') && declares(text)),
    override: (text) => text.includes('extends') && declares(text),
    accessor: (text) => text.includes('extends') && hasAccessor(text),
  };
  const bypassesPrivate = has(
    String.raw`${quoted}|\bas [^()]*\)[!?]?\.${word}|writev|@ts-(?:ignore|expect|nocheck).*\n.*${word}`,
  );
  return (text, file) =>
    tests[use](text) && ((privateTo ?? file) === file || !isTypeScriptFile(file) || bypassesPrivate(text));
}

export function accessesNamed(flow: Flow, search: Search): Named {
  const known = remember(namedAccesses, flow, () => new Map<string, Named>());
  return remember(known, JSON.stringify(search), () => {
    const named: Named = { reads: [], stores: [], declarations: [], globals: [], onPlainThis: [] };
    for (const word of flow.occurrences(search.name, fileTestFor(search))) addAccessAt(flow, word, named);
    return named;
  });
}

/** The accesses whose key is worked out from a string: `file[key]` after `const key = 'append'`, or `file[f('append')]`. */
function accessesKeyedBy(word: Word): ts.Node[] {
  if (!ts.isStringLiteralLike(word) || (isAccess(word.parent) && nameIn(word.parent) === word.text))
    return [];
  const { parent } = wrapped(word);
  const keys = ts.isVariableDeclaration(parent) ? (bindingOf(parent.name)?.reads ?? []) : [word];
  const isKey = (node: ts.Node): boolean | 'quit' =>
    ts.isElementAccessExpression(node.parent)
      ? node.parent.argumentExpression === node
      : !ts.isExpression(node.parent) && 'quit';
  return keys.flatMap((key) => ts.findAncestor(key, isKey)?.parent ?? []);
}

function addAccessAt(flow: Flow, word: Word, named: Named): void {
  const { parent } = word;
  const declaration = bindingOf(word)?.declaration;
  const isAmbient =
    !declaration ||
    (ts.isVariableDeclaration(declaration) &&
      ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);
  if (ts.isIdentifier(word) && isReference(word) && isAmbient) named.globals.push(word);
  const isDeclared = (parent as ts.NamedDeclaration).name === word;
  if (isDeclared && (ts.isClassElement(parent) || ts.isObjectLiteralElement(parent)))
    named.declarations.push(parent);
  for (const access of accessesKeyedBy(word)) {
    named.reads.push(...flow.wiringOf(access).reads);
    named.stores.push(...flow.wiringOf(access).stores);
  }
  const construct = constructAround(word);
  if (isCallNode(construct) || defersCode(construct)) return;
  const { reads, stores } = flow.wiringOf(construct);
  const isOnThis = isAccess(parent) && isThis(parent.expression);
  const maker = isOnThis ? makerOfThis(parent) : undefined;
  const isPlain = maker && ts.isClassLike(maker) && !baseClassOf(maker);
  const isIt = (link: Read | Store): boolean => link.at === parent && link.key === word.text;
  (isPlain ? named.onPlainThis : named.reads).push(...reads.filter(isIt));
  (isPlain ? named.onPlainThis : named.stores).push(...stores.filter(isIt));
}

/** Whether the project has `name` as a string or as a key of a literal, from where it could become a computed key. */
export function isNamedAsData(flow: Flow, name: string): boolean {
  const word = patternOf(name);
  const pattern = new RegExp(`['"\`]${word}['"\`]|[{,]\\s*${word}\\s*[:,}]`);
  const occurrences = isSpelt(name) ? flow.occurrences(name, pattern) : [];
  return occurrences.some(
    (each) =>
      ts.isStringLiteralLike(each) || (ts.isObjectLiteralElement(each.parent) && each.parent.name === each),
  );
}
