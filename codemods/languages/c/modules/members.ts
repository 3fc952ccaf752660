// Members are followed by name: a mention is of a member unless a declaration or a type shows it to be of another.
import { addTo, groupBy, memoizedByName, only } from '../../../model/collections.js';
import { wordPattern } from '../../native/search/words.js';
import { lastNameOf } from '../../native/syntax/calls.js';
import { nearest } from '../../native/syntax/namespaces.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { type Declaration, declarationAt, isConstant, isMarked } from '../syntax/declarations.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { localAt } from '../syntax/variables.js';
import { basesOf, type Class, classAround, lineageOf, namesOf } from './classes.js';
import { Unit, unitAt } from './unit.js';

/** A field or a method, or with no owner a global. */
export interface Member {
  readonly name: string;
  readonly owner: Class | undefined;
  readonly declarations: readonly [Declaration, ...Declaration[]];
}

const declarationsByScope = memoizedByName((source: Source, name) =>
  groupBy(
    source
      .nodesNamed(name)
      .flatMap((node) => (node.parent?.is('qualified_identifier') ? [] : (declarationAt(node) ?? []))),
    (declaration) =>
      declaration.name.enclosing('field_declaration_list', 'compound_statement', 'parameter_list'),
  ),
);

/** The member `name` that `scope`, a class or the root of a file, declares itself. */
const ownMember = memoizedByName((scope: SyntaxNode, name): Member | undefined => {
  const body = scope.parent && scope.child('body');
  const [first, ...rest] = declarationsByScope(sourceOf(scope), name).get(body) ?? [];
  return first && { name, owner: body && scope, declarations: [first, ...rest] };
});

export function memberOf(type: Class, name: string): Member | undefined {
  const own = ownMember(type, name);
  return own ?? lineageOf(type).flatMap((each) => ownMember(each, name) ?? [])[0];
}

const isThis = (node: SyntaxNode | undefined): boolean => /^(?:this|\(\*this\))$/.test(node?.text ?? '');

/** The object whose member `name` names, unless that is `this`: `log` in `log->stream`. */
export function ownerAt(name: SyntaxNode): SyntaxNode | undefined {
  const owner = name.role === 'field' ? name.parent?.child('argument') : undefined;
  return isThis(owner) ? undefined : owner;
}

/** The member that `name` declares or names, if that is certain. */
export function memberAt(name: SyntaxNode): Member | undefined {
  return only(membersMeantBy(name));
}

export function membersMeantBy(name: SyntaxNode): readonly Member[] {
  if (localAt(name)) return [];
  const owner = ownerAt(name);
  if (owner || name.parent?.is('field_designator')) return fieldsNamed(name, owner);
  const member = memberInScope(name, classAround(name));
  if (member || !name.is('identifier') || name.parent?.is('qualified_identifier'))
    return member ? [member] : [];
  const global = sharedStream(unitAt(name), name.text) ?? ownMember(name.root, name.text);
  return global ? [global] : [];
}

/** The stream that one header declares `extern`, which is the same variable in each file that includes it. */
const sharedStream = memoizedByName((unit: Unit, name): Member | undefined => {
  const pattern = new RegExp(
    String.raw`\bextern\s+(?:zx_handle_t|zx::stream)\s+${wordPattern(name).source}\s*;`,
  );
  const header = only(unit.visible(pattern).filter(({ isHeader }) => isHeader));
  return header && ownMember(header.tree().root, name);
});

/** The member of `type`, or of a class that it is nested in, that `name` means. */
function memberInScope(name: SyntaxNode, type: Class | 'unseen' | undefined): Member | undefined {
  if (typeof type !== 'object') return undefined;
  // `Base::stream` is a member, but `zx::stream` is not.
  const scope =
    name.parent?.is('qualified_identifier') && !declarationAt(name) ? name.parent.child('scope') : undefined;
  const isOwn = !scope || lineageOf(type).flatMap(namesOf).includes(lastNameOf(scope).text);
  return (
    (isOwn ? memberOf(type, name.text) : undefined) ??
    memberInScope(name, type.enclosing('field_declaration_list')?.parent)
  );
}

/** The fields in view with one name: all of them, and by the name of their class. */
const namesakesIn = memoizedByName((unit: Unit, name) => {
  const types = unit
    .declarationsOf(name)
    .flatMap((each) => each.name.enclosing('field_declaration_list')?.parent ?? []);
  const all = [...new Set(types)].flatMap((type) => ownMember(type, name) ?? []);
  const byClass = new Map<string, Member[]>();
  for (const field of all)
    for (const each of new Set(field.owner && namesOf(field.owner))) addTo(byClass, each, field);
  return { all, byClass };
});

/** The fields in view that are called as `name` is, narrowed by the declared type of `owner`. */
function fieldsNamed(name: SyntaxNode, owner: SyntaxNode | undefined): readonly Member[] {
  const { all, byClass } = namesakesIn(unitAt(name), name.text);
  const last = all.length > 1 && owner ? lastNameOf(owner) : undefined;
  const [declaration] = (last && (localAt(last) ?? memberAt(last))?.declarations) ?? [];
  const matching = [...new Set(wordsIn(declaration?.type ?? '').flatMap((word) => byClass.get(word) ?? []))];
  if (!declaration || matching.length === 0) return all;
  return declaration.type.includes('::')
    ? matching
    : nearest(matching, declaration.name, (field) => field.declarations[0].name);
}

/** Whether `name` could mean a member of a class that is out of view, and so hide a name of the file. */
export function isUnknownMember(name: SyntaxNode): boolean {
  const type = classAround(name);
  if (typeof type !== 'object') return type === 'unseen';
  return !memberOf(type, name.text) && lineageOf(type).some((each) => basesOf(each).includes(undefined));
}

/** The value of a member that is the same for every object. */
export function constantValueOf({ declarations: [declaration] }: Member): SyntaxNode | undefined {
  const { owner, value } = declaration;
  return isConstant(declaration) && (owner.is('enumerator') || isMarked(owner, 'static')) ? value : undefined;
}
