// Change 3 in one C or C++ file: the option's definitions go, and all that tested for it is folded.
import { jumpsAway, keepBranch } from '../../native/branches.js';
import type { Draft } from '../../native/draft.js';
import { type Constant, Folder, type FoldingRules } from '../../native/folding.js';
import { OPTION } from '../../native/search.js';
import { holding, type Span } from '../../native/spans.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { isPure } from '../flow/effects.js';
import { memberAt } from '../modules/members.js';
import { localAt } from '../syntax/variables.js';
import { unitAt } from '../modules/unit.js';
import { declarationAt } from '../syntax/declarations.js';
import {
  callTaking,
  compact,
  integerOf,
  isOnlyTested,
  lastNameOf,
  wrappedBy,
} from '../syntax/expressions.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { parameterFor } from '../uses/parameters.js';
import { foldDirective } from './directives.js';
import { declaredAt } from './unused.js';

/** Drafts the removal, and gives the occurrences that stand in its way. */
export function removeOption(source: Source, draft: Draft): Span[] {
  const folder = new Folder(draft, rulesFor(draft));
  const gone: Span[] = [];
  const refused = source
    .allTokens()
    .named(OPTION)
    .filter((word) => {
      if (holding(gone, word.start)) return false;
      const directive = holding(source.directives, word.start);
      if (directive) return !foldDirective(source, directive, word, draft, gone);
      const node = source.tree().leaves.get(word.start);
      if (!node || !source.isSound(node)) return true;
      const declaration = declarationAt(node);
      if (declaration) return !removeDefinition(draft, declaration.owner);
      const assertion =
        node.enclosing('static_assert_declaration') ??
        node
          .ancestors()
          .find(({ text, type }) => type.endsWith('statement') && text.startsWith('_Static_assert'));
      if (!assertion) return !folder.fold(node);
      draft.remove(assertion);
      return false;
    });
  folder.foldLeftovers();
  return refused;
}

function removeDefinition(draft: Draft, definition: SyntaxNode): boolean {
  const { parent } = definition;
  if (!definition.is('enumerator')) {
    draft.remove(definition);
    return definition.children.filter(({ role }) => role === 'declarator').length === 1;
  }
  const whole = parent?.parent;
  if (parent?.parts.length === 1 && whole && !whole.child('name')) {
    const semicolon = sourceOf(whole).tokens().skipSpace(whole.end);
    draft.removeLines(sourceOf(whole), { start: whole.start, end: semicolon + 1 });
    return (
      whole.text.length > 0 && sourceOf(whole).code[semicolon] === ';' && !whole.parent?.is('type_definition')
    );
  }
  draft.removeItem(definition);
  // The next enumerator would be numbered anew.
  const [next] = definition.following();
  return next ? next.child('value') !== undefined : parent?.parts.length !== 1;
}

function rulesFor(draft: Draft): FoldingRules {
  return {
    declaredAt,
    isPure,
    isBoolean: (node) =>
      (localAt(node) ?? memberAt(lastNameOf(node.child('function') ?? node)))?.declarations[0]?.type ===
      'bool',
    isTruthValue,
    literalOf: (node) =>
      node.is('true', 'false')
        ? node.is('true')
        : node.is('number_literal') && integerOf(node.text) === 0
          ? 'zero'
          : undefined,
    receiverOf(value) {
      const { parent } = value;
      const call = callTaking(value);
      const parameter = call && parameterFor(unitAt(value), call, value)?.declarations[0]?.name;
      const target =
        parameter ??
        (parent?.is('init_declarator')
          ? parent.child('declarator')
          : value.role === 'right'
            ? parent?.child('left')
            : undefined);
      return target && declaredAt(target);
    },
    spell(value, node) {
      if (typeof value !== 'boolean') return value === 'all' ? '~0u' : '0u';
      const source = sourceOf(node);
      return (source.isC || source.isHeader) && !/\b(?:bool|true|false)\b/.test(source.code)
        ? `${Number(value)}`
        : `${value}`;
    },
    around: (node, value) => foldAround(draft, node, value),
  };
}

function isTruthValue(node: SyntaxNode): boolean {
  const { parent } = node;
  if (parent?.is('parenthesized_expression')) return isTruthValue(parent);
  const receiver = parent?.is('return_statement')
    ? parent.enclosing('function_definition', 'lambda_expression')
    : parent?.is('init_declarator')
      ? parent.parent
      : undefined;
  return isOnlyTested(node) || receiver?.child('type')?.text === 'bool';
}

function foldAround(draft: Draft, node: SyntaxNode, value: Constant): ReturnType<FoldingRules['around']> {
  const call = callTaking(node);
  const outer = call?.node ?? node.parent;
  const truth = value === true || value === 'all';
  if (!outer) return undefined;
  if (wrappedBy(outer) === node) return { node: outer, value };
  if (outer.is('condition_clause')) return outer.parts.length === 1 ? { node: outer, value } : undefined;
  if (outer.is('cast_expression') && compact(outer.child('type')) === 'bool')
    return { node: outer, value: truth };
  if (call && /^(?:(?:un)?likely|bool|static_cast<bool>)$/.test(compact(outer.child('function'))))
    return { node: outer, value: truth };
  if (
    call &&
    truth &&
    /^(?:assert|(?:ZX_)?(?:DEBUG_)?ASSERT)$/.test(call.name) &&
    outer.parent?.is('expression_statement')
  ) {
    return keepBranch(draft, outer.parent, undefined);
  }
  if (outer.is('case_statement')) return value === 'option' && removeCase(draft, outer);
  // Whatever is given the bare option may compare with it, and would then take 0 for it.
  return value === 'option' && call && !parameterFor(unitAt(node), call, node) ? false : undefined;
}

/** The old value then goes to `default`, as any unknown one does. */
function removeCase(draft: Draft, label: SyntaxNode): boolean {
  const cases = label.parent?.parts ?? [];
  const previous = cases[cases.indexOf(label) - 1];
  if (!cases.some((each) => each.is('case_statement') && !each.child('value'))) return false;
  const isFallenInto = previous !== undefined && !jumpsAway(previous.parts.at(-1));
  const colon = label.children.find((each) => each.is(':'));
  if (isFallenInto && colon) draft.removeLines(sourceOf(label), { start: label.start, end: colon.end });
  else draft.remove(label);
  return true;
}
