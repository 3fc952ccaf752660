import { ts } from 'ts-morph';

import { allOf, closure, remember } from '../../../model/collections.js';

import { mayInterleave } from '../facts/interleaving.js';
import { classOfThis, type Slot } from '../facts/slots.js';
import type { Flow } from '../flow/flow.js';
import type { Point } from '../rewrite/statements.js';
import {
  baseClassOf,
  childHolding,
  constructorOf,
  contains,
  defersCode,
  enclosingFunction,
  fieldOfThis,
  isFunction,
  isStatic,
  runsAtOnce,
  statementsOf,
  wrapped,
} from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';

const isSuperCall = (node: ts.Node): boolean =>
  ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;

/**
 * The code that sets an owner up, as steps that run once and in order: a class's field initializers and then its
 * constructor, or the statements of a block.
 */
export class Setup {
  static readonly #known = new WeakMap<Flow, Map<ts.Node, Setup>>();

  static of(flow: Flow, owner: ts.Node): Setup {
    return remember(
      remember(Setup.#known, flow, () => new Map()),
      owner,
      () => new Setup(flow, owner),
    );
  }
  readonly steps: readonly ts.Node[];
  readonly #flow: Flow;
  readonly #superStep: number;
  readonly #lastField: number;
  readonly #owner: ts.Node;
  readonly #body: ts.Node | undefined;
  readonly #indexes: ReadonlyMap<ts.Node, number>;

  private constructor(flow: Flow, owner: ts.Node) {
    this.#flow = flow;
    this.#owner = owner;
    this.#body = ts.isClassLike(owner) ? constructorOf(owner)?.body : owner;
    const fields = ts.isClassLike(owner)
      ? owner.members.filter((member) => ts.isPropertyDeclaration(member) && !isStatic(member))
      : [];
    this.steps = [...fields, ...((this.#body && statementsOf(this.#body)) ?? [])];
    this.#indexes = new Map(this.steps.map((step, index) => [step, index]));
    this.#superStep = ts.isClassLike(owner)
      ? this.steps.findIndex((step) => contains(step, isSuperCall))
      : -1;
    this.#lastField = fields.length - 1;
  }

  /** The step that runs `node` itself, rather than in a function that it defines. A parameter is step -1. */
  stepOf(node: ts.Node): number | undefined {
    if (ts.isParameter(node)) return -1;
    const holder = ts.findAncestor(node, (ancestor) => this.#indexes.has(ancestor) || defersCode(ancestor));
    return holder && !defersCode(holder) ? this.#indexes.get(holder) : undefined;
  }

  /** The steps' calls of the method that holds `node`, if nothing else calls it and it does no more than use fields. */
  callsRunning(node: ts.Node): ts.Node[] | undefined {
    const flow = this.#flow;
    const method = enclosingFunction(node);
    const code = method && flow.world.code.get(method);
    if (!code || !ts.isMethodDeclaration(method) || method.parent !== this.#owner) return undefined;
    if (
      !runsAtOnce(method) ||
      flow.escapeOf(code) ||
      contains(method, (inner) => this.#leaksThis(inner, method))
    )
      return undefined;
    const calls = [...new Set(code.calls.map((call) => call.node))];
    const isOwnStep = (call: ts.Node): boolean =>
      ts.isCallExpression(call) &&
      fieldOfThis(call.expression) !== undefined &&
      this.stepOf(call) !== undefined &&
      flow.calleesAt(call).length === 1;
    return allOf(calls, isOwnStep) ? calls : undefined;
  }

  /** Where a statement goes that is to run once step `index` has. */
  pointAfter(index: number): Point | undefined {
    const step = this.steps[Math.max(index, this.#superStep)];
    if (step && ts.isStatement(step)) return { after: step };
    if (this.#body) return ts.isBlock(this.#body) ? { startOf: this.#body } : undefined;
    const lastField = this.steps[this.#lastField];
    return lastField && !baseClassOf(this.#owner as ts.ClassLikeDeclaration)
      ? { constructorAfter: lastField }
      : undefined;
  }

  /** The last step that has run when the statement at `pointAfter(index)` runs. */
  stepBefore(index: number): number {
    return Math.max(index, this.#superStep, this.#lastField);
  }

  /**
   * The first step after which code other than the steps may be holding the owner, and so may run one of
   * `sensitive`. Up to there, all that happens to the owner's slots is written in the steps, or in the methods that
   * `harmlessCalls` call.
   */
  firstLeak(
    sensitive: readonly ts.Node[],
    slots: readonly Slot[],
    harmlessCalls: readonly ts.Node[] = [],
  ): number {
    const index = ts.isClassLike(this.#owner)
      ? this.#firstLeakOfThis(sensitive, slots, harmlessCalls)
      : this.#firstLeakOfClosure(sensitive);
    return index < 0 ? this.steps.length : index;
  }

  /** Whether `node` lets `this` be used other than for a plain field by the code of `runner` itself. */
  #leaksThis(node: ts.Node, runner: ts.Node | undefined): boolean {
    if (node.kind === ts.SyntaxKind.SuperKeyword) return !isSuperCall(node.parent);
    if (node.kind !== ts.SyntaxKind.ThisKeyword || classOfThis(node) !== this.#owner) return false;
    if (runner ? enclosingFunction(node) !== runner : this.stepOf(node) === undefined) return true;
    const access = wrapped(node).parent;
    const { loadsAt, storesAt } = this.#flow.world.heap;
    const properties = [...(loadsAt.get(access) ?? []), ...(storesAt.get(access) ?? [])];
    const user = wrapped(access).parent;
    const isCalled =
      (ts.isCallExpression(user) && user.expression === wrapped(access)) ||
      ts.isTaggedTemplateExpression(user);
    return (
      fieldOfThis(access) === undefined ||
      isCalled ||
      properties.some(({ accessors }) => accessors.length > 0)
    );
  }

  #firstLeakOfThis(
    sensitive: readonly ts.Node[],
    slots: readonly Slot[],
    harmlessCalls: readonly ts.Node[],
  ): number {
    const flow = this.#flow;
    // An arrow field only stores a way back to the owner; calling it is the leak.
    const isStoredArrow = (step: ts.Node): boolean =>
      ts.isPropertyDeclaration(step) && step.initializer !== undefined && isFunction(step.initializer);
    const harmless = new Set(harmlessCalls.map((call) => call.getFirstToken()));
    const leaks = (node: ts.Node): boolean =>
      ts.isReturnStatement(node)
        ? this.stepOf(node) !== undefined
        : !harmless.has(node) && this.#leaksThis(node, undefined);
    // A base constructor runs before all steps, when only a private name is safe from its calls.
    const isDerived = baseClassOf(this.#owner as ts.ClassLikeDeclaration) !== undefined;
    const superCalls = this.steps.filter((step) => contains(step, isSuperCall));
    const isPrivate = slots.every(({ text }) => text.includes('#'));
    const inMethods = new Set(sensitive.filter((node) => this.stepOf(node) === undefined));
    if (isDerived && !isPrivate && (superCalls.length === 0 || mayInterleave(flow, superCalls, inMethods)))
      return 0;
    return this.steps.findIndex((step) => !isStoredArrow(step) && contains(step, leaks));
  }

  #firstLeakOfClosure(sensitive: readonly ts.Node[]): number {
    const stepHolding = (node: ts.Node): ts.Node[] => [childHolding(this.#owner, node) ?? this.#owner];
    const captured = sensitive.filter((node) => this.stepOf(node) === undefined).flatMap(stepHolding);
    // A function declaration does nothing where it stands: it leaks wherever its name is used.
    const leaking = closure(captured, (step) =>
      ts.isFunctionDeclaration(step) && step.name
        ? (bindingOf(step.name)?.reads ?? []).flatMap(stepHolding)
        : [],
    );
    if (leaking.has(this.#owner)) return 0;
    const running = [...leaking].filter(
      (step) => !ts.isFunctionDeclaration(step) && !ts.isExportDeclaration(step),
    );
    return running.reduce((first, step) => Math.min(first, this.#indexes.get(step) ?? 0), this.steps.length);
  }
}
