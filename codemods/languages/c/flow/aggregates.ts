import { only } from '../../native/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { accessOf, namesOf } from '../modules/classes.js';
import { type Member, memberOf } from '../modules/members.js';
import { wordPattern } from '../modules/sources.js';
import { unitAt } from '../modules/unit.js';
import { isFunction } from '../syntax/declarations.js';
import { sourceOf } from '../syntax/source.js';
import { isEmpty } from './stream-calls.js';

/**
 * An initialiser that gives the field `member` of a plain struct a value without naming it: `Log log = {handle};`.
 * A copy of the whole struct counts too, since two handles to one stream could then follow two flags.
 */
export function unseenInitialiserOf({ owner, declarations: [field] }: Member): SyntaxNode | undefined {
  if (!owner || accessOf(field.name) !== 'public') return undefined;
  const source = sourceOf(owner);
  const [ownName = ''] = namesOf(owner);
  if (memberOf(owner, ownName)?.declarations.some(isFunction)) return undefined;
  const fields = (owner.child('body')?.parts ?? []).flatMap((part) =>
    part.is('field_declaration')
      ? part.children.filter((each) => each.role === 'declarator' && !each.is('function_declarator'))
      : [],
  );
  const position = fields.findIndex((declarator) => field.name.start < declarator.end);
  const isUnseen = (value: SyntaxNode): boolean => {
    if (!value.is('initializer_list')) return field.type === 'zx_handle_t';
    const item = value.parts[position];
    return item !== undefined && !item.is('initializer_pair') && !isEmpty(item);
  };
  const aliases = namesOf(owner).flatMap((name) =>
    source
      .nodesNamed(name)
      .flatMap((node) => node.enclosing('type_definition')?.child('declarator')?.text ?? []),
  );
  return [...new Set([...namesOf(owner), ...aliases])]
    .flatMap((name) =>
      unitAt(owner)
        .sources.find(wordPattern(name), source)
        .flatMap((each) => each.nodesNamed(name)),
    )
    .flatMap(valuesOfType)
    .find(isUnseen);
}

/** The initialisers of the objects that the mention `type` declares, makes or returns. */
function valuesOfType(type: SyntaxNode): SyntaxNode[] {
  const outer = type.enclosing(
    'declaration',
    'field_declaration',
    'compound_literal_expression',
    'new_expression',
    'function_definition',
    'parameter_declaration',
  );
  if (!outer || type.within(outer)?.role !== 'type') return [];
  if (outer.is('function_definition')) {
    const results = outer.descendants().filter((node) => node.is('return_statement'));
    return results.flatMap(({ parts }) => parts.filter((part) => part.is('initializer_list')));
  }
  if (!outer.is('declaration')) return outer.parts.filter((part) => part.is('initializer_list'));
  return outer.parts.flatMap((part) => {
    const value = part.is('init_declarator') ? part.child('value') : undefined;
    const declarator = part.child('declarator');
    if (!value || declarator?.is('pointer_declarator', 'reference_declarator')) return [];
    if (declarator?.is('array_declarator')) return value.parts.filter((item) => !isEmpty(item));
    return only([value].filter((each) => !each.is('call_expression'))) ?? [];
  });
}
