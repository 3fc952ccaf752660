// Every place that names a member.
import { addTo, memoized, memoizedByName, only } from '../../../model/collections.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { type Span, startingIn } from '../../native/syntax/spans.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { type Declaration, declarationAt } from '../syntax/declarations.js';
import { Source, sourceOf } from '../syntax/source.js';
import { localAt } from '../syntax/variables.js';
import { accessOf, type Class, namesOf } from './classes.js';
import { isUnknownMember, type Member, membersMeantBy, ownerAt } from './members.js';
import { macrosIn, unitOf } from './unit.js';

export interface Mentions {
  /** The occurrences other than those that declare it. */
  readonly nodes: readonly SyntaxNode[];
  /** Its declarations, with the definitions outside its class. */
  readonly declarations: readonly Declaration[];
  /** Set if it may also be named where the tree does not show how. */
  readonly hiddenAt: SyntaxNode | undefined;
}

/** The occurrences of one name in one file, sorted by what they mean. */
interface Occurrences {
  readonly certain: Map<Member, SyntaxNode[]>;
  /** For each member, an occurrence that may or may not be of it. */
  readonly possible: Map<Member, SyntaxNode>;
  /** `Log::name`, by its qualifier. */
  readonly qualified: Map<string, SyntaxNode>;
  /** An occurrence on an object whose class is not known. */
  untyped?: SyntaxNode;
  /** An occurrence that is of no class's member, and so may be of another file's global. */
  bare?: SyntaxNode;
  /** The name is also in a macro, or in text that is not parsed. */
  readonly isHidden: boolean;
}

const occurrencesIn = memoizedByName((source: Source, name): Occurrences => {
  const isHidden =
    isInMacro(source, name) || source.unparsedWords(name).some((word) => !annotatesFunction(source, word));
  const found: Occurrences = { certain: new Map(), possible: new Map(), qualified: new Map(), isHidden };
  const seen = new Set<readonly Member[]>();
  for (const node of source.nodesNamed(name)) {
    if (localAt(node) || node.is('namespace_identifier')) continue;
    const meant = membersMeantBy(node);
    const member = only(meant);
    const scope = node.parent?.is('qualified_identifier') ? node.parent.child('scope')?.text : undefined;
    if (declarationAt(node)) {
      if (member) addTo(found.certain, member, node);
      continue;
    }
    if (meant.every(({ owner }) => !owner) && !ownerAt(node)) found.bare ??= node;
    if (member && source.isSound(node)) addTo(found.certain, member, node);
    else if (meant.length > 0 && !seen.has(meant)) for (const each of meant) found.possible.set(each, node);
    else if (scope !== undefined) found.qualified.set(scope, node);
    else if (meant.length === 0 && mayMeanAnyMember(node)) found.untyped ??= node;
    seen.add(meant);
  }
  return found;
});

export const mentionsOf = memoized((member: Member): Mentions => {
  const {
    name,
    owner,
    declarations: [first],
  } = member;
  const files = filesNaming(member).map((source) => ({ source, ...occurrencesIn(source, name) }));
  const certain = files.flatMap((file) => file.certain.get(member) ?? []);
  const [hiddenAt] = files.flatMap(
    ({ source, certain: named, possible, qualified, untyped, bare, isHidden }) => {
      const unresolved = owner
        ? [untyped, ...namesOf(owner).map((each) => qualified.get(each))]
        : [...qualified.values(), source === sourceOf(first.name) || named.has(member) ? undefined : bare];
      return [isHidden ? first.name : undefined, possible.get(member), ...unresolved].filter(
        (node) => !!node,
      );
    },
  );
  return {
    nodes: certain.filter((node) => !declarationAt(node)),
    declarations: certain.flatMap((node) => declarationAt(node) ?? []),
    hiddenAt: owner && isOverlaid(owner) ? first.name : hiddenAt,
  };
});

/** The files that can name `member`, and do. */
function filesNaming({ name, owner, declarations }: Member): Source[] {
  const source = sourceOf(declarations[0].name);
  const unit = unitOf(source);
  const { sources } = unit;
  if (!owner) return unit.isPrivate(declarations) ? [source] : sources.naming(name);
  const isPrivate = declarations.every((each) => accessOf(each.name) === 'private') && !hasFriends(owner);
  const inMethod = new RegExp(String.raw`\b${namesOf(owner)[0] ?? ''}\s*(?:<[^;{}]*>\s*)?::`);
  const access = new RegExp(String.raw`(?:\.|->)\s*${name}\b`);
  const includers = new Set(sources.naming(name, source));
  // A macro, a template or a file of inline methods can name it without including its header.
  return sources.namingBeside(name, source).filter((each) => {
    if (each === source || inMethod.test(each.code) || isInMacro(each, name)) return true;
    return !isPrivate && (includers.has(each) || access.test(each.code));
  });
}

function isInMacro(source: Source, name: string): boolean {
  return macrosIn(source).some(
    ({ parameters, body }) =>
      !parameters?.includes(name) && body.includes(name) && wordsIn(body).includes(name),
  );
}

/** A union's other fields, and methods that an `#include` brings into the class, reach a member unseen. */
function isOverlaid(type: Class): boolean {
  return (
    type.is('union_specifier') ||
    startingIn(sourceOf(type).directives, type).some(({ keyword }) => keyword === 'include')
  );
}

const hasFriends = memoized((type: Class) => /\bfriend\b/.test(type.text));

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
