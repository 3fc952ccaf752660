import { closure, memoized, memoizedByName, only } from '../../../model/collections.js';
import { lastNameOf } from '../../native/syntax/calls.js';
import { nearest } from '../../native/syntax/namespaces.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { nameOf, parametersOf } from '../syntax/declarations.js';
import { sourceOf } from '../syntax/source.js';
import { type Unit, unitAt } from './unit.js';

/** The definition of a class, a struct or a union: the node that has the list of members as its body. */
export type Class = SyntaxNode;

const CLASSES = ['class_specifier', 'struct_specifier', 'union_specifier'];

/** Its own name, and the one that a `typedef` around it gives. */
export function namesOf(type: Class): string[] {
  const alias = type.parent?.is('type_definition') ? type.parent.child('declarator') : undefined;
  return [type.child('name'), alias].flatMap((name) => (name ? lastNameOf(name).text : []));
}

/** The one class that `type`, a name as it is written, can mean. */
export function classNamedBy(type: SyntaxNode): Class | undefined {
  const name = lastNameOf(type);
  const classes = classesNamed(unitAt(type), name.text);
  const isQualified = sourceOf(name).tokens().before(name.start).endsWith('::');
  return only(isQualified ? classes : nearest(classes, type, (each) => each));
}

const classesNamed = memoizedByName((unit: Unit, name): Class[] => {
  if (!/^\w+$/.test(name)) return [];
  const head = new RegExp(
    String.raw`\b(?:class|struct|union)\s[^;{}]{0,200}?\b${name}\b[^;(){}]*\{|\}\s*${name}\s*;`,
  );
  const candidates = unit.withHeaders(head).flatMap((source) => source.nodesNamed(name));
  const found = candidates.flatMap(({ parent }) => {
    const type = parent?.is('type_definition') ? parent.child('type') : parent;
    return type?.is(...CLASSES) && type.child('body') ? type : [];
  });
  return [...new Set(found)];
});

/** The class whose members the names at `node` can mean. `unseen` if there is one, but it is out of view. */
export function classAround(node: SyntaxNode): Class | 'unseen' | undefined {
  const outer = node.enclosing('field_declaration_list', 'function_definition');
  return outer && classOfScope(outer);
}

const classOfScope = memoized((scope: SyntaxNode): Class | 'unseen' | undefined => {
  if (scope.is('field_declaration_list')) return scope.parent;
  const name = nameOf(scope);
  const isFixture = /^(?:TYPED_)?TEST(?:_[FP])?$/.test(name?.text ?? '') && name?.text !== 'TEST';
  const qualifier = isFixture
    ? parametersOf(scope)[0]
    : (name?.parent?.child('scope') ?? name?.parent?.parent?.child('scope'));
  if (!qualifier) return classAround(scope);
  const unit = unitAt(scope);
  const { text } = lastNameOf(qualifier);
  const found = classNamedBy(qualifier.child('type') ?? qualifier);
  if (found || !/^\w+$/.test(text)) return found ?? 'unseen';
  return unit.visible(new RegExp(String.raw`\bnamespace\s+(?:\w+::)*${text}\b`)).length > 0
    ? undefined
    : 'unseen';
});

/** The direct bases, with `undefined` for each that is out of view. */
export const basesOf = memoized((type: Class): (Class | undefined)[] => {
  const clause = type.parts.find((part) => part.is('base_class_clause'));
  const names = clause?.parts.filter((part) => !part.is('access_specifier', 'virtual')) ?? [];
  return names.map((name) => {
    const base = classNamedBy(name);
    return base === type ? undefined : base;
  });
});

/** `type` and its bases that are in view, nearest first. */
export const lineageOf = (type: Class): Class[] => [
  ...closure([type], (each) => basesOf(each).filter((base) => !!base)),
];

export const isPolymorphic = (type: Class): boolean =>
  lineageOf(type).some((each) => /\b(?:virtual|override)\b/.test(each.child('body')?.text ?? ''));

/** Who may name the member that is declared at `node`. */
export function accessOf(node: SyntaxNode): 'public' | 'protected' | 'private' {
  const body = node.enclosing('field_declaration_list');
  const label = body?.parts.findLast((part) => part.is('access_specifier') && part.start < node.start)?.text;
  if (label === 'public' || label === 'protected' || label === 'private') return label;
  return body?.parent?.is('class_specifier') ? 'private' : 'public';
}
