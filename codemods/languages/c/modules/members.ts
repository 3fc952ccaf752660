// Members are followed by name: a mention is of a member unless a declaration or a type shows it to be of another.
import { remember } from '../../../model/collections.js';
import { memoized, only } from '../../native/collections.js';
import type { Span } from '../../native/spans.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { type Declaration, declarationAt, isConstant, isMarked } from '../syntax/declarations.js';
import { lastNameOf } from '../syntax/expressions.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { localAt } from '../syntax/variables.js';
import { accessOf, basesOf, type Class, classAround, lineageOf, namesOf } from './classes.js';
import { wordPattern } from './sources.js';
import { unitAt, unitOf } from './unit.js';

/** A field or a method, or with no owner a global of one file. */
export interface Member {
  readonly name: string;
  readonly owner: Class | undefined;
  readonly declarations: readonly [Declaration, ...Declaration[]];
}

const membersOf = memoized<SyntaxNode, Map<string, Member | undefined>>(() => new Map());

/** The member `name` that `scope`, a class or the root of a file, declares itself. */
function ownMember(scope: SyntaxNode, name: string): Member | undefined {
  return remember(membersOf(scope), name, () => {
    const body = scope.parent && scope.child('body');
    const [first, ...rest] = sourceOf(scope)
      .nodesNamed(name)
      .filter(
        (node) => node.enclosing('field_declaration_list', 'compound_statement', 'parameter_list') === body,
      )
      .flatMap((node) => (node.parent?.is('qualified_identifier') ? [] : (declarationAt(node) ?? [])));
    return first && { name, owner: body && scope, declarations: [first, ...rest] };
  });
}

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

function membersMeantBy(name: SyntaxNode): Member[] {
  if (localAt(name)) return [];
  const owner = ownerAt(name);
  if (owner || name.parent?.is('field_designator')) return fieldsNamed(name, owner);
  const type = classAround(name);
  const member = typeof type === 'object' ? memberOf(type, name.text) : undefined;
  if (member || !name.is('identifier') || name.parent?.is('qualified_identifier'))
    return member ? [member] : [];
  const global = ownMember(name.root, name.text);
  return global ? [global] : [];
}

/** The fields in view that are called as `name` is, narrowed by the declared type of `owner`. */
function fieldsNamed(name: SyntaxNode, owner: SyntaxNode | undefined): Member[] {
  const types = unitAt(name)
    .declarationsOf(name.text)
    .flatMap((declaration) => declaration.name.enclosing('field_declaration_list')?.parent ?? []);
  const fields = [...new Set(types)].flatMap((type) => ownMember(type, name.text) ?? []);
  if (fields.length < 2 || !owner) return fields;
  const last = lastNameOf(owner);
  const declared: string[] = (localAt(last) ?? memberAt(last))?.declarations[0]?.type.match(/\w+/g) ?? [];
  const matching = fields.filter(
    (field) => field.owner && namesOf(field.owner).some((each) => declared.includes(each)),
  );
  return matching.length > 0 ? matching : fields;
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

/** The files that can name `member`, and do. */
export function filesNaming({ name, owner, declarations }: Member): Source[] {
  const [declaration] = declarations;
  const source = sourceOf(declaration.name);
  const unit = unitOf(source);
  if (!owner) return unit.isPrivate(declarations) ? [source] : unit.sources.find(wordPattern(name));
  const isPrivate =
    declarations.every((each) => accessOf(each.name) === 'private') && !/\bfriend\b/.test(owner.text);
  const inMethod = new RegExp(String.raw`\b${namesOf(owner)[0] ?? ''}\s*(?:<[^;{}]*>\s*)?::`);
  return unit.sources
    .find(wordPattern(name), source)
    .filter((each) => each === source || !isPrivate || inMethod.test(each.code));
}

/** Whether `word` is in a macro between the head of a function and its body, which only says something about it. */
function annotatesFunction(source: Source, word: Span): boolean {
  const next = source.tree().leaves.get(source.tokens().skipSpace(word.end));
  return next?.is('{')
    ? next.parent?.parent?.is('function_definition') === true
    : next?.parent?.is('field_declaration') === true;
}

export interface Mentions {
  /** The occurrences other than those that declare it. */
  readonly nodes: readonly SyntaxNode[];
  /** Set if it may also be named where the tree does not show how. */
  readonly hiddenAt: SyntaxNode | undefined;
}

export const mentionsOf = memoized((member: Member): Mentions => {
  const nodes: SyntaxNode[] = [];
  let hiddenAt: SyntaxNode | undefined;
  for (const source of filesNaming(member)) {
    const isInMacro = source.directives.some(
      ({ keyword, operand }) =>
        keyword === 'define' && wordPattern(member.name).test(source.code.slice(operand.start, operand.end)),
    );
    if (isInMacro || source.unparsedWords(member.name).some((word) => !annotatesFunction(source, word)))
      hiddenAt ??= member.declarations[0].name;
    for (const node of source.nodesNamed(member.name)) {
      if (declarationAt(node) || localAt(node) || node.is('namespace_identifier')) continue;
      const isQualified = node.parent?.is('qualified_identifier') === true;
      // `&Log::stream_` is the member, but `zx::stream` is not.
      if (
        isQualified &&
        !namesOf(member.owner ?? node.root).includes(node.parent?.child('scope')?.text ?? '') &&
        member.owner
      )
        continue;
      const meant = membersMeantBy(node);
      const isOutOfFile =
        !member.owner && meant.every(({ owner }) => !owner) && node.root !== member.declarations[0].name.root;
      if (!meant.includes(member) && !isQualified && !isOutOfFile) continue;
      if (meant.length === 1 && !isOutOfFile && source.isSound(node)) nodes.push(node);
      else hiddenAt ??= node;
    }
  }
  return { nodes, hiddenAt };
});
