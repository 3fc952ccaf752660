// A struct with one unnamed private field, such as `struct Log(Stream);`. Its list of fields stands for that field.
import { only } from '../../../model/collections.js';
import { callNamedBy } from '../../native/syntax/calls.js';
import { nearest } from '../../native/syntax/namespaces.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { selfTypeAt } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { typeAt } from './fields.js';
import { hasChildFiles } from './sources.js';

/** The field that `index`, the `0` of `self.0`, or `callee`, the `Log` or `Self` of `Log(stream)`, means. */
export function newtypeFieldAt(node: SyntaxNode): SyntaxNode | undefined {
  const type = node.role === 'field' ? typeAt(node) : node.text.replace(/^Self$/, selfTypeAt(node) ?? '');
  const declared = sourceOf(node)
    .nodesNamed(type ?? '')
    .filter(({ role, parent }) => role === 'name' && parent?.is('struct_item'));
  const fields = only(nearest(declared, node, (name) => name))?.parent?.child('body');
  return fields?.is('ordered_field_declaration_list') && fields.parts.length === 1 ? fields : undefined;
}

/** The `0`s that may be `field`, the values that it is made from, and a place where it is used in another way. */
export function usesOfNewtype(field: SyntaxNode): {
  reads: SyntaxNode[];
  values: SyntaxNode[];
  hiddenAt: SyntaxNode | undefined;
} {
  const name = field.parent?.child('name')?.text ?? '';
  const source = sourceOf(field);
  const reads = source
    .nodesNamed('0')
    .filter(
      (node) =>
        source.tokens.before(node.start).endsWith('.') &&
        node.parent?.is('field_expression', 'token_tree') &&
        (typeAt(node) ?? name) === name,
    );
  const constructors = [
    ...source.nodesNamed(name),
    ...source.nodesNamed('Self').filter((node) => selfTypeAt(node) === name),
  ].filter((node) => node.is('identifier') && node.role !== 'path');
  const hiddenAt = hasChildFiles(source)
    ? field
    : [...reads, ...constructors].find(
        (node) => !source.isPlain(node) || (node.is('identifier') && !callNamedBy(node)),
      );
  return { reads, values: constructors.flatMap((node) => callNamedBy(node)?.args ?? []), hiddenAt };
}
