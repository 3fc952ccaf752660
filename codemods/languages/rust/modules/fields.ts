// Fields are followed by name: a mention is of a field unless a type shows it to be of another.
import { addTo, groupBy, memoized, memoizedByName, only } from '../../../model/collections.js';
import { callNamedBy, callOf, lastNameOf } from '../../native/syntax/calls.js';
import { nearest } from '../../native/syntax/namespaces.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { bindingAt } from '../syntax/bindings.js';
import { selfTypeAt } from '../syntax/expressions.js';
import { operandOf } from '../syntax/results.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { functionsCalledBy } from './functions.js';
import { sourcesAround } from './sources.js';

/** The declaration of a named field of a struct. */
export type Field = SyntaxNode;

const structNameOf = (field: Field): string | undefined =>
  field.enclosing('struct_item')?.child('name')?.text;

const fieldsNamed = memoizedByName((source: Source, name): Field[] =>
  source
    .nodesNamed(name)
    .flatMap(({ role, parent }) =>
      role === 'name' && parent?.is('field_declaration') && parent.parent?.parent?.is('struct_item')
        ? parent
        : [],
    ),
);

/** `Log` in `Log::open(vmo)?`, if that function gives a `Log`. */
function constructedType(value: SyntaxNode | undefined): SyntaxNode | undefined {
  const inner = value && operandOf(value);
  if (inner) return constructedType(inner);
  const call = callOf(value);
  const type = call?.nameNode.parent?.child('path');
  const result = call && only(functionsCalledBy(call))?.child('return_type')?.text;
  return type &&
    new RegExp(String.raw`^(?:\w+<)?(?:Self|${lastNameOf(type).text.replace(/\W/g, '')})\b`).test(
      result ?? '',
    )
    ? type
    : undefined;
}

/** The name of the struct that `mention` is a field of, where the code says so. */
export function typeAt(mention: SyntaxNode): string | undefined {
  const owner = mention.parent?.is('field_expression') ? mention.parent.child('value') : undefined;
  const literal = owner ? undefined : mention.enclosing('struct_expression', 'struct_pattern');
  const binding = owner && bindingAt(owner);
  const outer = owner?.is('field_expression') ? fieldAt(owner.child('field') ?? owner) : undefined;
  const written = literal
    ? (literal.child('name') ?? literal.child('type'))
    : (outer?.child('type') ??
      binding?.statement.child('type') ??
      binding?.value?.child('name') ??
      constructedType(binding?.origin));
  const name = /^(?:&(?:'\w+\s+)?(?:mut\s+)?)?(?:\w+::)*([A-Z]\w*)$/.exec(written?.text ?? '')?.[1];
  return owner?.is('self') || name === 'Self' ? selfTypeAt(mention) : name;
}

const isFieldName = (node: SyntaxNode): boolean =>
  (node.is('field_identifier', 'shorthand_field_identifier') && !callNamedBy(node)) ||
  node.parent?.is('shorthand_field_initializer') === true;

const fieldsByStruct = memoizedByName((source: Source, name) =>
  groupBy(fieldsNamed(source, name), structNameOf),
);

function fieldsMeantBy(mention: SyntaxNode): readonly Field[] {
  if (mention.parent?.is('field_declaration')) return [mention.parent];
  const type = typeAt(mention);
  const fieldsIn = (source: Source): readonly Field[] =>
    type === undefined
      ? fieldsNamed(source, mention.text)
      : (fieldsByStruct(source, mention.text).get(type) ?? []);
  const near = fieldsIn(sourceOf(mention));
  if (near.length > 0) return type === undefined ? near : nearest(near, mention, (field) => field);
  return sourcesAround(mention).naming(mention.text, sourceOf(mention)).flatMap(fieldsIn);
}

/** The field that `mention` declares or names, if that is certain. */
export const fieldAt = (mention: SyntaxNode): Field | undefined =>
  isFieldName(mention) ? only(fieldsMeantBy(mention)) : undefined;

export interface Mentions {
  readonly nodes: readonly SyntaxNode[];
  /** Set if the field may also be used where the tree does not show how. */
  readonly hiddenAt: SyntaxNode | undefined;
}

/** The occurrences of one name in one file, sorted by what they mean. */
interface Occurrences {
  readonly certain: Map<Field, SyntaxNode[]>;
  /** For each field, an occurrence that may be of it, or that does more than read or assign it. */
  readonly doubtful: Map<Field, SyntaxNode>;
  /** The name is also in a macro that is not parsed. */
  isHidden: boolean;
}

const occurrencesOf = memoizedByName((source: Source, name): Occurrences => {
  const found: Occurrences = { certain: new Map(), doubtful: new Map(), isHidden: false };
  const seen = new Set<readonly Field[]>();
  for (const word of source.tokens.named(name)) {
    const node = source.nodeAt(word);
    if (!node || node.enclosing('token_tree'))
      found.isHidden ||= /[.{,]$/.test(source.tokens.before(word.start));
    else if (isFieldName(node) && !node.parent?.is('field_declaration')) {
      const meant = fieldsMeantBy(node);
      const field = only(meant);
      if (field && source.isSound(node) && !movesOthers(node)) addTo(found.certain, field, node);
      else if (!seen.has(meant)) {
        seen.add(meant);
        for (const each of meant) found.doubtful.set(each, node);
      }
    }
  }
  return found;
});

/** A pattern, or a literal that ends in `..other`, also reaches the fields that it does not name. */
function movesOthers(mention: SyntaxNode): boolean {
  const initialisers = mention.enclosing('struct_expression')?.child('body')?.parts ?? [];
  return (
    !!mention.enclosing('struct_pattern') || initialisers.some((part) => part.is('base_field_initializer'))
  );
}

export const mentionsOf = memoized((field: Field): Mentions => {
  const sources = sourcesAround(field);
  const name = field.child('name') ?? field;
  const files = sources.filesSeeing(field, name.text).map((source) => occurrencesOf(source, name.text));
  const isOpen = sources.isExported(field) || files.some(({ isHidden }) => isHidden);
  return {
    nodes: files.flatMap(({ certain }) => certain.get(field) ?? []),
    hiddenAt: isOpen ? name : files.map(({ doubtful }) => doubtful.get(field)).find(Boolean),
  };
});

/** The value that `mention` gives its field, if it is in a struct's literal. */
export function initialValueAt(mention: SyntaxNode): SyntaxNode | undefined {
  const { parent, role } = mention;
  if (parent?.is('shorthand_field_initializer')) return mention;
  return parent?.is('field_initializer') && role === 'field' ? parent.child('value') : undefined;
}
