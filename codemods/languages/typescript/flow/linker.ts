import { posix } from 'node:path';

import { ts } from 'ts-morph';

import { remember } from '../../../model/collections.js';
import { isRelative, type RuntimeModule } from '../modules/resolver.js';
import type { Sources } from '../sources.js';
import { hasModifier, isOperation, unwrap } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { Scopes } from '../syntax/scopes.js';
import { Cell } from './graph.js';
import { RuntimeNamespace } from './runtime-exports.js';
import type { Streams } from './streams.js';
import {
  callable,
  type Instance,
  type Modelled,
  OUTSIDE,
  PRIMITIVE,
  type Unknown,
  type Value,
  withMembers,
} from './values.js';
import type { World } from './world.js';

export interface ModuleRecord {
  readonly source: ts.SourceFile;
  /** The ES exports, or what `exports` holds at first. */
  readonly namespace: Instance;
  /** CommonJS's `module`. */
  readonly module: Instance;
  /** What an importer gets. */
  readonly exported: Cell;
  readonly hasEsExports: boolean;
}

function isEsExport(statement: ts.Statement): boolean {
  if (ts.isExportAssignment(statement)) return !statement.isExportEquals;
  return ts.isExportDeclaration(statement) || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
}

/** Whether the object that `exports` holds at first is of no use to anyone. */
function replacesExports(source: ts.SourceFile): boolean {
  const replaces = (statement: ts.Statement): boolean =>
    ts.isExpressionStatement(statement) &&
    isOperation(statement.expression, ts.SyntaxKind.EqualsToken) &&
    statement.expression.left.getText() === 'module.exports';
  return !Scopes.of(source).globals.has('exports') && source.statements.some(replaces);
}

