// Fields are followed by name: a mention is of a field unless a type shows it to be of another.
import { memoized, memoizedByName, only } from '../../../model/collections.js';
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

function fieldsMeantBy(mention: SyntaxNode): Field[] {
  if (mention.parent?.is('field_declaration')) return [mention.parent];
  const source = sourceOf(mention);
  const type = typeAt(mention);
  const fits = (field: Field): boolean => type === undefined || structNameOf(field) === type;
  const near = fieldsNamed(source, mention.text).filter(fits);
  if (near.length > 0) return type === undefined ? near : [...nearest(near, mention, (field) => field)];
  return sourcesAround(mention)
    .naming(mention.text, source)
    .flatMap((each) => fieldsNamed(each, mention.text).filter(fits));
}

/** The field that `mention` declares or names, if that is certain. */
export const fieldAt = (mention: SyntaxNode): Field | undefined =>
  isFieldName(mention) ? only(fieldsMeantBy(mention)) : undefined;

export interface Mentions {
  readonly nodes: readonly SyntaxNode[];
  /** Set if the field may also be used where the tree does not show how. */
  readonly hiddenAt: SyntaxNode | undefined;
}

export const mentionsOf = memoized((field: Field): Mentions => {
  const sources = sourcesAround(field);
  const name = field.child('name') ?? field;
  const nodes: SyntaxNode[] = [];
  let hiddenAt = sources.isExported(field) ? name : undefined;
  for (const source of sources.filesSeeing(field, name.text)) {
    for (const word of source.tokens.named(name.text)) {
      const node = source.nodeAt(word);
      if (!node || node.enclosing('token_tree')) {
        if (/[.{,]$/.test(source.tokens.before(word.start))) hiddenAt ??= node ?? name;
        continue;
      }
      const meant = node !== name && isFieldName(node) ? fieldsMeantBy(node) : [];
      if (!meant.includes(field)) continue;
      const isRebuilt = node
        .enclosing('struct_expression')
        ?.child('body')
        ?.parts.some((part) => part.is('base_field_initializer'));
      if (meant.length === 1 && source.isSound(node) && !node.enclosing('struct_pattern') && !isRebuilt)
        nodes.push(node);
      else hiddenAt ??= node;
    }
  }
  return { nodes, hiddenAt };
});

/** The value that `mention` gives its field, if it is in a struct's literal. */
export function initialValueAt(mention: SyntaxNode): SyntaxNode | undefined {
  const { parent, role } = mention;
  if (parent?.is('shorthand_field_initializer')) return mention;
  return parent?.is('field_initializer') && role === 'field' ? parent.child('value') : undefined;
}
