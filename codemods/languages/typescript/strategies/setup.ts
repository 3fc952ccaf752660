import { ts } from '../syntax/ts.js';

import { allOf, closure, memoized, once, remember } from '../../../model/collections.js';
import { bindsOwnMethod, codeCalledBy } from '../facts/callees.js';
import { mayInterleave } from '../facts/interleaving.js';
import { basesOf, callersOf, lineageOf } from '../flow/calls.js';
import type { Flow } from '../flow/flow.js';
import { accessorsAt } from '../flow/lookups.js';
import type { Point } from '../rewrite/statements.js';
import { declaredMembers, isDecorated, isSuperCall, makerOfThis } from '../syntax/classes.js';
import {
  baseClassOf,
  callOf,
  childHolding,
  constructorOf,
  contains,
  defersCode,
  enclosingFunction,
  evaluatedIn,
  fieldOfThis,
  isFunction,
  isOnlyAssigned,
  isStatic,
  isWithin,
  runsAtOnce,
  statementsOf,
  thisOwner,
  wrapped,
} from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { bindingOf } from '../syntax/scopes.js';

const MAX_CALLS = 3;
const RERUN_STEPS = 3_000;

/** An arrow field only stores a way back to the owner; calling it is the leak. */
const isStoredArrow = (step: ts.Node): boolean =>
  ts.isPropertyDeclaration(step) && step.initializer !== undefined && isFunction(step.initializer);

/**
 * The code that sets an owner up, as steps that run once and in order: a class's field initializers and then its
 * constructor, the body of a constructor function, or the statements of a block.
 */
export class Setup {
  static readonly #known = memoized<Flow, Map<ts.Node, Setup>>(() => new Map());