/** The text that a computed module name surely starts with. */
function fixedPrefix(name: ts.Expression | undefined): string {
  const inner = name && unwrap(name);
  if (!inner) return '';
  if (ts.isTemplateExpression(inner)) return inner.head.text;
  if (isOperation(inner, ts.SyntaxKind.PlusToken)) return fixedPrefix(inner.left);
  return ts.isStringLiteralLike(inner) ? inner.text.replace(/[*{[(].*/, '') : '';
}

/** Joins imports to exports, and lets exports escape where not every importer is parsed. */
export class Linker {
  readonly #world: World;
  readonly #streams: Streams;
  readonly #sources: Sources;
  readonly #records = new Map<string, ModuleRecord>();
  readonly #runtimes = new Map<RuntimeModule, RuntimeNamespace>();
  readonly #unparsed = new Map<string, Unknown>();

  constructor(world: World, streams: Streams, sources: Sources) {
    this.#world = world;
    this.#streams = streams;
    this.#sources = sources;
  }

  recordOf(source: ts.SourceFile): ModuleRecord {
    return remember(this.#records, fileOf(source), () => {
      const { graph, heap } = this.#world;
      const [namespace, module] = [heap.create(source, 'module'), heap.create(source)];
      const commonJs = heap.property(module, 'exports');
      commonJs.presence = 'hiding';
      if (!replacesExports(source)) graph.add(commonJs.cell, namespace);
      graph.each(commonJs.cell, (value) => {
        // Patching another module's exports is as far out of bounds as patching an ES module's.
        if (value.kind === 'instance' && ts.isObjectLiteralExpression(value.node)) value.isReadOnly = true;
      });
      const hasEsExports = source.statements.some(isEsExport);
      return {
        source,
        namespace,
        module,
        hasEsExports,
        exported: hasEsExports ? graph.cell(namespace) : commonJs.cell,
      };
    });
  }

  /** What `import * as` or `require` gives. */
  importAll(specifier: string, at: ts.Node): Cell {
    return this.#import(specifier, at, (record) => record.exported);
  }

  importDefault(specifier: string, at: ts.Node): Cell {
    const { graph, heap } = this.#world;
    return this.#import(specifier, at, ({ exported, hasEsExports }) => {
      const named = heap.load(exported, 'default', at);
      return hasEsExports
        ? named
        : graph.union(
            exported,
            graph.filter(named, ({ kind }) => kind !== 'constant'),
          );
    });
  }

  /** What `import()` resolves to: CommonJS is seen both by name and as `default`. */
  importDynamically(names: Cell, call: ts.CallExpression): Cell {
    const { graph, heap } = this.#world;
    return this.#importComputed(names, call, call.arguments[0], (specifier) =>
      this.#import(specifier, call, ({ exported, hasEsExports }) => {
        if (hasEsExports) return exported;
        const namespace = heap.create(call, 'module');
        heap.inherit(namespace, exported);
        heap.define(namespace, 'default', exported, call);
        return graph.cell(namespace);
      }),
    );
  }

  /** The modules behind all of a file's `export *`, with the unparsed ones as a single unknown. */
  starExports(declarations: readonly ts.ExportDeclaration[]): Cell {
    const { graph } = this.#world;
    const all = declarations.map((node) =>
      this.importAll((node.moduleSpecifier as ts.StringLiteral).text, node),
    );
    const unparsed = declarations.flatMap((node) => {
      const resolution = this.#sources.resolve((node.moduleSpecifier as ts.StringLiteral).text, node);
      return resolution.kind === 'files'
        ? resolution.files.filter((file) => this.#sources.isPending(file))
        : [];
    });
    return graph.union(
      graph.cell(...(unparsed.length > 0 ? [{ kind: 'unknown' as const, unparsed }] : [])),
      ...all,
    );
  }

  requireIn(source: ts.SourceFile): Modelled {
    const { graph, calls } = this.#world;
    const members = withMembers({
      resolve: callable((call) => graph.add(call.result, PRIMITIVE)),
      main: OUTSIDE,
    });
    return {
      ...members,
      call: (call) => {
        const load = (specifier: string): Cell => this.importAll(specifier, source);
        graph.flow(
          this.#importComputed(calls.argument(call, 0), call.node, call.argumentNodes[0], load),
          call.result,
        );
      },
      escape: ({ at }) => this.exposePackage(source, at, undefined),
    };
  }

  /** Every module that a computed name could mean escapes. */
  exposePackage(importer: ts.SourceFile, at: ts.Node, name: ts.Expression | undefined): void {
    const { manifests } = this.#sources.reach.resolver;
    const owner = manifests.packageOf(fileOf(importer));
    const prefix = fixedPrefix(name);
    const under = isRelative(prefix) ? posix.join('/', posix.dirname(fileOf(importer)), prefix) : '';
    for (const [file, source] of this.#sources.parsed) {
      if (manifests.packageOf(file) !== owner || !`/${file}`.startsWith(under)) continue;
      this.#world.heap.escapes.cell(this.recordOf(source).exported, at);
    }
  }

  exposeToUnseenImporters(source: ts.SourceFile): void {
    const { escapes } = this.#world.heap;
    const { exported } = this.recordOf(source);
    const { isOpen, unparsed } = this.#sources.importersOf(fileOf(source));
    if (isOpen) escapes.cell(exported, source);
    if (unparsed.length > 0) escapes.cell(exported, source, { kind: 'unknown', unparsed });
  }

  #importComputed(
    names: Cell,
    at: ts.Node,
    name: ts.Expression | undefined,
    load: (specifier: string) => Cell,
  ): Cell {
    const { graph } = this.#world;
    const result = new Cell();
    graph.each(names, (value) => {
      if (value.kind === 'constant') return graph.flow(load(String(value.value)), result);
      this.exposePackage(at.getSourceFile(), at, name);
      graph.add(result, OUTSIDE);
    });
    return result;
  }

  #import(specifier: string, at: ts.Node, take: (record: ModuleRecord) => Cell): Cell {
    const { graph } = this.#world;
    const resolution = this.#sources.resolve(specifier, at);
    if (resolution.kind === 'runtime') {
      const { module } = resolution;
      return graph.cell(
        remember(this.#runtimes, module, () => new RuntimeNamespace(module, this.#world, this.#streams)),
      );
    }
    if (resolution.kind !== 'files')
      return graph.cell(/^(?:node:)?module$/.test(specifier) ? this.#nodeModule(at) : OUTSIDE);
    return graph.union(
      ...resolution.files.map((file) => {
        const source = this.#sources.parsed.get(file);
        if (source) return take(this.recordOf(source));
        if (!this.#sources.isPending(file)) return graph.cell(OUTSIDE);
        return graph.cell(remember(this.#unparsed, file, () => ({ kind: 'unknown', unparsed: [file] })));
      }),
    );
  }

  #nodeModule(at: ts.Node): Value {
    const require = this.requireIn(at.getSourceFile());
    return withMembers({ createRequire: callable((call) => this.#world.graph.add(call.result, require)) });
  }
}
