import type { ts } from 'ts-morph';

import { closure } from '../../../model/collections.js';
import type { Sources } from '../sources.js';
import { FileAnalysis } from './file-analysis.js';
import { modelGlobals } from './globals.js';
import type { Cell } from './graph.js';
import { Linker } from './linker.js';
import { Handle } from './stream-values.js';
import { Streams } from './streams.js';
import { type Escape, INTRUDER, isUnknown, OUTSIDE, type Value } from './values.js';
import { World } from './world.js';

/**
 * Where values may flow in the parsed files: a points-to analysis that ignores the order of statements and keeps
 * one value for all that is made at one place. Whatever it does not model has escaped.
 *
 * Every answer is safe as it stands. One that an unparsed file could sharpen adds that file to `wantedFiles`.
 */
export class Flow {
  readonly sources: Sources;
  readonly world = new World();
  readonly streams = new Streams(this.world);
  readonly wantedFiles = this.world.heap.neededFiles;

  constructor(sources: Sources) {
    this.sources = sources;
    this.world.graph.widen = (value) => this.#letGo(value);
    const linker = new Linker(this.world, this.streams, sources);
    const globals = modelGlobals(this.world);
    for (const file of [...sources.parsed.keys()].sort()) {
      new FileAnalysis(this.world, linker, globals, sources.parsed.get(file) as ts.SourceFile).run();
    }
    this.world.graph.solve();
  }

  valuesIn(cell: Cell | undefined): readonly Value[] {
    if (cell?.holdsUnparsed) for (const value of cell.values) this.#want(value);
    return cell?.values ?? [];
  }

  valuesOf(node: ts.Node): readonly Value[] {
    return this.valuesIn(this.world.expressions.get(node));
  }

  calleesAt(node: ts.Node): readonly Value[] {
    const callees = [...(this.world.calls.calleesAt.get(node) ?? [])];
    for (const callee of callees) this.#want(callee);
    return callees;
  }

  /** How an object, some code, a stream site or a mention of the option first got out of view. */
  escapeOf(thing: object): Escape | undefined {
    const escapes = this.world.heap.escapes.of(thing);
    for (const { to } of escapes) this.#want(to);
    return (
      escapes.find(({ to }) => to === OUTSIDE) ?? escapes.find(({ to }) => to === INTRUDER) ?? escapes[0]
    );
  }

  /** The cells by which something unknown may have come to `cell`. Two that share one may hold the same object. */
  unknownSourcesOf(cell: Cell): Set<Cell> {
    return closure([cell], ({ inputs }) => inputs.filter(({ values }) => values.some(isUnknown)));
  }

  #letGo(value: Value): boolean {
    const at = value instanceof Handle ? value.site.node : value.kind === 'instance' ? value.node : undefined;
    if (at) this.world.heap.escapes.value(value, at);
    return at !== undefined;
  }

  #want(value: Value): void {
    if (isUnknown(value)) for (const file of value.unparsed ?? []) this.wantedFiles.add(file);
  }
}
