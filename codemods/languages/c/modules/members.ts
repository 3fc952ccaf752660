// Members are followed by name: a mention is of a member unless a declaration or a type shows it to be of another.
import { groupBy, memoized, memoizedByName, only } from '../../../model/collections.js';
import { lastNameOf } from '../../native/syntax/calls.js';
import { nearest } from '../../native/syntax/namespaces.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import type { Span } from '../../native/syntax/spans.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { type Declaration, declarationAt, isConstant, isMarked } from '../syntax/declarations.js';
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

function membersMeantBy(name: SyntaxNode): readonly Member[] {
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
function fieldsNamed(name: SyntaxNode, owner: SyntaxNode | undefined): readonly Member[] {
  const types = unitAt(name)
    .declarationsOf(name.text)
    .flatMap((declaration) => declaration.name.enclosing('field_declaration_list')?.parent ?? []);
  const fields = [...new Set(types)].flatMap((type) => ownMember(type, name.text) ?? []);
  if (fields.length < 2 || !owner) return fields;
  const last = lastNameOf(owner);
  const [declaration] = (localAt(last) ?? memberAt(last))?.declarations ?? [];
  const declared = wordsIn(declaration?.type ?? '');
  const matching = fields.filter(
    (field) => field.owner && namesOf(field.owner).some((each) => declared.includes(each)),
  );
  const isQualified = declaration?.type.includes('::');
  if (matching.length === 0) return fields;
  return isQualified
    ? matching
    : nearest(matching, declaration?.name ?? name, (field) => field.declarations[0].name);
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
function filesNaming({ name, owner, declarations }: Member): Source[] {
  const [declaration] = declarations;
  const source = sourceOf(declaration.name);
  const unit = unitOf(source);
  if (!owner) return unit.isPrivate(declarations) ? [source] : unit.sources.find(wordPattern(name));
  const isPrivate =
    declarations.every((each) => accessOf(each.name) === 'private') && !/\bfriend\b/.test(owner.text);
  const inMethod = new RegExp(String.raw`\b${namesOf(owner)[0] ?? ''}\s*(?:<[^;{}]*>\s*)?::`);
  const users = unit.sources.find(wordPattern(name), source);
  if (isPrivate) return users.filter((each) => each === source || inMethod.test(each.code));
  // A template can be given the object without including its header.
  return [
    ...new Set([...users, ...unit.sources.findBeside(new RegExp(String.raw`(?:\.|->)\s*${name}\b`), source)]),
  ];
}

/** Whether `word` is in a macro between the head of a function and its body, which only says something about it. */
function annotatesFunction(source: Source, word: Span): boolean {
  const next = source.tree().leaves.get(source.tokens().skipSpace(word.end));
  return next?.is('{')
    ? next.parent?.parent?.is('function_definition') === true
    : next?.parent?.is('field_declaration') === true;
}

/** Whether `name` is of an object whose class is not known: a template's parameter, or a class out of view. */
function mayMeanAnyMember(name: SyntaxNode): boolean {
  if (ownerAt(name)) return name.enclosing('template_declaration', 'lambda_expression') !== undefined;
  return name.is('identifier', 'field_identifier') && isUnknownMember(name);
}

export interface Mentions {
  /** The occurrences other than those that declare it. */
  readonly nodes: readonly SyntaxNode[];
  /** Its declarations, with the definitions outside its class. */
  readonly declarations: readonly Declaration[];
  /** Set if it may also be named where the tree does not show how. */
  readonly hiddenAt: SyntaxNode | undefined;
}

export const mentionsOf = memoized((member: Member): Mentions => {
  const nodes: SyntaxNode[] = [];
  const declarations = [...member.declarations];
  let hiddenAt: SyntaxNode | undefined;
  for (const source of filesNaming(member)) {
    const isInMacro = source.directives.some(
      ({ keyword, operand }) =>
        keyword === 'define' && wordPattern(member.name).test(source.code.slice(operand.start, operand.end)),
    );
    if (isInMacro || source.unparsedWords(member.name).some((word) => !annotatesFunction(source, word)))
      hiddenAt ??= member.declarations[0].name;
    for (const node of source.nodesNamed(member.name)) {
      const declaration = declarationAt(node);
      if (declaration && node.parent?.is('qualified_identifier') && memberAt(node) === member)
        declarations.push(declaration);
      if (declaration || localAt(node) || node.is('namespace_identifier')) continue;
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
      if (meant.length === 0 && member.owner && mayMeanAnyMember(node)) hiddenAt ??= node;
      if (!meant.includes(member) && !isQualified && !isOutOfFile) continue;
      if (meant.length === 1 && !isOutOfFile && source.isSound(node)) nodes.push(node);
      else hiddenAt ??= node;
    }
  }
  return { nodes, declarations, hiddenAt };
});
