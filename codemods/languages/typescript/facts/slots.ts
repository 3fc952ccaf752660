import { ts } from 'ts-morph';

import { allOf, remember } from '../../../model/collections.js';
import type { Flow } from '../flow/flow.js';
import { hasHiddenStores } from '../flow/values.js';
import {
  constructorOf,
  fieldOfThis,
  isAssignmentTarget,
  isFunction,
  isOperation,
  isStatic,
  rootDeclaration,
  statementsOf,
  thisOwner,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { type Binding, bindingOf } from '../syntax/scopes.js';

/** A variable, or a field reached through `this`, whose every change is in view. */
export interface Slot {
  /** How the owner's code spells it. */
  readonly text: string;
  /** The class whose instances, or the block whose runs, each have one of their own. */
  readonly owner: ts.Node;
  readonly binding?: Binding;
  readonly declaration?: ts.Node;
  readonly reads: readonly ts.Node[];
  /** Whether it can be read in ways that `reads` does not list. */
  readonly hasOtherReaders: boolean;
  /** The targets of assignments to it. */
  readonly changes: readonly ts.Node[];
}

/** The class of whose instances `this` is one at `node`. */
export function classOfThis(node: ts.Node): ts.ClassLikeDeclaration | undefined {
  const member = thisOwner(node);
  return ts.isClassElement(member) && !isStatic(member) && ts.isClassLike(member.parent)
    ? member.parent
    : undefined;
}

export class Slots {
  readonly #flow: Flow;
  readonly #variables = new Map<Binding, Slot | undefined>();
  readonly #fields = new Map<ts.Node, Map<string, Slot | undefined>>();

  constructor(flow: Flow) {
    this.#flow = flow;
  }

  /** The slot that an expression or a declaration's name stands for. There is one object for each slot. */
  of(node: ts.Node): Slot | undefined {
    const binding = bindingOf(node);
    if (binding) return remember(this.#variables, binding, () => this.#variable(binding));
    const isDeclared = ts.isPropertyDeclaration(node.parent) && node.parent.name === node;
    const name = isDeclared && ts.isMemberName(node) ? node.text : fieldOfThis(node);
    const owner = classOfThis(node);
    if (name === undefined || !owner) return undefined;
    const fields = remember(this.#fields, owner, () => new Map());
    return remember(fields, name, () => this.#field(owner, name, isDeclared ? node.parent : node));
  }

  /** The slot that `value` is put straight into. */
  receiving(value: ts.Node): Slot | undefined {
    const { parent } = wrapped(value);
    if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent)) return this.of(parent.name);
    return isOperation(parent, ts.SyntaxKind.EqualsToken) ? this.of(unwrap(parent.left)) : undefined;
  }

  #variable(binding: Binding): Slot | undefined {
    const { exposedBindings, exportedBindings } = this.#flow.world;
    const { name: text, declaration, scope, reads, assignments: changes } = binding;
    const root = rootDeclaration(declaration);
    const owner = isFunction(scope) ? scope.body : scope;
    const isDeclaredThere =
      ts.isParameter(root) || (ts.isVariableDeclaration(root) && root.parent.parent.parent === owner);
    if (!owner || !statementsOf(owner) || ts.isCaseClause(owner) || !isDeclaredThere) return undefined;
    if (binding.redeclarations.length > 0 || exposedBindings.has(binding)) return undefined;
    return {
      text,
      owner,
      binding,
      declaration: root,
      reads,
      changes,
      hasOtherReaders: exportedBindings.has(binding),
    };
  }

  #field(owner: ts.ClassLikeDeclaration, name: string, mention: ts.Node): Slot | undefined {
    const flow = this.#flow;
    const { heap, code } = flow.world;
    const instances = flow.valuesIn(code.get(constructorOf(owner) ?? owner)?.self);
    const mentioned = [...(heap.loadsAt.get(mention) ?? []), ...(heap.storesAt.get(mention) ?? [])];
    const isPrivate = name.startsWith('#');
    const holders = isPrivate ? mentioned.map((property) => property.owner) : instances;
    const properties = holders.flatMap((holder) =>
      holder.kind === 'instance' ? [heap.property(holder, name)] : [],
    );
    const isClosed = allOf(
      holders,
      (holder) => holder.kind === 'instance' && !flow.escapeOf(holder) && !hasHiddenStores(holder),
    );
    if (!isClosed || [...properties, ...mentioned].some(({ accessors }) => accessors.length > 0))
      return undefined;

    const stores = [...new Set(properties.flatMap((property) => property.stores))];
    const isDeclaration = (node: ts.Node): boolean =>
      (ts.isPropertyDeclaration(node) && node.parent === owner) ||
      (ts.isParameter(node) && node.parent.parent === owner);
    const changes = stores.filter((store) => !isDeclaration(store));
    const reads = [...new Set(properties.flatMap((property) => [...property.loads]))];
    const isOwn = (node: ts.Node): boolean => fieldOfThis(node) === name && classOfThis(node) === owner;
    // A method that is borrowed by another object would change or read that object's field.
    const isOnInstance = (node: ts.Node): boolean =>
      isPrivate ||
      !isOwn(node) ||
      flow
        .valuesOf((node as ts.PropertyAccessExpression).expression)
        .every((self) => instances.includes(self));
    if (stores.length === 0 || !changes.every(isOwn) || ![...changes, ...reads].every(isOnInstance))
      return undefined;
    return {
      text: `this.${name}`,
      owner,
      declaration: stores.find(isDeclaration),
      reads: reads.filter((read) => !isAssignmentTarget(read)),
      hasOtherReaders:
        !reads.every(isOwn) || (!isPrivate && properties.some((property) => property.owner.isEnumerated)),
      changes,
    };
  }
}

/** Each place that gives the slot a value: an expression, or a parameter. Undefined stands for any other way. */
export function sourcesOf({
  declaration,
  binding,
  changes,
}: Slot): (ts.Expression | ts.Declaration | undefined)[] {
  const assigned = changes.map((target) => {
    const { parent } = wrapped(target);
    return isOperation(parent, ts.SyntaxKind.EqualsToken) ? parent.right : undefined;
  });
  if (!declaration) return assigned;
  if (ts.isParameter(declaration))
    return [(binding?.declaration ?? declaration) as ts.Declaration, ...assigned];
  if (binding && binding.declaration !== declaration) return [undefined, ...assigned];
  const { initializer } = declaration as ts.VariableDeclaration | ts.PropertyDeclaration;
  return initializer ? [initializer, ...assigned] : assigned;
}
