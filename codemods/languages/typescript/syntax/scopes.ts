import { ts } from './ts.js';

import { remember } from '../../../model/collections.js';
import { isAssignmentTarget, isFunction, rootDeclaration, visit } from './nodes.js';

/** A variable, parameter, import, function, class, enum or namespace. */
export interface Binding {
  readonly name: string;
  readonly scope: ts.Node;
  readonly declaration: ts.Node;
  /** Beyond the first: a repeated `var`, overloads, merged namespaces. */
  readonly redeclarations: ts.Node[];
  /** Every mention that is not a declaration or an assignment, types included. */
  readonly reads: ts.Identifier[];
  readonly assignments: ts.Identifier[];
}

function isBlockScope(node: ts.Node): boolean {
  return (
    ts.isBlock(node) ||
    ts.isSourceFile(node) ||
    ts.isModuleBlock(node) ||
    ts.isCaseBlock(node) ||
    ts.isCatchClause(node) ||
    ts.isIterationStatement(node, false)
  );
}

function isVarScope(node: ts.Node): boolean {
  if (ts.isBlock(node)) return isFunction(node.parent) || ts.isClassStaticBlockDeclaration(node.parent);
  return ts.isSourceFile(node) || ts.isModuleBlock(node);
}

/** The node in which the name that `declaration` introduces is visible, if it introduces one. */
function scopeOf(declaration: ts.Node): ts.Node | undefined {
  const root = rootDeclaration(declaration);
  switch (root.kind) {
    case ts.SyntaxKind.Parameter:
    case ts.SyntaxKind.EnumMember:
      return root.parent;
    case ts.SyntaxKind.FunctionExpression:
    case ts.SyntaxKind.ClassExpression:
      return root;
    case ts.SyntaxKind.VariableDeclaration: {
      const isVar = !ts.isCatchClause(root.parent) && !(root.parent.flags & ts.NodeFlags.BlockScoped);
      return ts.findAncestor(root, isVar ? isVarScope : isBlockScope);
    }
    case ts.SyntaxKind.FunctionDeclaration:
    case ts.SyntaxKind.ClassDeclaration:
    case ts.SyntaxKind.EnumDeclaration:
    case ts.SyntaxKind.ModuleDeclaration:
    case ts.SyntaxKind.ImportClause:
    case ts.SyntaxKind.ImportSpecifier:
    case ts.SyntaxKind.NamespaceImport:
    case ts.SyntaxKind.ImportEqualsDeclaration:
      return ts.findAncestor(root, isBlockScope);
    default:
      return undefined;
  }
}

/** Whether `identifier` stands for something in scope, rather than naming a member, a label or a declaration. */
export function isReference(identifier: ts.Identifier): boolean {
  const { parent } = identifier;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) {
    return !parent.parent.parent.moduleSpecifier && (parent.propertyName ?? parent.name) === identifier;
  }
  if (ts.isQualifiedName(parent)) return parent.left === identifier;
  const { name, propertyName, label, qualifier } = parent as Partial<Record<string, unknown>> & ts.Node;
  return ![name, propertyName, label, qualifier].includes(identifier);
}

/** What each name in one file is bound to. */
export class Scopes {
  static readonly #known = new WeakMap<ts.SourceFile, Scopes>();