  static of(flow: Flow, owner: ts.Node): Setup {
    return remember(Setup.#known(flow), owner, () => new Setup(flow, owner));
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
    this.#body = ts.isClassLike(owner) ? constructorOf(owner)?.body : isFunction(owner) ? owner.body : owner;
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

  /**
   * The step that runs `node` itself, rather than in a function that it defines. A parameter, and all that a base
   * class sets up, are step -1. A parameter that is a field comes after the other fields.
   */
  stepOf(node: ts.Node): number | undefined {
    const owner = this.#owner;
    const parameter = ts.findAncestor(node, (each) => ts.isParameter(each) || (defersCode(each) && 'quit'));
    if (parameter && (parameter.parent as ts.FunctionLikeDeclaration).body === this.#body)
      return ts.isClassLike(owner) && this.#lastField >= 0 ? this.#lastField + 0.5 : -1;
    const holder = ts.findAncestor(node, (ancestor) => this.#indexes.has(ancestor) || defersCode(ancestor));
    const isSetUpByBase =
      holder &&
      holder !== owner &&
      holder.parent !== owner &&
      ts.isClassLike(owner) &&
      (ts.isClassLike(holder) || ts.isConstructorDeclaration(holder)) &&
      lineageOf(this.#flow, owner).includes(ts.isClassLike(holder) ? holder : holder.parent);
    return isSetUpByBase ? -1 : holder && !defersCode(holder) ? this.#indexes.get(holder) : undefined;
  }

  /** The owner's own calls of the function that holds `node`, if nothing else calls it and it does no more than use fields. */
  callsRunning(node: ts.Node, sensitive: readonly ts.Node[]): ts.Node[] | undefined {
    const flow = this.#flow;
    const code = enclosingFunction(node);
    if (!code || !runsAtOnce(code)) return undefined;
    const { calls, escape } = callersOf(flow, code);
    if (escape || !this.#onlyUsesFields(code, sensitive)) return undefined;
    const isOwnCall = (call: ts.Node): boolean =>
      ts.isCallExpression(call) &&
      (this.#body === this.#owner
        ? bindingOf(call.expression)?.declaration === code
        : fieldOfThis(call.expression) !== undefined) &&
      codeCalledBy(flow, call) === code;
    const nodes = [...new Set(calls.map(({ at }) => at))];
    return allOf(nodes, isOwnCall) ? nodes : undefined;
  }

  /** The steps' calls of the owner's methods, such as `this.#checkHeader()`, that can lead to none of `sensitive`. */
  quietCalls(sensitive: readonly ts.Node[]): ts.Node[] {
    return this.steps.flatMap(evaluatedIn).filter((node) => this.#isQuietCall(node, sensitive));
  }

  #isQuietCall(call: ts.Node | undefined, sensitive: readonly ts.Node[], depth = 0): boolean {
    const isOwn = call && ts.isCallExpression(call) && fieldOfThis(call.expression) !== undefined;
    const code = isOwn && depth < MAX_CALLS ? codeCalledBy(this.#flow, call) : undefined;
    if (!code || sensitive.some((node) => isWithin(node, code))) return false;
    return this.#onlyUsesFields(code, sensitive, depth + 1);
  }

  #onlyUsesFields(code: ts.Node, sensitive: readonly ts.Node[], depth = 0): boolean {
    const isQuiet = (self: ts.Node): boolean => this.#isQuietCall(callOf(self.parent), sensitive, depth);
    return !contains(code, (node) => this.#leaksThis(node, code) && !isQuiet(node));
  }

  /** Where a statement goes that is to run once step `index` has. */
  pointAfter(index: number): Point | undefined {
    const step = this.steps[Math.max(Math.floor(index), this.#superStep)];
    if (step && ts.isStatement(step)) return { after: step };
    if (this.#body) return ts.isBlock(this.#body) ? { startOf: this.#body } : undefined;
    const lastField = this.steps[this.#lastField];
    // An injector reads the parameters of the constructor that a decorated class inherits.
    return lastField && !(isDecorated(this.#owner) && baseClassOf(this.#owner as ts.ClassLikeDeclaration))
      ? { constructorAfter: lastField }
      : undefined;
  }

  /** The last step that has run when the statement at `pointAfter(index)` runs. */
  stepBefore(index: number): number {
    return Math.max(index, this.#superStep, this.#lastField);
  }

  /** Whether the constructor of a base class, which comes before all steps, may run any of `nodes`. */
  mayRunInBase(nodes: readonly ts.Node[]): boolean {
    if (nodes.length === 0) return false;
    const flow = this.#flow;
    const isForeign = lineageOf(flow, this.#owner)
      .flatMap((each) => basesOf(flow, each))
      .some((base) => base.kind === 'unknown' && base.from !== 'platform');
    const mayBeHook = (node: ts.Node): boolean => {
      const method = enclosingFunction(node);
      return method !== undefined && callersOf(flow, method).escape?.to === 'package';
    };
    return (isForeign && nodes.some(mayBeHook)) || mayInterleave(flow, this.#leaksInBases(), new Set(nodes));
  }

  /**
   * The first step after which code other than the steps may be holding the owner, and so may run one of
   * `sensitive`. Up to there, all that happens to the owner's slots is written in the steps, or in the methods that
   * `harmlessCalls` call.
   */
  firstLeak(sensitive: readonly ts.Node[], harmlessCalls: readonly ts.Node[] = []): number {
    if (this.#body === this.#owner) return this.#firstLeakOfClosure(sensitive);
    if (this.#leaksInBases().length > 0) return -1;
    const [first] = this.#leakingSteps(harmlessCalls);
    return first ? (this.#indexes.get(first) ?? 0) : this.steps.length + 1;
  }

  /** Where a constructor function is run on an instance that exists, as by `File.call(this)` in a `reset` method. */
  rerun(): ts.Node | undefined {
    const isMethod = (code: ts.Node): boolean =>
      ts.isFunctionExpression(code) && /^[\w$.]+(?::|\.prototype\.)/.test(code.parent.getText());
    const isInMaker = (call: ts.Node): boolean =>
      makerOfThis(call) !== undefined && !isMethod(thisOwner(call));
    const [flow, owner] = [this.#flow, this.#owner];
    if (!isFunction(owner)) return undefined;
    const followed = (): ts.Node[] =>
      callersOf(flow, owner).calls.flatMap(({ at, form, self }) => (form !== 'written' && self ? at : []));
    // A constructor that travels far is looked for in its own file, where its methods are.
    const named = (): ts.Node[] =>
      ['call', 'apply']
        .flatMap((word) => occurrencesIn(owner.getSourceFile(), word))
        .filter(({ parent }) =>
          [owner.name?.getText(), 'this.constructor'].includes(parent.getChildAt(0).getText()),
        )
        .map(({ parent }) => parent.parent);
    return (flow.solver.attempt(RERUN_STEPS, followed) ?? named()).find((call) => !isInMaker(call));
  }

  /** Whether a step runs `node` before any other code can hold the instance, and before `rival` can run. */
  precedes(node: ts.Node, rival?: ts.Node): boolean {
    // A function that a step defines may be called at once.
    const around = ts.findAncestor(rival, (each) => this.stepOf(each) !== undefined);
    return (
      (this.stepOf(node) ?? Infinity) <
        Math.min(this.firstLeak([]), (around && this.stepOf(around)) ?? Infinity) &&
      !this.mayRunInBase(rival ? [rival] : []) &&
      !this.rerun()
    );
  }

  /** Whether `step` hands the owner out, or calls one of its methods. */
  leaks(step: ts.Node): boolean {
    return this.#leakingSteps([], [step]).length > 0;
  }

  /** Whether `node` lets `this` be used other than for a plain field by the code of `runner` itself. */
  #leaksThis(node: ts.Node, runner: ts.Node | undefined): boolean {
    if (node.kind === ts.SyntaxKind.SuperKeyword) return !isSuperCall(node.parent);
    if (
      node.kind !== ts.SyntaxKind.ThisKeyword ||
      makerOfThis(node) !== (runner ? makerOfThis(runner.getLastToken() ?? runner) : this.#owner)
    )
      return false;
    if (runner ? enclosingFunction(node) !== runner : this.stepOf(node) === undefined) return true;
    const access = wrapped(node).parent;
    if (bindsOwnMethod(node) || access.getText().startsWith('this instanceof ')) return false;
    const name = fieldOfThis(access);
    return (
      name === undefined ||
      callOf(access) !== undefined ||
      (!isOnlyAssigned(access) && this.#carriesOwner(name)) ||
      accessorsAt(this.#flow, access).length > 0
    );
  }

  /** Whether the member is an arrow field or a bound method. Any other way to capture `this` is a leak in itself. */
  #carriesOwner(name: string): boolean {
    return lineageOf(this.#flow, this.#owner).some(
      (maker) =>
        (ts.isClassLike(maker) && declaredMembers(maker).get(name)?.some(isStoredArrow)) ||
        maker.getText().includes(`this.${name}.bind(this)`),
    );
  }

  readonly #leaksInBases = once((): ts.Node[] => {
    const bases = lineageOf(this.#flow, this.#owner).slice(1);
    return bases.flatMap((base) => Setup.of(this.#flow, base).#leakingSteps());
  });

  #leakingSteps(harmlessCalls: readonly ts.Node[] = [], steps = this.steps): ts.Node[] {
    const harmless = new Set(harmlessCalls.map((call) => call.getFirstToken()));
    // After `return done(error)` the caller still gets the instance.
    const leaks = (node: ts.Node): boolean =>
      ts.isReturnStatement(node)
        ? this.stepOf(node) !== undefined && !(node.expression && ts.isNewExpression(node.expression))
        : !harmless.has(node) && this.#leaksThis(node, undefined);
    return steps.filter((step) => !isStoredArrow(step) && contains(step, leaks));
  }

  #firstLeakOfClosure(sensitive: readonly ts.Node[]): number {
    const stepHolding = (node: ts.Node): ts.Node[] =>
      node.getSourceFile() === this.#owner.getSourceFile()
        ? [childHolding(this.#owner, node) ?? this.#owner]
        : [];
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

  /**
   * Whether a module's steps after `from`, up to `to`, may run any of `nodes`, as they can through a cycle of
   * imports.
   */
  isCalledEarly(from: number, to: number, nodes: readonly ts.Node[]): boolean {
    if (!ts.isSourceFile(this.#owner)) return false;
    const deferred = nodes.filter((node) => this.stepOf(node) === undefined);
    return mayInterleave(this.#flow, this.steps.slice(from + 1, to + 1), new Set(deferred));
  }
}
