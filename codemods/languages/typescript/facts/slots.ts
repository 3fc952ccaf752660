// The variables and members that keep a stream or a flag, each with all that assigns it.
import { ts } from '../syntax/ts.js';

import { allOf, remember } from '../../../model/collections.js';
import { definitionsOf, ownerTrail, readsOf, sourcesOf, storesTo } from '../flow/accesses.js';
import { lineageOf, subclassesOf } from '../flow/calls.js';
import { constructAssigning } from '../flow/constructs.js';
import { exposureOfMember } from '../flow/exposure.js';
import { type Flow, type Member, memberOf } from '../flow/flow.js';
import { declarationsAt, readAtNode } from '../flow/lookups.js';
import { isInherited } from '../flow/members.js';
import { isNullish, isThing, isUnknown, type Thing, thing } from '../flow/values.js';
import { exposureOfVariable, isDerived, isReactive } from '../flow/variables.js';
import { COPY, isNode, type Place, type Store } from '../flow/wiring.js';
import { classOf, isPrototype, makerOfThis } from '../syntax/classes.js';
import {
  baseClassOf,
  contains,
  isAccess,
  isFunction,
  isOperation,
  isThis,
  isWithin,
  nameIn,
  returnedBy,
  rootDeclaration,
  runsAtOnce,
  statementsOf,
  thisOwner,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { type Binding, bindingOf, fixedInitializer, isFixed, isNamespaceVariable } from '../syntax/scopes.js';
import { codeCalledBy, surelyExtends } from './callees.js';
import { mayCall } from './interleaving.js';

const Kind = ts.SyntaxKind;
const MAX_CALLS = 3;

/**
 * What a slot belongs to: for a variable, one run of its block; for a member, an instance or an object
 * literal. A class counts as the literal of its static members.
 */
export interface Owner {
  readonly form: 'block' | 'instance' | 'literal';
  /** The block, the class or function, or the first of the literals. */
  readonly node: ts.Node;
  readonly things: readonly Thing[];
}

export interface Change {
  /** The target of an assignment, or a call that copies members. */
  readonly at: ts.Node;
  /** For a member, the expression that gives its owner there. */
  readonly base?: ts.Expression;
}

/** A variable or a member, such as `stream` or `this.append`. */
export interface Slot {
  readonly name: string;
  readonly owner: Owner;
  readonly binding?: Binding;
  /** The variable, parameter, fields or properties that give it its first value. */
  readonly declarations: readonly ts.Node[];
  readonly changes: readonly Change[];
  readonly reads: readonly ts.Node[];
  /** The places whose values go into it. */
  readonly inputs: readonly Place[];
  /** Where code out of view becomes able to assign it. */
  readonly openAt?: ts.Node;
}

/**
 * A read of a slot: `stream`, `file.stream`, a getter or a call that returns one of those, or a local that was
 * given one at `readAt`.
 */
export interface Reference {
  readonly slot: Slot;
  readonly base?: ts.Expression;
  readonly readAt: ts.Node;
}

/** What a local that is never assigned again was taken from: `const x = from`, or with `name`, `const { name: x } = from`. */
export function aliasOf(
  node: ts.Node,
): { from: ts.Expression; name?: string; declaration: ts.Node } | undefined {
  const binding = bindingOf(node);
  if (!binding || !isFixed(binding) || ts.isSourceFile(binding.scope)) return undefined;
  const { declaration } = binding;
  const given = fixedInitializer(binding);
  if (given) return { from: given, declaration };
  if (!ts.isBindingElement(declaration) || declaration.initializer || declaration.dotDotDotToken)
    return undefined;
  const { parent: pattern, propertyName, name } = declaration;
  const from =
    ts.isObjectBindingPattern(pattern) && ts.isVariableDeclaration(pattern.parent)
      ? pattern.parent.initializer
      : undefined;
  const key = propertyName ?? name;
  return from && ts.isIdentifier(key) ? { from, name: key.text, declaration } : undefined;
}

/** Whether two expressions give the same object, provided that nothing is assigned between them. */
export function isSameObject(first: ts.Expression, second: ts.Expression): boolean {
  const plain = (node: ts.Expression): ts.Expression => {
    const given = fixedInitializer(bindingOf(unwrap(node)));
    return unwrap(given && isThis(given) ? given : node);
  };
  const [a, b] = [plain(first), plain(second)];
  if (a === b) return true;
  if (a.kind === Kind.ThisKeyword) return b.kind === a.kind && thisOwner(a) === thisOwner(b);
  const isNeighbour = ts.findAncestor(a, ts.isStatement) === ts.findAncestor(b, ts.isStatement);
  if (ts.isPropertyAccessExpression(a) && ts.isPropertyAccessExpression(b))
    return isNeighbour && a.name.text === b.name.text && isSameObject(a.expression, b.expression);
  const binding = bindingOf(a);
  return (
    binding !== undefined && binding === bindingOf(b) && (isNeighbour || binding.assignments.length === 0)
  );
}

export class Slots {
  readonly #flow: Flow;
  readonly #owners = new Map<ts.Node, Owner[]>();
  readonly #slots = new Map<Owner | Binding, Map<string, Slot | undefined>>();

  constructor(flow: Flow) {
    this.#flow = flow;
  }

  referenceAt(expression: ts.Expression, depth = 0): Reference | undefined {
    const node = unwrap(expression);
    const alias = aliasOf(node);
    const from = alias && unwrap(alias.from);
    const access = alias?.name === undefined ? (from ?? node) : alias.declaration;
    const returned = depth < MAX_CALLS ? this.#returnedAt(access, depth + 1) : undefined;
    if (returned) return returned;
    const read = ts.isElementAccessExpression(access) ? undefined : readAtNode(this.#flow, access);
    const owner = read && typeof read.key === 'string' ? this.#ownerOf(read.holder, read.key) : undefined;
    const slot = owner ? this.member(owner, read?.key as string) : this.variable(node);
    const base = owner && (isAccess(access) ? access.expression : alias?.from);
    return slot && { slot, base, readAt: owner ? access : node };
  }

  /** Whether `base` can only be one of the objects that `owner` stands for. */
  isOwner({ form, node, things }: Owner, base: ts.Expression): boolean {
    const isOne = (value: Thing): boolean =>
      things.includes(value) ||
      (form === 'instance' && value.form === form && surelyExtends(this.#flow, value.node, node));
    return allOf(
      this.#flow.valuesOf(base).filter((value) => !isNullish(value)),
      (value) => isThing(value) && isOne(value),
    );
  }

  variable(name: ts.Node): Slot | undefined {
    const binding = bindingOf(name);
    return (
      binding &&
      remember(
        remember(this.#slots, binding, () => new Map()),
        '',
        () => this.#variable(binding),
      )
    );
  }

  member(owner: Owner, name: string): Slot | undefined {
    return remember(
      remember(this.#slots, owner, () => new Map()),
      name,
      () => this.#member(owner, name),
    );
  }

  /** The slot that `value` is put straight into. */
  receiving(value: ts.Node): Slot | undefined {
    const { parent } = wrapped(value);
    if (ts.isVariableDeclaration(parent)) return this.variable(parent.name);
    if (ts.isPropertyDeclaration(parent) && ts.isMemberName(parent.name))
      return this.member(this.#owner('instance', [thing('instance', parent.parent)]), parent.name.text);
    const target = isOperation(parent, Kind.EqualsToken) ? unwrap(parent.left) : undefined;
    if (!target || !ts.isPropertyAccessExpression(target)) return target && this.variable(target);
    const owner = this.#ownerOf(
      this.#flow.wiringOf(target).stores[0]?.holder ?? target.expression,
      target.name.text,
    );
    return owner && this.member(owner, target.name.text);
  }

  /** The slot whose present value a getter or a call such as `this.requireOpen()` gives. */
  #returnedAt(node: ts.Node, depth: number): Reference | undefined {
    const flow = this.#flow;
    const callee = ts.isCallExpression(node) ? unwrap(node.expression) : node;
    const base = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
    // A closure has the caller's variables only if it is called by its own name.
    const binding = callee === node ? undefined : bindingOf(callee);
    const named = binding && isFixed(binding) ? [fixedInitializer(binding) ?? binding.declaration] : [];
    const [code, other] = !base
      ? named
      : callee === node
        ? declarationsAt(flow, node).filter((at) => !ts.isSetAccessor(at))
        : [codeCalledBy(flow, node)];
    if (
      !code ||
      other ||
      !isFunction(code) ||
      !runsAtOnce(code) ||
      (callee === node) !== ts.isGetAccessor(code) ||
      contains(code, ts.isTryStatement)
    )
      return undefined;
    const slots = returnedBy(code).map((result) => {
      const value = result && unwrap(result);
      const isLazy = value && isOperation(value, Kind.QuestionQuestionEqualsToken, Kind.BarBarEqualsToken);
      const {
        slot,
        base: self,
        readAt,
      } = (value && this.referenceAt(isLazy ? value.left : value, depth)) ?? {};
      const isCallers = self
        ? base && isThis(self) && thisOwner(self) === code
        : slot && !base && !isWithin(slot.owner.node, code);
      const isPresent =
        isLazy ||
        readAt === value ||
        !mayCall(flow, [code.body as ts.Node], new Set(slot?.changes.map(({ at }) => at)));
      return isCallers && isPresent ? slot : undefined;
    });
    const [slot, ...others] = new Set(slots);
    return slot && others.length === 0 ? { slot, base, readAt: node } : undefined;
  }

  #owner(form: Owner['form'], things: readonly Thing[], node = things[0]?.node as ts.Node): Owner {
    const known = remember(this.#owners, node, () => []);
    const same = known.find(
      (each) => each.things.length === things.length && things.every((one) => each.things.includes(one)),
    );
    if (!same) known.push({ form, node, things });
    return same ?? (known.at(-1) as Owner);
  }

  #ownerOf(holder: Place, name: string): Owner | undefined {
    const flow = this.#flow;
    const values = flow.valuesOf(holder).filter((value) => !isNullish(value));
    const things = values.filter(isThing).sort((a, b) => a.node.pos - b.node.pos);
    if (things.length === 0 || things.length < values.length) return undefined;
    const isLoneClass = (each: Thing): boolean =>
      each.form === 'class' &&
      things.length === 1 &&
      !baseClassOf(each.node as ts.ClassLikeDeclaration) &&
      subclassesOf(flow, each).length === 0;
    if (things.every((each) => ts.isObjectLiteralExpression(each.node) || isLoneClass(each)))
      return this.#owner('literal', things);
    if (!things.every(({ form }) => form === 'instance')) return undefined;
    // The member belongs to the first class in the line that declares or assigns it.
    const homeOf = (instance: Thing): ts.Node => {
      const member = memberOf(instance, name);
      const makers = [
        ...definitionsOf(flow, member).map(({ at }) => classOf(at)),
        ...storesTo(flow, member).map(({ at }) => makerOfThis(at)),
      ];
      return lineageOf(flow, instance.node).findLast((each) => makers.includes(each)) ?? instance.node;
    };
    const [home, ...others] = new Set(things.map(homeOf));
    return home && others.length === 0 ? this.#owner('instance', [thing('instance', home)]) : undefined;
  }

  #variable(binding: Binding): Slot | undefined {
    const { name, declaration, scope, reads, assignments } = binding;
    const root = rootDeclaration(declaration);
    const block = isFunction(scope) ? scope.body : scope;
    const isDeclaredThere =
      ts.isParameter(root) ||
      (ts.isVariableDeclaration(root) &&
        ts.isVariableStatement(root.parent.parent) &&
        root.parent.parent.parent === block);
    if (
      !block ||
      !statementsOf(block) ||
      ts.isCaseClause(block) ||
      !isDeclaredThere ||
      binding.redeclarations.length > 0
    )
      return undefined;
    const targets = [(declaration as ts.NamedDeclaration).name as ts.Node, ...assignments];
    const mayBeAssigned =
      ts.isParameter(root) || isReactive(binding) || !(root.parent.flags & ts.NodeFlags.Constant);
    return {
      name,
      owner: this.#owner('block', [], block),
      binding,
      declarations: [declaration],
      changes: assignments.map((at) => ({ at })),
      reads,
      inputs: targets.flatMap(
        (target) => this.#flow.wiringOf(constructAssigning(target)).inputs.get(target) ?? [],
      ),
      openAt: isNamespaceVariable(binding)
        ? declaration
        : mayBeAssigned
          ? exposureOfVariable(binding)?.at
          : undefined,
    };
  }

  #member(owner: Owner, name: string): Slot | undefined {
    const flow = this.#flow;
    const members = owner.things.map((each) => memberOf(each, name));
    const given = (find: (flow: Flow, member: Member) => Store[]): Store[] => [
      ...new Set(
        members.flatMap((member) => find(flow, member).filter((store) => mayGive(flow, store, member))),
      ),
    ];
    const [definitions, stores] = [given(definitionsOf), given(storesTo)];
    if (definitions.some(({ at }) => ts.isFunctionLike(at))) return undefined;
    return {
      name,
      owner,
      declarations: definitions.map(({ at }) => at),
      changes: stores.map(({ at, holder }) => ({
        at,
        base: isAccess(at) ? at.expression : isNode(holder) ? (holder as ts.Expression) : undefined,
      })),
      reads: [...new Set(members.flatMap((member) => readsOf(flow, member).map(({ at }) => at)))],
      inputs: [...definitions, ...stores].map(({ value }) => value),
      openAt:
        members
          .map((member) => exposureOfMember(flow, member).assigned?.at ?? cloningOf(flow, member))
          .find(Boolean) ?? definitions.find(({ at }) => isDerived(at) || nameIn(at) === '__proto__')?.at,
    };
  }
}

/** Where another object gets both the owner's fields and its methods, as by `Object.create(this)`. */
function cloningOf(flow: Flow, member: Member): ts.Node | undefined {
  const isClone = ({ at, value }: Store): boolean =>
    ts.isCallExpression(at) &&
    /Object\.(?:create|setPrototypeOf)\(/.test(at.getText()) &&
    !(isNode(value) && isPrototype(value));
  return member.name.startsWith('#') ? undefined : ownerTrail(flow, member).copies.find(isClone)?.at;
}

/** Whether a store can change `member`. A copy does only if its source may have that name. */
export function mayGive(flow: Flow, { key, value, at }: Store, member: Member): boolean {
  if (key !== COPY) return true;
  const held = flow.valuesIn(member);
  const isOwn = (store: Store): boolean =>
    store.key !== COPY || !flow.valuesOf(store.value).every((each) => isUnknown(each) && isInherited(each));
  return flow
    .valuesOf(value)
    .some((source) =>
      isThing(source)
        ? sourcesOf(flow, memberOf(source, member.name)).some(isOwn)
        : source.kind === 'unknown' &&
          !isInherited(source) &&
          flow
            .load([source], member.name, at)
            .some((each) => held.includes(each) || held.some(({ kind }) => kind === 'unknown')),
    );
}

/**
 * What a declaration or a change puts in its slot: an expression or a parameter. It is `'nothing'` for `let
 * a;` and `delete a.b`, and undefined where it cannot be told, as for `a += 1`.
 */
export function valueGivenBy(node: ts.Node): ts.Node | undefined | 'nothing' {
  if (ts.isParameter(rootDeclaration(node))) return node;
  if (ts.isShorthandPropertyAssignment(node)) return node.name;
  if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node))
    return node.initializer ?? 'nothing';
  const { parent } = wrapped(node);
  if (ts.isDeleteExpression(parent)) return 'nothing';
  return isOperation(parent, Kind.EqualsToken, Kind.QuestionQuestionEqualsToken, Kind.BarBarEqualsToken)
    ? parent.right
    : undefined;
}
