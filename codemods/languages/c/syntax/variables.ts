import { memoized, remember } from '../../../model/collections.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { type Declaration, declarationAt, isMarked } from './declarations.js';
import { type Source, sourceOf } from './source.js';

/** A local, a parameter or a constant, with every place that names it. */
export interface Variable {
  readonly name: string;
  readonly source: Source;
  readonly scope: SyntaxNode;
  /** More than one where preprocessor branches each declare it. */
  readonly declarations: Declaration[];
  /** The occurrences other than those that declare it. */
  readonly mentions: SyntaxNode[];
}

const BLOCKS = ['compound_statement', 'for_statement', 'if_statement', 'while_statement', 'switch_statement'];
const OUTER_SCOPES = ['field_declaration_list', 'declaration_list', 'translation_unit'];

const OWNERS_OF_PROTOTYPES = ['declaration', 'field_declaration', 'parameter_declaration', 'type_descriptor'];

/** Binds names to the locals and parameters of one file. An occurrence it cannot place counts as a mention. */
class Locals {
  private readonly byName = new Map<string, Map<SyntaxNode, Variable>>();

  constructor(private readonly source: Source) {}

  /** The local or parameter that `node` declares or names. */
  at(node: SyntaxNode): Variable | undefined {
    return node.children.length > 0 ? undefined : this.bindingsOf(node.text).get(node);
  }

  /** Every local and parameter of the file that is called `name`. */
  named(name: string): Set<Variable> {
    return new Set(this.bindingsOf(name).values());
  }

  private bindingsOf(name: string): Map<SyntaxNode, Variable> {
    return remember(this.byName, name, () => this.bind(name));
  }

  private bind(name: string): Map<SyntaxNode, Variable> {
    const { source } = this;
    const bindings = new Map<SyntaxNode, Variable>();
    const byScope = new Map<SyntaxNode, Variable>();
    const classesWithField = new Set<SyntaxNode | undefined>();
    const others: SyntaxNode[] = [];
    for (const node of source.nodesNamed(name)) {
      const declaration = declarationAt(node);
      const scope = declaration && localScopeOf(declaration);
      if (declaration && scope) {
        const variable = remember(byScope, scope, () => ({
          name,
          source,
          scope,
          declarations: [],
          mentions: [],
        }));
        variable.declarations.push(declaration);
        bindings.set(node, variable);
        // In `ASSIGN_OR_RETURN(auto s, …)` the tree cannot say how far the new `s` hides the old one.
        if (!source.isSound(node)) others.push(node);
      } else if (declaration?.owner.is('field_declaration')) classesWithField.add(declaration.owner.parent);
      else if (!isQualified(source, node) || node.enclosing('using_declaration')) others.push(node);
    }
    for (const node of others) {
      const own = bindings.get(node);
      const scope = node
        .ancestors()
        .filter((outer) => outer !== own?.scope)
        .find((outer) => classesWithField.has(outer) || isVisible(byScope.get(outer), node));
      const variable = scope && byScope.get(scope);
      variable?.mentions.push(node);
      if (variable && !own) bindings.set(node, variable);
    }
    return bindings;
  }
}

function isQualified(source: Source, { start, end }: SyntaxNode): boolean {
  return (
    /(?:\.|(?<!-)->|::)$/.test(source.tokens().before(start)) || source.tokens().after(end).startsWith('::')
  );
}

function isVisible(variable: Variable | undefined, node: SyntaxNode): boolean {
  const first = variable?.declarations[0];
  if (!variable || !first) return false;
  // In `[s = std::move(s)]` and `for (auto s : s.list)` the second `s` is still the outer one.
  const waitsForBody = first.owner.is('lambda_capture_initializer', 'for_range_loop');
  return node.start >= (waitsForBody ? (variable.scope.child('body') ?? first.name) : first.name).start;
}

function localScopeOf({ name, owner, type, value }: Declaration): SyntaxNode | undefined {
  if (owner.is('for_range_loop')) return owner;
  if (owner.is('lambda_capture_initializer')) return owner.enclosing('lambda_expression');
  if (owner.is('parameter_declaration', 'optional_parameter_declaration')) {
    const callables = ['function_definition', 'lambda_expression', 'catch_clause'];
    const callable = owner.enclosing(...callables, ...OWNERS_OF_PROTOTYPES);
    return callable?.is(...callables) ? callable : undefined;
  }
  // A macro with no semicolon makes the assignment after it look like a declaration.
  if (!owner.is('declaration') || /^[A-Z_\d]{4,}$/.test(type) || isMarked(owner, 'extern')) return undefined;
  // `archive & stream;` is an expression, since a reference needs a value.
  if (name.parent?.is('reference_declarator') && !value) return undefined;
  const scope = owner.enclosing(...BLOCKS, 'for_range_loop', ...OUTER_SCOPES);
  return scope?.is(...OUTER_SCOPES) ? undefined : scope;
}

export const localsOf = memoized((source: Source) => new Locals(source));

/** The local or parameter that `node` declares or names. */
export const localAt = (node: SyntaxNode): Variable | undefined => localsOf(sourceOf(node)).at(node);

export const isParameter = (variable: Variable): boolean =>
  variable.declarations.some(({ owner }) => owner.type.endsWith('parameter_declaration'));
