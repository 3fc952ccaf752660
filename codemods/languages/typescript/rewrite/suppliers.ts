import { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import { isElided, partsOf } from '../facts/elision.js';
import type { Facts } from '../facts/facts.js';
import { allOffer, specifierOf } from '../facts/offers.js';
import type { Cell } from '../flow/graph.js';
import { RuntimeNamespace } from '../flow/runtime-exports.js';
import type { Value } from '../flow/values.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { isWithin, rootDeclaration, visit } from '../syntax/nodes.js';
import { type Binding, bindingOf, isFixed, Scopes } from '../syntax/scopes.js';

export type NameList = ts.NamedImports | ts.NamedExports | ts.ObjectBindingPattern;
type NameElement = ts.ImportSpecifier | ts.ExportSpecifier | ts.BindingElement;

const mayBeModule = (value: Value): boolean =>
  value instanceof RuntimeNamespace ||
  (value.kind === 'instance' &&
    (value.role === 'module' || (ts.isObjectLiteralExpression(value.node) && value.hasParents)));

/** A barrel that supplies only types has not been parsed yet. It is worth it if `names` sound like the runtime's. */
function holdsModule({ flow }: Facts, cell: Cell | undefined, names: string): boolean {
  const mayBeBarrel = /\b(?:Stream|Vmo|ZX_\w+|zx_\w+)\b/.test(names);
  return (mayBeBarrel ? flow.valuesIn(cell) : (cell?.values ?? [])).some(mayBeModule);
}

const isTypeOnly = (element: NameElement): boolean => !ts.isBindingElement(element) && element.isTypeOnly;

function entryIn(list: NameList, name: string, local: string): string {
  if (local === name || ts.isNamedExports(list)) return name;
  return ts.isNamedImports(list) ? `${name} as ${local}` : `${name}: ${local}`;
}

/** Whether a name added to `list` would be in scope, and set, at `at`. */
function covers(list: NameList, at: ts.Node): boolean {
  if (!ts.isObjectBindingPattern(list)) return true;
  if (list.elements.some(({ dotDotDotToken }) => dotDotDotToken) || list.parent.end > at.pos) return false;
  const root = rootDeclaration(list.parent);
  if (ts.isParameter(root)) return isWithin(at, root.parent);
  const statement = root.parent.parent;
  return ts.isVariableStatement(statement) && isWithin(at, statement.parent);
}

function isVisible(binding: Binding, at: ts.Node): boolean {
  const isSet =
    binding.declaration.end <= at.pos ||
    ts.findAncestor(binding.declaration, ts.isImportDeclaration) !== undefined;
  return isSet && isFixed(binding) && Scopes.of(at).lookUp(binding.name, at) === binding;
}

/** A module that is loaded late, or only if it is installed, is there for a call that already takes a name from it. */
function isReadBeside(binding: Binding, at: ts.Node): boolean {
  const isNeeded = (read: ts.Node): boolean =>
    ts.isPropertyAccessExpression(read.parent) && !read.parent.questionDotToken;
  const call = ts.findAncestor(at, ts.isCallExpression);
  return call !== undefined && binding.reads.some((read) => isNeeded(read) && isWithin(read, call));
}

/** Finds a name of the runtime in what a file already imports, and keeps track of what must be added. */
export class Suppliers {
  /** Names to add to an existing list, as they are to be written there. */
  readonly additions = new Map<NameList, Set<string>>();
  /** Names to import anew, by specifier. */
  readonly newImports = new Map<string, Map<string, string>>();
  /** Bindings that new code refers to. */
  readonly usedBindings = new Set<Binding>();
  /** The lists by which the file takes names from modules. */
  readonly lists: NameList[] = [];
  readonly #facts: Facts;
  readonly #source: ts.SourceFile;
  readonly #namespaces: Binding[] = [];
  readonly #freshCounts = new Map<string, number>();

  constructor(facts: Facts, source: ts.SourceFile) {
    this.#facts = facts;
    this.#source = source;
    const { world } = facts.flow;
    visit(source, (node) => {
      if (ts.isImportDeclaration(node) && !this.#mayGainValue(node)) return false;
      if (ts.isImportEqualsDeclaration(node) && node.isTypeOnly) return false;
      if ((ts.isNamedImports(node) || ts.isObjectBindingPattern(node)) && node.elements.length > 0) {
        if (holdsModule(facts, world.nameLists.get(node), node.getText())) this.lists.push(node);
      }
      const binding = bindingOf(node);
      if (!binding || binding.declaration !== node.parent) return true;
      const uses = ts.isNamespaceImport(node.parent)
        ? binding.reads.map(({ parent }) => parent.getText())
        : [];
      if (holdsModule(facts, world.cellOf(binding), uses.join(' '))) this.#namespaces.push(binding);
      return true;
    });
  }

  /** How to spell `name` at `at` with what the file has, or by adding to one of its lists. */
  existing(name: string, at: ts.Node): string | undefined {
    const { flow } = this.#facts;
    const lists = this.lists.filter(
      (list) => covers(list, at) && allOffer(flow, flow.world.nameLists.get(list)?.values ?? [], name),
    );
    const elements = lists
      .flatMap((list): readonly NameElement[] => list.elements)
      .filter((element) => !isTypeOnly(element));
    const named = elements
      .flatMap((element) =>
        (element.propertyName ?? element.name).getText() === name ? (bindingOf(element.name) ?? []) : [],
      )
      .find((binding) => isVisible(binding, at));
    if (named) return this.#use(named);
    const namespace = this.#namespaces.find(
      (binding) =>
        (isVisible(binding, at) || isReadBeside(binding, at)) &&
        allOffer(flow, flow.world.cellOf(binding).values, name),
    );
    if (namespace && elements.length === 0) return `${this.#use(namespace)}.${name}`;
    return this.#isImportedAnew(name) ? this.localName(name) : lists[0] && this.addTo(lists[0], name);
  }

  /** The local name of a type that the file imports from the runtime. */
  typeName(name: string, at: ts.Node): string | undefined {
    const { flow } = this.#facts;
    const declaration = Scopes.of(at).lookUp(name, at)?.declaration;
    if (!declaration || !ts.isImportSpecifier(declaration) || declaration.propertyName) return undefined;
    return allOffer(flow, flow.world.nameLists.get(declaration.parent)?.values ?? [], name)
      ? this.#use(bindingOf(declaration.name) as Binding)
      : undefined;
  }

  /** Adds `name` to `list`, and gives the name that it has in the file. */
  addTo(list: NameList, name: string): string {
    const local = ts.isNamedExports(list) ? name : this.localName(name);

    remember(this.additions, list, () => new Set()).add(entryIn(list, name, local));
    return local;
  }

  /** Imports `name` in a statement of its own. */
  imported(name: string, module: RuntimeModule): string {
    const local = this.localName(name);
    const names = remember(this.newImports, specifierOf(module, this.#source), () => new Map());
    if (!this.#isImportedAnew(name)) names.set(name, local);
    // The new statement serves the whole file, and the name may be declared only once.
    for (const [list, added] of this.additions) {
      if (added.delete(entryIn(list, name, local)) && added.size === 0) this.additions.delete(list);
    }
    return local;
  }

  #isImportedAnew(name: string): boolean {
    return [...this.newImports.values()].some((names) => names.has(name));
  }

  /** `name`, or the nearest to it that means nothing in the file yet. */
  localName(name: string): string {
    const { names } = Scopes.of(this.#source);
    const separator = name === name.toUpperCase() ? '_' : '';
    let candidate = name;
    for (let count = 2; names.has(candidate); count++) candidate = `${name}${separator}${count}`;
    return candidate;
  }

  /** Like `localName`, but another one each time. */
  freshName(name: string): string {
    const count = (this.#freshCounts.get(name) ?? 0) + 1;
    this.#freshCounts.set(name, count);
    const candidate = count === 1 ? name : `${name}${count}`;
    return Scopes.of(this.#source).names.has(candidate) ? this.freshName(name) : candidate;
  }

  #use(binding: Binding): string {
    this.usedBindings.add(binding);
    return binding.name;
  }

  /** An import that the compiler drops must not start to load a module that has effects. */
  #mayGainValue(statement: ts.ImportDeclaration): boolean {
    if (statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword) return false;
    const isRuntime =
      this.#facts.flow.sources.resolve((statement.moduleSpecifier as ts.StringLiteral).text, statement)
        .kind === 'runtime';
    return isRuntime || !isElided(this.#facts, statement, partsOf(statement));
  }
}
