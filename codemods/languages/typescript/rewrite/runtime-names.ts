import { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import { isElided, partsOf } from '../facts/elided-imports.js';
import type { Facts } from '../facts/facts.js';
import { allOffer, specifierFor } from '../facts/runtime-exports.js';
import { holdersOfList } from '../flow/lookups.js';
import { isThing, type Value, type Values } from '../flow/values.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { enclosingFunction, isAccess, isWithin, nameIn, rootDeclaration, visit } from '../syntax/nodes.js';
import { type Binding, bindingOf, isFixed, Scopes } from '../syntax/scopes.js';
import type { OptionReads } from '../uses/option-reads.js';

export type NameList = ts.NamedImports | ts.NamedExports | ts.ObjectBindingPattern;
type NameElement = ts.ImportSpecifier | ts.ExportSpecifier | ts.BindingElement;

const STEPS = 2000;
const RUNTIME_NAME = /^(?:Stream|Vmo|ZX_\w+|zx_\w+|writevAppending)$/;

const mayBeModule = (value: Value): boolean =>
  (value.kind === 'runtime' && value.name === '') || (isThing(value) && value.form === 'module');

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

/**
 * Whether the call around `at` already reads `zx.something`, which shows that a lazily loaded `zx` is set
 * there.
 */
function isReadBeside(binding: Binding, at: ts.Node): boolean {
  const isNeeded = (read: ts.Node): boolean =>
    ts.isPropertyAccessExpression(read.parent) && !read.parent.questionDotToken;
  const call = ts.findAncestor(at, ts.isCallExpression);
  return call !== undefined && binding.reads.some((read) => isNeeded(read) && isWithin(read, call));
}

/** Finds a name of the runtime in what a file already imports, and keeps track of what must be added. */
export class RuntimeNames {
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

  constructor(facts: Facts, mentions: OptionReads, source: ts.SourceFile) {
    this.#facts = facts;
    this.#source = source;
    const { flow } = facts;
    // Only what some name of the runtime is taken from is looked into, under its own name or another.
    const holdsModule = (values: () => Values): boolean =>
      flow.solver.attempt(STEPS, values)?.some(mayBeModule) ?? false;
    const isOfRuntime = (node: ts.Node): boolean =>
      RUNTIME_NAME.test(nameIn(node) ?? '') || mentions.links.has(node);
    const seen = new Set<Binding>();
    visit(source, (node) => {
      if (ts.isImportDeclaration(node) && !this.#mayGainValue(node)) return false;
      const isList = ts.isNamedImports(node) || ts.isObjectBindingPattern(node);
      if (isList && node.elements.some(isOfRuntime) && holdsModule(() => holdersOfList(flow, node)))
        this.lists.push(node);
      const holder = isAccess(node) ? node.expression : ts.isQualifiedName(node) ? node.left : undefined;
      const binding =
        holder && isOfRuntime(ts.isQualifiedName(node) ? node.parent : node) ? bindingOf(holder) : undefined;
      const { declaration } = binding ?? {};
      const isType =
        declaration &&
        (ts.isTypeOnlyImportDeclaration(declaration) ||
          !this.#mayGainValue(ts.findAncestor(declaration, ts.isImportDeclaration)));
      if (!binding || isType || seen.has(binding)) return true;
      seen.add(binding);
      if (holdsModule(() => this.#valuesOf(binding))) this.#namespaces.push(binding);
      return true;
    });
  }

  #valuesOf({ declaration }: Binding): Values {
    return this.#facts.flow.valuesOf((declaration as ts.NamedDeclaration).name ?? declaration);
  }

  /** How to spell `name` at `at` with what the file has, or by adding to one of its lists. */
  existing(name: string, at: ts.Node): string | undefined {
    const { flow } = this.#facts;
    const offering = this.lists.filter(
      (list) => covers(list, at) && allOffer(flow, holdersOfList(flow, list), name, list),
    );
    // A function with a `require` of its own may be run from its source, as an inline worker is.
    const local = offering.filter((list) => enclosingFunction(list));
    const lists = local.length > 0 ? local : offering;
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
        allOffer(flow, this.#valuesOf(binding), name, at),
    );
    if (namespace && elements.length === 0) return `${this.#use(namespace)}.${name}`;
    return this.#isImportedAnew(name) ? this.localName(name) : lists[0] && this.addTo(lists[0], name);
  }

  /** The local name of a type that the file imports from the runtime. */
  typeName(name: string, at: ts.Node): string | undefined {
    const { flow } = this.#facts;
    const declaration = Scopes.of(at).lookUp(name, at)?.declaration;
    if (!declaration || !ts.isImportSpecifier(declaration) || declaration.propertyName) return undefined;
    return allOffer(flow, holdersOfList(flow, declaration.parent), name, at)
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
    const names = remember(this.newImports, specifierFor(module, this.#source), () => new Map());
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
  #mayGainValue(statement: ts.ImportDeclaration | undefined): boolean {
    if (!statement) return true;
    if (statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword) return false;
    const { text } = statement.moduleSpecifier as ts.StringLiteral;
    return (
      !isElided(this.#facts, statement, partsOf(statement)) ||
      this.#facts.flow.codebase.resolve(text, statement).runtime !== undefined
    );
  }
}
