import { ts } from 'ts-morph';

import { OPTION } from '../names.js';
import {
  choiceAround,
  defersCode,
  enclosingFunction,
  hasModifier,
  isFunction,
  statementChanging,
  statementsOf,
  visit,
} from '../syntax/nodes.js';
import { type Binding, isNamespaceVariable, Scopes } from '../syntax/scopes.js';
import { analyseStatement } from './statements.js';
import { evaluateExpression } from './expressions.js';
import type { Cell } from './graph.js';
import type { Linker, ModuleRecord } from './linker.js';
import { OptionName } from './option.js';
import { analyseTypeQuery } from './type-queries.js';
import { type Instance, OUTSIDE, type Value } from './values.js';
import type { World } from './world.js';

/** What `this` and `super` mean in a class member. */
export interface MemberContext {
  readonly self: Cell;
  readonly superMembers: Cell;
}

export interface ClassContext {
  /** Holds the `#private` members of all instances, where no escape reaches them. */
  readonly privates: Instance;
  readonly bases: Cell;
}

const isLink = (declaration: ts.Node): boolean =>
  ts.isImportSpecifier(declaration) ||
  ts.isBindingElement(declaration) ||
  ts.isImportEqualsDeclaration(declaration) ||
  ts.isImportClause(declaration);

/** The statement `if (x === undefined) x = …`, or its like, in which `target` is assigned. */
function defaultingOf(target: ts.Identifier): ts.IfStatement | undefined {
  const statement = statementChanging(target);
  const choice = statement && choiceAround(statement);
  if (!choice || choice.elseStatement) return undefined;
  const tests = ['!@', '@===undefined', '@==undefined', '@==null', "typeof@==='undefined'"];
  const test = choice.expression.getText().replace(/\s/g, '').replaceAll('"', "'");
  return tests.some((each) => each.split('@').join(target.text) === test) ? choice : undefined;
}

/** Whether every change to the variable is a statement of the block that declares it, and so runs in order. */
function isStraightLine({ scope, declaration, redeclarations, assignments }: Binding): boolean {
  const block = isFunction(scope) ? scope.body : scope;
  const isDeclaredThere =
    ts.isParameter(declaration) ||
    (ts.isVariableDeclaration(declaration) && declaration.parent.parent.parent === scope);
  return (
    assignments.length > 0 &&
    redeclarations.length === 0 &&
    isDeclaredThere &&
    block !== undefined &&
    statementsOf(block) !== undefined &&
    assignments.every((target) => (defaultingOf(target) ?? statementChanging(target))?.parent === block)
  );
}

/** Turns one file into constraints. It holds the variables; the other modules here walk the syntax. */
export class FileAnalysis {
  readonly world: World;
  readonly linker: Linker;
  readonly source: ts.SourceFile;
  readonly record: ModuleRecord;
  readonly scopes: Scopes;
  readonly members = new Map<ts.Node, MemberContext>();
  readonly classes = new Map<ts.Node, ClassContext>();
  /** The object that takes the exports of the file or of a TypeScript namespace. */
  readonly namespaces = new Map<ts.Node, Instance>();
  readonly #globals: ReadonlyMap<string, Value>;
  readonly #fileGlobals: ReadonlyMap<string, Value>;
  /** The last value given to each straight-line variable, at the point that the walk has reached. */
  readonly #latest = new Map<Binding, Cell | undefined>();