  static of(node: ts.Node): Scopes {
    const source = node.getSourceFile();
    return remember(Scopes.#known, source, () => new Scopes(source));
  }

  /** Every name that is declared or referred to, so that a new one can avoid them. */
  readonly names = new Set<string>();
  /** The names that are used without being declared. */
  readonly globals = new Set<string>();
  /** The names that one scope declares more than once. */
  readonly redeclared = new Set<string>();
  /** The calls of `eval` and the `with` statements, which can reach any variable in their scope by name. */
  readonly evals: ts.Node[] = [];
  readonly #tables = new Map<ts.Node, Map<string, Binding>>();
  readonly #bindings = new Map<ts.Node, Binding>();

  private constructor(source: ts.SourceFile) {
    const references: ts.Identifier[] = [];
    const blockFunctions: Binding[] = [];
    visit(source, (node) => {
      if (ts.isWithStatement(node)) this.evals.push(node);
      if (!ts.isIdentifier(node)) return;
      if (node.text === 'eval' && ts.isCallExpression(node.parent)) this.evals.push(node.parent);
      const isName = (node.parent as ts.NamedDeclaration).name === node;
      const scope = isName ? scopeOf(node.parent) : undefined;
      if (scope) {
        const binding = this.#declare(node, scope);
        if (ts.isFunctionDeclaration(node.parent) && !isVarScope(scope)) blockFunctions.push(binding);
      } else if (isReference(node)) {
        references.push(node);
      } else if (
        !isName ||
        !(ts.isTypeAliasDeclaration(node.parent) || ts.isInterfaceDeclaration(node.parent))
      ) {
        return;
      }
      this.names.add(node.text);
    });
    // Outside strict mode, a function in a block is also visible in the whole function around it.
    for (const binding of ts.isExternalModule(source) ? [] : blockFunctions) {
      const outer = ts.findAncestor(binding.scope, isVarScope) ?? source;
      if (!this.lookUp(binding.name, outer)) this.#table(outer).set(binding.name, binding);
    }
    for (const reference of references) {
      const binding = this.lookUp(reference.text, reference);
      if (!binding) {
        this.globals.add(reference.text);
        continue;
      }
      this.#bindings.set(reference, binding);
      (isAssignmentTarget(reference) ? binding.assignments : binding.reads).push(reference);
    }
  }

  /** What an identifier declares or refers to; undefined for a global. */
  bindingOf(identifier: ts.Node): Binding | undefined {
    return this.#bindings.get(identifier);
  }

  lookUp(name: string, from: ts.Node): Binding | undefined {
    for (let node: ts.Node | undefined = from; node; node = node.parent as ts.Node | undefined) {
      const binding = this.#tables.get(node)?.get(name);
      if (binding) return binding;
    }
    return undefined;
  }

  #table(scope: ts.Node): Map<string, Binding> {
    return remember(this.#tables, scope, () => new Map());
  }

  #declare(identifier: ts.Identifier, scope: ts.Node): Binding {
    const { text: name, parent: declaration } = identifier;
    const parameter =
      isVarScope(scope) && scope.parent ? this.#tables.get(scope.parent)?.get(name) : undefined;
    const earlier =
      this.#table(scope).get(name) ??
      (parameter && ts.isParameter(parameter.declaration) ? parameter : undefined);
    // A parameter hides the name of its own function expression.
    const same = earlier?.declaration === scope ? undefined : earlier;
    same?.redeclarations.push(declaration);
    if (same) this.redeclared.add(name);
    const binding = same ?? { name, scope, declaration, redeclarations: [], reads: [], assignments: [] };
    this.#table(scope).set(name, binding);
    this.#bindings.set(identifier, binding);
    return binding;
  }
}

export function bindingOf(node: ts.Node): Binding | undefined {
  return ts.isIdentifier(node) ? Scopes.of(node).bindingOf(node) : undefined;
}

/** `export let` in a TypeScript namespace, which is a property that anyone may assign. */
export function isNamespaceVariable({ scope, declaration }: Binding): boolean {
  return (
    ts.isModuleBlock(scope) &&
    (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) &&
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0 &&
    (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) === 0
  );
}

/** Whether the binding gets one value, where it is declared, each time its scope is entered. */
export function isFixed(binding: Binding): boolean {
  if (binding.assignments.length > 0 || binding.redeclarations.length > 0 || isNamespaceVariable(binding))
    return false;
  const { declaration } = binding;
  const root = rootDeclaration(declaration);
  // A `var` in a loop is one variable that is given a value many times.
  const isVar = ts.isVariableDeclaration(root) && !(root.parent.flags & ts.NodeFlags.BlockScoped);
  return (
    !isVar || (ts.isVariableStatement(root.parent.parent) && root.parent.parent.parent === binding.scope)
  );
}

/** The expression that a fixed variable holds. */
export function fixedInitializer(binding: Binding | undefined): ts.Expression | undefined {
  return binding && isFixed(binding) && ts.isVariableDeclaration(binding.declaration)
    ? binding.declaration.initializer
    : undefined;
}
