// The integer variables and members that a write's options can pass through.
import { memoized, once } from '../../../model/collections.js';
import { lastNameOf } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { accessOf } from '../modules/classes.js';
import { constantValueOf, type Member, memberAt } from '../modules/members.js';
import { mentionsOf } from '../modules/mentions.js';
import { argumentsFor, parameterFor } from '../modules/parameters.js';
import { unitAt, unitOf } from '../modules/unit.js';
import type { Declaration } from '../syntax/declarations.js';
import { isIntegerType } from '../syntax/expressions.js';
import { isParameter, type Variable } from '../syntax/variables.js';

/** A local, a parameter, a constant or a private field. */
export interface OptionHolder {
  readonly declarations: readonly Declaration[];
  /** The expressions that name it: `this->options_`, not just `options_`. */
  readonly mentions: readonly SyntaxNode[];
  /** Whether `mentions` are all its uses. */
  readonly isClosed: boolean;
  /** The values that it can start with; undefined if they are not all in view. */
  readonly initialValues: () => readonly SyntaxNode[] | undefined;
}

/** The integer variable or field that `expression` names or declares. */
export function optionHolderAt(expression: SyntaxNode): OptionHolder | undefined {
  const name = expression.is('field_expression') ? lastNameOf(expression) : expression;
  const member = name.is('identifier', 'field_identifier') ? memberAt(name) : undefined;
  if (member?.owner && (ofField(member) ?? !constantValueOf(member))) return ofField(member);
  const variable = unitAt(name).variableAt(name);
  return variable && ofVariable(variable);
}

const holdsInteger = (declarations: readonly Declaration[]): boolean =>
  declarations.every(({ isPlain, type }) => isPlain && (type === 'auto' || isIntegerType(type)));

const ofVariable = memoized((variable: Variable): OptionHolder | undefined => {
  const { declarations, mentions, source } = variable;
  if (!holdsInteger(declarations)) return undefined;
  const initialValues = (): SyntaxNode[] | undefined => {
    if (isParameter(variable)) return argumentsFor(variable);
    const lists = declarations.map(({ owner, value }) => {
      if (owner.is('for_range_loop')) return value?.is('initializer_list') ? value.parts : undefined;
      return value ? [value] : [];
    });
    return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
  };
  return {
    declarations,
    mentions,
    isClosed: unitOf(source).isClosed(variable),
    initialValues: once(initialValues),
  };
});

const ofField = memoized((field: Member): OptionHolder | undefined => {
  const { declarations } = field;
  if (!holdsInteger(declarations) || accessOf(declarations[0].name) !== 'private') return undefined;
  const { nodes, hiddenAt } = mentionsOf(field);
  const isInitialiser = (node: SyntaxNode): boolean => node.parent?.is('field_initializer') === true;
  const initialisers = nodes.filter(isInitialiser).map(({ parent }) => parent?.parts.at(-1));
  return {
    declarations,
    mentions: nodes
      .filter((node) => !isInitialiser(node))
      .map((node) => (node.role === 'field' && node.parent) || node),
    isClosed: !hiddenAt,
    initialValues: () => [declarations[0].value, ...initialisers].filter((value) => value !== undefined),
  };
});

/** The holder that `value` is assigned to, initialises or is passed as. */
export function optionHolderGiven(value: SyntaxNode): OptionHolder | undefined {
  const { parent } = value;
  if (parent?.is('assignment_expression')) {
    const target =
      value.role === 'right' && parent.parent?.is('expression_statement') && parent.child('left');
    return target ? optionHolderAt(target) : undefined;
  }
  const declarer = parent?.is('initializer_list') ? parent.parent : parent;
  if (declarer?.is('init_declarator', 'field_declaration', 'field_initializer', 'for_range_loop')) {
    const isElement = declarer !== parent && !declarer.is('for_range_loop');
    const name = declarer.is('field_initializer') ? declarer.parts[0] : declarer.child('declarator');
    if (!isElement) return name && optionHolderAt(name);
  }
  const parameter = parameterFor(value);
  return parameter && ofVariable(parameter);
}
