import { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { Edit } from '../../../model/plan.js';
import type { Facts } from '../facts/facts.js';
import { listsThatCouldOffer } from '../facts/runtime-exports.js';
import { hasUnseenUser } from '../facts/unseen-users.js';
import { holdersOfList } from '../flow/lookups.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { PACKAGE } from '../names.js';
import { fileOf } from '../syntax/parse.js';
import type { OptionReads } from '../uses/option-reads.js';
import type { Restrictions } from './restrictions.js';
import { withoutLabels } from './comments.js';
import { RuntimeNames } from './runtime-names.js';
import { frameAt, insertion, nodeOf, type Point, statementAt } from './statements.js';

/** An edit that lapses if `anchor` is removed. Insertions at one offset go in the order of their `rank`. */
export interface AnchoredEdit extends Edit {
  readonly anchor: ts.Node;
  readonly rank: number;
}

/** The changes to one file, before they are laid out as text. */
export interface FileDraft {
  readonly source: ts.SourceFile;
  readonly edits: AnchoredEdit[];
  /** Declarations, statements and list elements that go altogether. */
  readonly removed: Set<ts.Node>;
  readonly runtimeNames: RuntimeNames;
  /** Functions to add at the end, by name. */
  readonly helpers: Map<string, string[]>;
}

const depthOf = (node: ts.Node): number => (ts.isSourceFile(node) ? 1 : 1 + depthOf(node.parent));
/** Greater than the depth of any node. */
const DEEPEST = 10_000;

/** The changes decided so far, and which parts of the original program they leave in place. */
export class Draft {
  readonly facts: Facts;
  readonly mentions: OptionReads;
  readonly restrictions: Restrictions;
  readonly files = new Map<ts.SourceFile, FileDraft>();
  /** Nodes that went since the clean-up last looked. */
  readonly justDropped: ts.Node[] = [];
  /** Options that are to become the boolean argument of the helper. */
  readonly booleans: ts.Expression[] = [];
  /** Files in which a signature or the shape of an object changed. */
  readonly reshapedFiles = new Set<string>();
  /** Pairs of files whose edits are only right together. */
  readonly links: [string, string][] = [];
  readonly #fates = new Map<ts.Node, 'dropped' | 'kept'>();
  readonly #guards = new Map<ts.Node, boolean>();
  readonly #grown = new Set<ts.Node>();
  readonly #done = new Set<object>();

  constructor(facts: Facts, mentions: OptionReads, restrictions: Restrictions) {
    this.mentions = mentions;
    this.facts = facts;
    this.restrictions = restrictions;
  }

  fileAt(node: ts.Node): FileDraft {
    const source = node.getSourceFile();
    return remember(this.files, source, () => ({
      source,
      edits: [],
      removed: new Set(),
      runtimeNames: new RuntimeNames(this.facts, this.mentions, source),
      helpers: new Map(),
    }));
  }

  /** True only at the first call with `key`, which lets several writes share one edit. */
  isFirstTime(key: object): boolean {
    return this.#done.size < this.#done.add(key).size;
  }

  mayEdit(nodes: readonly ts.Node[]): boolean {
    return nodes.every((node) => this.facts.isEditable(fileOf(node)));
  }

  mayReshape(nodes: readonly ts.Node[]): boolean {
    const { flow } = this.facts;
    const mustStay = (node: ts.Node): boolean =>
      this.restrictions.keepsShape.has(fileOf(node)) ||
      flow.codebase.resolver.hasDeclarationFile(fileOf(node)) ||
      hasUnseenUser(flow, ts.isParameter(node) ? node.parent : node);
    return this.mayEdit(nodes) && !nodes.some(mustStay);
  }

  noteReshaped(nodes: readonly ts.Node[]): void {
    for (const node of nodes) this.reshapedFiles.add(fileOf(node));
    this.link(nodes);
  }

  link(nodes: readonly ts.Node[]): void {
    const [first, ...others] = new Set(nodes.map(fileOf));
    for (const other of others) this.links.push([first ?? other, other]);
  }

  edit(anchor: ts.Node, edit: Edit, rank = 0): void {
    this.fileAt(anchor).edits.push({ ...edit, anchor, rank });
  }

  /** Where wraps nest, an outer one opens first and closes last. */
  wrap(node: ts.Node, prefix: string, suffix: string, extraDepth = 0): void {
    const depth = depthOf(node) + extraDepth;
    const start = node.getStart();
    const wouldJoin = /^[\w$]{2}/.test(node.getSourceFile().text.charAt(start - 1) + prefix);
    if (prefix) this.edit(node, insertion(start, wouldJoin ? ` ${prefix}` : prefix), depth);
    if (suffix) this.edit(node, insertion(node.end, suffix), -DEEPEST - depth);
  }

  replace(node: ts.Node, text: string): void {
    this.edit(node, { start: node.getStart(), end: node.end, text });
    this.drop(node);
  }

  passZero(options: ts.Node): void {
    this.replace(options, '0');
    for (const edit of withoutLabels(options)) this.edit(options, edit);
  }

  remove(node: ts.Node): void {
    this.fileAt(node).removed.add(node);
    this.drop(node);
  }

  /** Whether a statement has been inserted directly in `node`, a block or an `if` without braces. */
  gainsStatement(node: ts.Node): boolean {
    return this.#grown.has(node);
  }

  insertStatement(point: Point, statement: string): void {
    const block = 'startOf' in point ? point.startOf : nodeOf(point).parent;
    this.#grown.add(block);
    const frame = frameAt(point);
    if (frame && this.isFirstTime(nodeOf(point))) {
      for (const edit of frame.opening) this.edit(block, edit, -2);
      this.edit(block, frame.closing);
    }
    for (const edit of statementAt(point, statement)) this.edit(block, edit, -1);
  }

  /** Records that `node` is no longer evaluated, so that what only it used can go. */
  drop(node: ts.Node): void {
    // A node is queued only once, so that the clean-up ends.
    if (this.#fates.get(node) !== 'dropped') this.justDropped.push(node);
    this.#fates.set(node, 'dropped');
  }

  /** Records that `node` lives on, in place or as a copy, though something around it is dropped. */
  keep(node: ts.Node): void {
    this.#fates.set(node, 'kept');
  }

  /** Records whether the test of an `if` around a write stays where it is, whatever a copy of it leaves out. */
  setGuardStays(test: ts.Node, stays: boolean): void {
    if (this.#guards.get(test) !== false) this.#guards.set(test, stays);
  }

  isKept(node: ts.Node): boolean {
    return this.#fates.get(node) === 'kept';
  }

  isGone(node: ts.Node): boolean {
    if (this.#guards.size > 0 && ts.findAncestor(node, (each) => this.#guards.get(each) === true))
      return false;
    const decided = ts.findAncestor(node, (ancestor) => this.#fates.has(ancestor));
    return decided !== undefined && this.#fates.get(decided) === 'dropped';
  }

  /** How to spell one of the runtime's names at `at`, importing it if need be. */
  runtimeName(name: string, at: ts.Node, module: RuntimeModule): string {
    const { runtimeNames } = this.fileAt(at);
    return (
      runtimeNames.existing(name, at) ?? this.#throughBarrel(name, at) ?? runtimeNames.imported(name, module)
    );
  }

  /** A workspace package that gets the runtime from another may be unable to import it itself. */
  #throughBarrel(name: string, at: ts.Node): string | undefined {
    const { flow } = this.facts;
    const { packages } = flow.codebase;
    if (packages.dependsOn(fileOf(at), PACKAGE)) return undefined;
    const { runtimeNames } = this.fileAt(at);
    for (const list of runtimeNames.lists.filter(ts.isNamedImports)) {
      const [module, ...others] = holdersOfList(flow, list);
      const barrel = (
        module && others.length === 0 ? listsThatCouldOffer(flow, module, name, list) : []
      ).find(
        (exports) => this.mayEdit([exports]) && packages.of(fileOf(exports)) !== packages.of(fileOf(at)),
      );
      if (!barrel) continue;
      this.fileAt(barrel).runtimeNames.addTo(barrel, name);
      this.link([at, barrel]);
      return runtimeNames.addTo(list, name);
    }
    return undefined;
  }
}
