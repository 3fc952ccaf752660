import { posix } from 'node:path';

import { ts } from 'ts-morph';

import { addTo, allOf, remember } from '../../collections.js';
import type { Flow } from '../flow/flow.js';
import { RuntimeNamespace } from '../flow/runtime-exports.js';
import type { Value } from '../flow/values.js';
import { isRelative, type RuntimeModule } from '../modules/resolver.js';
import { ENTRY_SPECIFIERS } from '../names.js';
import { contains, isWithin, visit } from '../syntax/nodes.js';
import { parseFile } from '../syntax/parse.js';
import { type Binding, bindingOf, isFixed, Scopes } from '../syntax/scopes.js';

export const HELPER = 'writevAppending';

type NameList = ts.NamedImports | ts.ObjectBindingPattern;

const offered = new WeakMap<RuntimeModule, Map<string, boolean>>();

/** Whether `module` exports one of the names that came with append mode. */
export function moduleOffers(flow: Flow, module: RuntimeModule, name: string): boolean {
  if (!module.isUsersOwn) return module.entry !== 'legacy';
  return remember(
    remember(offered, module, () => new Map()),
    name,
    () => {
      const source =
        module.file === undefined ? undefined : parseFile(flow.sources.reach.project, module.file).source;
      if (source && contains(source, (node) => ts.isIdentifier(node) && node.text === name)) return true;
      if (source && /export \* from ['"]zircon-stream(?:\/transition)?['"]/.test(source.text)) return true;
      // Naming a module promises the names of the syscalls; the helper is this package's own addition.
      return name !== HELPER && (!source || /export \*|module\.exports|export =/.test(source.text));
    },
  );
}

/** The specifier by which `source` can import what `module` has, or would have after change 1. */
export function specifierOf(module: RuntimeModule, source: ts.SourceFile): string {
  if (!module.isUsersOwn) return module.entry === 'legacy' ? ENTRY_SPECIFIERS.transition : module.specifier;
  if (!isRelative(module.specifier) || module.file === undefined) return module.specifier;
  const path = posix
    .relative(posix.dirname(source.fileName), `/${module.file}`)
    .replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
  return isRelative(path) ? path : `./${path}`;
}

/** Finds a name of the runtime in what a file already imports, and keeps track of what must be added. */
export class Suppliers {
  /** Names to add to an existing list, as they are to be written there. */
  readonly additions = new Map<NameList, string[]>();
  /** Names to import anew, by specifier. */
  readonly newImports = new Map<string, Map<string, string>>();
  /** Bindings that new code refers to. */
  readonly usedBindings = new Set<Binding>();
  readonly #flow: Flow;
  readonly #source: ts.SourceFile;
  readonly #lists: NameList[] = [];
  readonly #namespaces: Binding[] = [];
  readonly #localNames = new Map<string, string>();

  constructor(flow: Flow, source: ts.SourceFile) {
    this.#flow = flow;
    this.#source = source;
    visit(source, (node) => {
      const isTypeOnly = ts.isImportClause(node) && node.phaseModifier === ts.SyntaxKind.TypeKeyword;
      if (isTypeOnly || (ts.isImportEqualsDeclaration(node) && node.isTypeOnly)) return false;
      if (
        ts.isNamedImports(node) ||
        (ts.isObjectBindingPattern(node) && ts.isVariableDeclaration(node.parent))
      ) {
        if (node.elements.length > 0 && this.#isModule(flow.world.nameLists.get(node)?.values ?? []))
          this.#lists.push(node);
      }
      const mayBeNamespace =
        ts.isNamespaceImport(node) || ts.isImportEqualsDeclaration(node) || ts.isVariableDeclaration(node);
      const binding = mayBeNamespace ? bindingOf(node.name) : undefined;
      const isModule =
        binding &&
        flow.world
          .cellOf(binding)
          .values.some(
            (value) =>
              value instanceof RuntimeNamespace || (value.kind === 'instance' && value.role === 'module'),
          );
      if (binding && isModule && isFixed(binding)) this.#namespaces.push(binding);
      return true;
    });
  }

  /** How to spell `name` at `at` with what the file has, or by adding to one of its lists. */
  existing(name: string, at: ts.Node): string | undefined {
    const { world } = this.#flow;
    const scopes = Scopes.of(at);
    const isVisible = (binding: Binding | undefined): binding is Binding =>
      binding !== undefined &&
      scopes.lookUp(binding.name, at) === binding &&
      (binding.declaration.end <= at.pos ||
        ts.findAncestor(binding.declaration, ts.isImportDeclaration) !== undefined);
    const lists = this.#lists.filter(
      (list) => this.offers(world.nameLists.get(list)?.values ?? [], name) && this.#covers(list, at),
    );
    for (const element of lists.flatMap(
      (list): readonly (ts.ImportSpecifier | ts.BindingElement)[] => list.elements,
    )) {
      const binding = bindingOf(element.name);
      const isValue = !(ts.isImportSpecifier(element) && element.isTypeOnly);
      if (
        (element.propertyName ?? element.name).getText() !== name ||
        !isValue ||
        !isVisible(binding) ||
        !isFixed(binding)
      )
        continue;
      this.usedBindings.add(binding);
      return binding.name;
    }
    const namespace = this.#namespaces.find(
      (binding) => isVisible(binding) && this.offers(world.cellOf(binding).values, name),
    );
    const [list] = lists;
    if (
      namespace &&
      (!list || list.elements.every((element) => ts.isImportSpecifier(element) && element.isTypeOnly))
    ) {
      this.usedBindings.add(namespace);
      return `${namespace.name}.${name}`;
    }
    if (!list) return undefined;
    const local = this.localName(name);
    const written =
      local === name ? name : ts.isNamedImports(list) ? `${name} as ${local}` : `${name}: ${local}`;
    if (!this.additions.get(list)?.includes(written)) addTo(this.additions, list, written);
    return local;
  }

  /** Imports `name` in a statement of its own. */
  imported(name: string, module: RuntimeModule): string {
    const local = this.localName(name);
    const names = remember(this.newImports, specifierOf(module, this.#source), () => new Map());
    if (![...this.newImports.values()].some((other) => other.has(name))) names.set(name, local);
    return local;
  }

  /** `name`, or the nearest to it that means nothing in the file yet. */
  localName(name: string): string {
    return remember(this.#localNames, name, () => {
      const { names } = Scopes.of(this.#source);
      let candidate = name;
      for (let count = 2; names.has(candidate); count++)
        candidate = `${name}${name === name.toUpperCase() ? '_' : ''}${count}`;
      return candidate;
    });
  }

  /** Whether every one of `modules` passes on the runtime's `name`. */
  offers(modules: readonly Value[], name: string, seen = new Set<Value>()): boolean {
    // A CommonJS module that replaces its exports leaves the first, empty object behind.
    const isAbandoned = (value: Value): boolean =>
      modules.length > 1 &&
      value.kind === 'instance' &&
      ts.isSourceFile(value.node) &&
      !value.hasParents &&
      [...value.properties.values()].every(({ stores }) => stores.length === 0);
    return allOf(
      modules.filter((value) => !isAbandoned(value)),
      (value) => {
        if (value instanceof RuntimeNamespace) return moduleOffers(this.#flow, value.module, name);
        if (value.kind !== 'instance' || seen.has(value)) return false;
        seen.add(value);
        const [own] = value.properties.get(name)?.stores ?? [];
        if (!own) return value.parents.values.some((parent) => this.offers([parent], name, seen));
        const isPassedOn =
          ts.isExportSpecifier(own) && !own.propertyName && !own.isTypeOnly && !own.parent.parent.isTypeOnly;
        return (
          isPassedOn && this.offers(this.#flow.world.nameLists.get(own.parent)?.values ?? [], name, seen)
        );
      },
    );
  }

  #isModule(values: readonly Value[]): boolean {
    return values.some(
      (value) =>
        value instanceof RuntimeNamespace ||
        (value.kind === 'instance' && (value.role === 'module' || value.hasParents)),
    );
  }

  /** Whether a name added to `list` would be in scope, and set, at `at`. */
  #covers(list: NameList, at: ts.Node): boolean {
    if (ts.isNamedImports(list)) return true;
    const statement = list.parent.parent.parent;
    const hasRest = list.elements.some(({ dotDotDotToken }) => dotDotDotToken);
    return (
      !hasRest &&
      ts.isVariableStatement(statement) &&
      statement.end <= at.pos &&
      isWithin(at, statement.parent)
    );
  }
}
