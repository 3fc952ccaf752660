import { lastNameOf } from '../../native/syntax/calls.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';

/** One declared name. */
export interface Declaration {
  readonly name: SyntaxNode;
  /** The whole statement, parameter, field or function. */
  readonly owner: SyntaxNode;
  readonly type: string;
  /** Not a pointer, reference, array or function. */
  readonly isPlain: boolean;
  readonly value: SyntaxNode | undefined;
}

const OWNERS = [
  'declaration',
  'field_declaration',
  'parameter_declaration',
  'optional_parameter_declaration',
  'for_range_loop',
  'function_definition',
  'type_definition',
];
const FIELDLESS_DECLARATORS =
  /^(?:reference|parenthesized|attributed|structured_binding|variadic)_declarator$/;

/** What `name` declares, if it is a declaring occurrence. */
export function declarationAt(name: SyntaxNode): Declaration | undefined {
  const { parent } = name;
  if (!name.isNamed) return undefined;
  if (parent?.is('enumerator') && name.role === 'name') {
    return { name, owner: parent, type: 'int', isPlain: true, value: parent.child('value') };
  }
  if (parent?.is('lambda_capture_initializer') && name.role === 'left') {
    return { name, owner: parent, type: 'auto', isPlain: false, value: parent.child('right') };
  }
  if (parent?.is('alias_declaration') && name.role === 'name') {
    return { name, owner: parent, type: compact(parent.child('type')), isPlain: false, value: undefined };
  }
  let isPlain = true;
  let value: SyntaxNode | undefined;
  for (let node = name; node.parent; node = node.parent) {
    const outer = node.parent;
    if (outer.is(...OWNERS)) {
      if (node.role !== 'declarator') return undefined;
      value ??= outer.child('value') ?? outer.child('default_value') ?? outer.child('right');
      return { name, owner: outer, type: outer.child('type')?.text ?? '', isPlain, value };
    }
    const isQualified = outer.is('qualified_identifier') && node.role === 'name';
    if (node.role !== 'declarator' && !isQualified && !FIELDLESS_DECLARATORS.test(outer.type))
      return undefined;
    if (outer.is('init_declarator')) value = outer.child('value');
    else isPlain = false;
  }
  return undefined;
}

/** Whether the declaration `owner` has one of `keywords`, such as `static`, before its declarator. */
export function isMarked(owner: SyntaxNode, ...keywords: string[]): boolean {
  return owner.children.some((child) => child.role === undefined && keywords.includes(child.text));
}

export const isConstant = ({ owner }: Declaration): boolean =>
  owner.is('enumerator') || isMarked(owner, 'const', 'constexpr');

/** The declarator that holds the name and the parameters of a function or lambda. */
export function signatureOf(callable: SyntaxNode): SyntaxNode | undefined {
  let node = callable.child('declarator');
  while (node && !node.child('parameters')) node = node.child('declarator') ?? node.parts.at(-1);
  return node;
}

export function parametersOf(callable: SyntaxNode): SyntaxNode[] {
  return signatureOf(callable)?.child('parameters')?.parts ?? [];
}

/** The name of a function, or of the variable that a lambda initialises. */
export function nameOf(callable: SyntaxNode): SyntaxNode | undefined {
  const declarator = (callable.is('lambda_expression') ? callable.parent : signatureOf(callable))?.child(
    'declarator',
  );
  return declarator && lastNameOf(declarator);
}

/** The name of the class that `node` is written in, or that qualifies the function it is in. */
export function classOf(node: SyntaxNode): string | undefined {
  const body = node.enclosing('field_declaration_list');
  if (body) return body.parent?.child('name')?.text ?? '';
  const definition = node.enclosing('function_definition');
  return definition && nameOf(definition)?.parent?.child('scope')?.text;
}

/** The name that a parameter declares, if it has one. */
export function parameterName(parameter: SyntaxNode | undefined): SyntaxNode | undefined {
  const names = parameter?.child('declarator')?.descendants() ?? [];
  return names.find((node) => node.is('identifier') && declarationAt(node)?.owner === parameter);
}

/** Whether `declaration` declares a function or a method, not a pointer to one. */
export function isFunction({ name }: Declaration): boolean {
  let node = name;
  while (node.parent?.is('qualified_identifier')) node = node.parent;
  return node.parent?.is('function_declarator') === true;
}

export function isInConstructor(node: SyntaxNode): boolean {
  const definition = node.enclosing('function_definition', 'lambda_expression');
  const name = definition?.is('function_definition') ? nameOf(definition) : undefined;
  return name !== undefined && classOf(name) === name.text;
}