  constructor(world: World, linker: Linker, globals: ReadonlyMap<string, Value>, source: ts.SourceFile) {
    this.world = world;
    this.linker = linker;
    this.source = source;
    this.record = linker.recordOf(source);
    this.scopes = Scopes.of(source);
    this.namespaces.set(source, this.record.namespace);
    this.#globals = globals;
    this.#fileGlobals = new Map<string, Value>([
      ['require', linker.requireIn(source)],
      ['module', this.record.module],
      ['exports', this.record.namespace],
      [OPTION, OptionName.UNRESOLVED],
    ]);
  }

  run(): void {
    this.analyse(this.source);
    if (this.source.text.includes('typeof')) visit(this.source, (node) => analyseTypeQuery(this, node));
    this.linker.exposeToUnseenImporters(this.source);
  }

  analyse(node: ts.Node): void {
    analyseStatement(this, node);
  }

  evaluate(node: ts.Expression): Cell {
    const cell = evaluateExpression(this, node);
    this.world.expressions.set(node, cell);
    return cell;
  }

  /** Evaluates an expression whose value is looked at, and goes no further. */
  observe(node: ts.Expression): Cell {
    const cell = this.evaluate(node);
    this.world.operators.observe({ node, cell });
    return cell;
  }

  escape(node: ts.Expression): void {
    this.world.heap.escapes.cell(this.evaluate(node), node);
  }

  /** The value of a name as it is, which may still be the option's name. */
  lookUp(identifier: ts.Identifier): Cell {
    const binding = this.scopes.bindingOf(identifier);
    if (!binding) {
      return this.world.graph.cell(
        this.#fileGlobals.get(identifier.text) ?? this.#globals.get(identifier.text) ?? OUTSIDE,
      );
    }
    const latest = this.#latest.get(binding);
    const runsInOrder =
      latest &&
      ts.findAncestor(identifier, (node) => node === binding.scope || defersCode(node)) === binding.scope;
    return runsInOrder ? latest : this.world.cellOf(binding);
  }

  read(identifier: ts.Identifier, at: ts.Node = identifier): Cell {
    const binding = this.scopes.bindingOf(identifier);
    const cell = this.lookUp(identifier);
    return (binding ? isLink(binding.declaration) : identifier.text === OPTION)
      ? this.mention(cell, at)
      : cell;
  }

  /** Turns the option's name into its value, remembering `node` as where that came from. */
  mention(cell: Cell, node: ts.Node): Cell {
    const { graph, optionMentions } = this.world;
    return graph.map(cell, (value) => {
      if (!(value instanceof OptionName)) return value;
      optionMentions.set(node, cell);
      return graph.constant(1, node);
    });
  }

  write(identifier: ts.Identifier, value: Cell): void {
    const { graph, heap } = this.world;
    const binding = this.scopes.bindingOf(identifier);
    if (!binding && identifier.text === 'exports') return this.#reassignExports(value, identifier);
    if (!binding) return heap.escapes.cell(value, identifier);
    graph.flow(value, this.world.cellOf(binding));
    const earlier = this.#latest.get(binding);
    if (!this.#latest.has(binding)) this.#latest.set(binding, this.#runsInOrder(binding) ? value : undefined);
    else if (earlier)
      this.#latest.set(
        binding,
        defaultingOf(identifier) ? graph.union(graph.withoutUndefined(earlier), value) : value,
      );
  }

  /** Gives a declared name its value, and exports it if `statement` says so. */
  declare(name: ts.Identifier | undefined, value: Cell, statement: ts.Node): void {
    if (name) this.write(name, value);
    const namespace = this.namespaces.get(statement.parent);
    if (!namespace || !hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return;
    const { graph, heap, exportedBindings } = this.world;
    const binding = name && this.scopes.bindingOf(name);
    const exportedAs = name && !hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ? name.text : 'default';
    heap.define(
      namespace,
      exportedAs,
      binding ? this.world.cellOf(binding) : value,
      name?.parent ?? statement,
    );
    if (binding) exportedBindings.set(binding, heap.property(namespace, exportedAs));
    if (!binding || !isNamespaceVariable(binding)) return;
    namespace.isReadOnly = false;
    this.world.exposedBindings.add(binding);
    graph.flow(heap.load(graph.cell(namespace), exportedAs, statement), this.world.cellOf(binding));
  }

  /** `eval` and `with` can read and change every variable that they can see. */
  exposeScope(at: ts.Node): void {
    const { graph, heap, exposedBindings, code } = this.world;
    for (const binding of this.scopes.visibleAt(at)) {
      exposedBindings.add(binding);
      heap.escapes.cell(this.world.cellOf(binding), at);
      if (!isLink(binding.declaration)) graph.add(this.world.cellOf(binding), OUTSIDE);
    }
    for (let node = enclosingFunction(at); node; node = enclosingFunction(node)) {
      for (const cell of [code.get(node)?.self, code.get(node)?.allArguments])
        if (cell) heap.escapes.cell(cell, at);
    }
    for (const [owner, { privates }] of this.classes)
      if (owner.pos <= at.pos && at.end <= owner.end) heap.escapes.value(privates, at);
  }

  #runsInOrder(binding: Binding): boolean {
    const hasHiddenAssignments =
      isNamespaceVariable(binding) || ['eval', 'arguments'].some((name) => this.scopes.names.has(name));
    return !hasHiddenAssignments && isStraightLine(binding);
  }

  /** After `exports = module.exports = …`, stores to `exports` go to an object that is not followed. */
  #reassignExports(value: Cell, at: ts.Node): void {
    const { heap } = this.world;
    heap.escapes.cell(value, at);
    heap.escapes.value(this.record.namespace, at);
  }
}
