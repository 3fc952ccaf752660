// Change 3 in one C or C++ file: the option's definitions go, and all that tested for it is folded.
import { keepBranch } from '../../native/rewrite/branches.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { type Constant, Folder, type FoldingRules } from '../../native/rewrite/folding.js';
import { OPTION } from '../../native/search/names.js';
import { callNamedBy, callTaking, lastNameOf } from '../../native/syntax/calls.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';
import { holding, type Span } from '../../native/syntax/spans.js';
import { CALLABLES } from '../../native/syntax/statements.js';
import { isPure } from '../flow/effects.js';
import { memberAt } from '../modules/members.js';
import { parameterFor } from '../modules/parameters.js';
import { declarationAt, nameOf } from '../syntax/declarations.js';
import { integerOf, isOnlyTested, withWrappers, wrappedBy } from '../syntax/expressions.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { localAt } from '../syntax/variables.js';
import { isInNamedMask } from '../uses/masks.js';
import { numericTestsBeside } from '../uses/numeric-masks.js';
import { foldDirective } from './directives.js';
import { caseWith, foldSwitchOnZero, removeCase } from './switches.js';
import { declaredAt } from './unused.js';

/** Drafts the removal, and gives the occurrences that stand in its way. */
export function removeOption(source: Source, draft: Draft): Span[] {
  const folder = new Folder(draft, rulesFor(draft));
  const gone: Span[] = [];
  const numeric = new Set<SyntaxNode>();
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
      for (const test of numericTestsBeside(node)) numeric.add(test);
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
  return [...refused, ...[...numeric].filter((test) => !draft.isDropped(test))];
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
    return sourceOf(whole).code[semicolon] === ';' && !whole.parent?.is('type_definition');
  }
  draft.removeItem(definition);
  // The next enumerator keeps its number, which is one more than the option's.
  const [next] = definition.following();
  if (next?.is('enumerator') && !next.child('value')) draft.insert(sourceOf(next), next.end, ' = 2');
  return next ? next.is('enumerator') : parent?.parts.length !== 1;
}

function rulesFor(draft: Draft): FoldingRules {
  return {
    declaredAt,
    isPure,
    isBoolean: (node) =>
      (localAt(node) ?? memberAt(lastNameOf(node.child('function') ?? node)))?.declarations[0]?.type ===
      'bool',
    isTruthValue,
    withWrappers,
    isInNamedMask: (node) => isInNamedMask(sourceOf(node), node),
    literalOf(node) {
      if (node.is('true', 'false')) return node.is('true');
      return integerOf(node.text) === 0 ? 'zero' : undefined;
    },
    receiverOf(value) {
      const role = value.role === 'right' ? 'left' : 'declarator';
      const target = parameterFor(value)?.declarations[0]?.name ?? value.parent?.child(role);
      return target && declaredAt(target);
    },
    spell(value, node) {
      const isCompared = /^[!=]=$/.test(withWrappers(node).parent?.operator ?? '');
      if (typeof value !== 'boolean' && (isCompared || !isTruthValue(node)))
        return value === 'all' ? '~0u' : isCompared ? '0' : '0u';
      const truth = value === true || value === 'all';
      const source = sourceOf(node);
      return (source.isC || source.isHeader) && !/\b(?:bool|true|false)\b/.test(source.code)
        ? `${Number(truth)}`
        : `${truth}`;
    },
    around: (node, value) => foldAround(draft, node, value),
  };
}

function isTruthValue(node: SyntaxNode): boolean {
  const { parent } = node;
  if (parent?.is('parenthesized_expression')) return isTruthValue(parent);
  if (parent?.is('return_statement')) return givesBool(parent.enclosing(...CALLABLES));
  return isOnlyTested(node) || (parent?.is('init_declarator') === true && givesBool(parent.parent));
}

const givesBool = (declaration: SyntaxNode | undefined): boolean =>
  declaration?.child('type')?.text === 'bool';

/** The calls of the function that does nothing but `result`, if they can all be left out and it can go with them. */
function removableCallsTo(result: SyntaxNode): SyntaxNode[] | undefined {
  const definition = result.parent?.parts.length === 1 ? result.parent.parent : undefined;
  const name = definition?.is('function_definition') ? nameOf(definition) : undefined;
  const calls = name && declaredAt(name)?.reads.map((read) => callNamedBy(read)?.node);
  return calls?.length && calls.every((call) => call !== undefined) && calls.every(isPure)
    ? calls
    : undefined;
}

function foldAround(draft: Draft, node: SyntaxNode, value: Constant): ReturnType<FoldingRules['around']> {
  const call = callTaking(node);
  const outer = call?.node ?? node.parent;
  const truth = value === true || value === 'all';
  if (!outer) return undefined;
  if (wrappedBy(outer) === node) return { nodes: [outer], value };
  if (outer.is('condition_clause') && outer.parent?.is('switch_statement'))
    return !truth && outer.parts.length === 1 && foldSwitchOnZero(draft, outer.parent);
  if (outer.is('condition_clause')) return outer.parts.length === 1 ? { nodes: [outer], value } : undefined;
  if (outer.is('cast_expression') && compact(outer.child('type')) === 'bool')
    return { nodes: [outer], value: truth };
  if (call && /^(?:(?:un)?likely|bool|static_cast<bool>)$/.test(compact(outer.child('function'))))
    return { nodes: [outer], value: truth };
  if (
    call &&
    truth &&
    /^(?:assert|(?:ZX_)?(?:DEBUG_)?ASSERT)$/.test(call.name) &&
    outer.parent?.is('expression_statement')
  ) {
    return keepBranch(draft, outer.parent, undefined);
  }
  const calls = outer.is('return_statement') && removableCallsTo(outer);
  if (calls) return { nodes: calls, value: isTruthValue(node) ? truth : value };
  const label = caseWith(node);
  return label && value === 'option' && removeCase(draft, label);
}
