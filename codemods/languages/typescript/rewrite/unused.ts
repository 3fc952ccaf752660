import { ts } from 'ts-morph';

import { closure } from '../../../model/collections.js';
import { OptionName } from '../flow/option.js';
import { numberOf, originOf, type Property, type Value } from '../flow/values.js';
import { isAccess, isAssignment, isWithin, statementChanging, unwrap, visit } from '../syntax/nodes.js';
import { type Binding, bindingOf, Scopes } from '../syntax/scopes.js';
import { obstacleOfMention } from '../uses.js';
import type { Draft } from './draft.js';
import { argumentsFor, retag, untag } from './parameters.js';

function isEmptiedConstructor(draft: Draft, node: ts.Node): boolean {
  if (!ts.isConstructorDeclaration(node) || !node.body || node.modifiers || /\/[/*]/.test(node.getText()))
    return false;
  const gainsStatement = draft.fileAt(node).edits.some(({ anchor }) => anchor === node.body);
  return !gainsStatement && [...node.parameters, ...node.body.statements].every((part) => draft.isGone(part));
}

/** Removes the declarations that lost their last use, and then those that only they used. */
export class Unused {
  readonly #draft: Draft;
  readonly #bindings = new Set<Binding>();
  readonly #properties = new Set<Property>();
  readonly #silenced = new Set<Binding>();

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** Looks at whatever `node` gives its value to, in case nothing has ever used that. */
  consider(node: ts.Node): void {
    const { heap } = this.#draft.facts.flow.world;
    const { name } = node as ts.NamedDeclaration;
    const binding = name && bindingOf(name);
    if (binding?.declaration === node) this.#bindings.add(binding);
    for (const property of heap.storesAt.get(node) ?? [])
      if (property.owner.role === 'module') this.#properties.add(property);
  }

  sweep(): void {
    const draft = this.#draft;
    const { heap } = draft.facts.flow.world;
    do {
      for (const dropped of draft.justDropped.splice(0)) {
        visit(dropped, (node) => {
          const binding = bindingOf(node);
          if (binding) this.#bindings.add(binding);
          for (const property of heap.loadsAt.get(node) ?? []) this.#properties.add(property);
        });
      }
      const properties = [...this.#properties];
      this.#properties.clear();
      for (const property of properties) this.#sweepProperty(property);
      const bindings = [...this.#bindings];
      this.#bindings.clear();
      for (const binding of bindings) this.#sweepBinding(binding);
    } while (draft.justDropped.length > 0);
  }

  #isUnread(property: Property): boolean {
    const { flow } = this.#draft.facts;
    const isRead = [...property.loads].some((load) => !this.#draft.isGone(load));
    return !isRead && !property.owner.isEnumerated && !flow.escapeOf(property.owner);
  }

  /** The statement that makes an assignment, if nothing else happens in it. */
  #idleAssignment(target: ts.Node): ts.Statement | undefined {
    const { purity } = this.#draft.facts;
    const statement = statementChanging(target);
    const change = statement && unwrap(statement.expression);
    const isPlace =
      !isAccess(target) ||
      /^(?:this|exports|module\.exports)$/.test(target.expression.getText()) ||
      purity.of(target);
    return change && isAssignment(change) && isPlace && purity.of(change.right) ? statement : undefined;
  }

  #sweepProperty(property: Property): void {
    const draft = this.#draft;
    const { flow, purity } = draft.facts;
    const { storesAt } = flow.world.heap;
    const returnsOption = (value: Value): boolean =>
      value.kind === 'instance' && (value.code?.result.values.some(originOf) ?? false);
    const carriesOption = property.cell.values.some(
      (value) => value instanceof OptionName || originOf(value) || returnsOption(value),
    );
    const isOwnExport =
      property.owner.role === 'module' && property.cell.values.every(({ kind }) => kind !== 'modelled');
    if (!carriesOption && !isOwnExport) return;
    const group = [
      ...closure([property], ({ stores }) => stores.flatMap((store) => storesAt.get(store) ?? [])),
    ];
    const stores = [...new Set(group.flatMap((each) => each.stores))].filter((store) => !draft.isGone(store));
    if (stores.length === 0 || !group.every((each) => this.#isUnread(each))) return;

    const removals = stores.map((store): ts.Node | undefined => {
      if (isAccess(store)) return this.#idleAssignment(store);
      if (ts.isExportSpecifier(store)) return obstacleOfMention(flow, store) ? undefined : store;
      if (ts.isEnumMember(store)) {
        const next = store.parent.members[store.parent.members.indexOf(store) + 1];
        const isNamed = (bindingOf(store.name)?.reads.length ?? 0) > 0;
        const isMappedBack = [...property.owner.properties.keys()].some((name) => /^\d/.test(name));
        return !isNamed && !isMappedBack && (!next || next.initializer) && purity.of(store)
          ? store
          : undefined;
      }
      const isMember =
        ts.isPropertyAssignment(store) ||
        ts.isShorthandPropertyAssignment(store) ||
        ts.isPropertyDeclaration(store) ||
        ts.isMethodDeclaration(store) ||
        ts.isGetAccessor(store);
      if (isMember || ts.isExportAssignment(store)) return purity.of(store) ? store : undefined;
      this.consider(store);
      return undefined;
    });
    if (!removals.every((node) => node !== undefined)) return;
    const isExport = ts.isSourceFile(property.owner.node);
    if (!(isExport ? draft.mayEdit(removals) : draft.mayReshape(removals))) return;
    draft.noteReshaped(removals);
    draft.link([...removals, ...group.flatMap(({ loads }) => [...loads])]);
    for (const node of removals) this.#removeStatementOrPart(node);
  }

  #sweepBinding(binding: Binding): void {
    const draft = this.#draft;
    const { flow } = draft.facts;
    const { declaration } = binding;
    if (draft.isGone(declaration) || binding.redeclarations.length > 0 || !draft.mayEdit([declaration]))
      return;
    if (
      flow.world.exposedBindings.has(binding) ||
      draft.files.get(declaration.getSourceFile())?.suppliers.usedBindings.has(binding)
    )
      return;
    const isUse = (read: ts.Node): boolean =>
      !draft.isGone(read) &&
      !isWithin(read, declaration) &&
      !binding.assignments.some((target) => isWithin(read, statementChanging(target) ?? target));
    const exported = flow.world.exportedBindings.get(binding);
    if (binding.reads.some(isUse) || (exported && !this.#isUnread(exported))) return;

    const assignments = binding.assignments
      .filter((target) => !draft.isGone(target))
      .map((target) => this.#idleAssignment(target));
    if (!assignments.every((statement) => statement !== undefined)) return;
    if (ts.isParameter(declaration))
      return assignments.length === 0 ? this.#sweepParameter(binding, declaration) : undefined;
    if (!this.#removeDeclaration(declaration)) return;
    if (exported) draft.noteReshaped([declaration]);
    draft.link([declaration, ...(exported?.loads ?? [])]);
    for (const statement of assignments) this.#removeStatementOrPart(statement);
  }

  #removeDeclaration(declaration: ts.Node): boolean {
    const draft = this.#draft;
    const { flow, purity } = draft.facts;
    if (obstacleOfMention(flow, declaration)) return false;
    if (ts.isBindingElement(declaration)) return this.#removeElement(declaration);
    if (ts.isImportClause(declaration)) {
      // The clause holds the other names too, so only its default one goes.
      draft.fileAt(declaration).removed.add(declaration.name ?? declaration);
      draft.drop(declaration.namedBindings ? (declaration.name ?? declaration) : declaration);
      return true;
    }
    const isImport = ts.isImportSpecifier(declaration) || ts.isNamespaceImport(declaration);
    const reference = ts.isImportEqualsDeclaration(declaration) ? declaration.moduleReference : undefined;
    const isIdleAlias =
      reference && (!ts.isExternalModuleReference(reference) || purity.ofModule(reference.expression));
    if (ts.isVariableDeclaration(declaration)) return this.#removeVariable(declaration);
    const isIdle = ts.isStatement(declaration) && purity.of(declaration);
    if (isImport || isIdleAlias || isIdle) draft.remove(declaration);
    return isImport || isIdleAlias === true || isIdle;
  }

  /** An initializer that has an effect stays, as a statement of its own. */
  #removeVariable(declaration: ts.VariableDeclaration): boolean {
    const draft = this.#draft;
    const { initializer, parent: list } = declaration;
    const statement = list.parent;
    if (!ts.isVariableDeclarationList(list) || list.flags & ts.NodeFlags.Using) return false;
    const hasNeighbour = list.declarations.some((other) => other !== declaration && !draft.isGone(other));
    if (!ts.isVariableStatement(statement) && !hasNeighbour) return false;
    if (!initializer || draft.facts.purity.of(initializer)) {
      draft.remove(declaration);
      return true;
    }
    if (list.declarations.length > 1 || !/^(?:await\b|[\w$]+(?:\.[\w$]+)*\()/.test(initializer.getText()))
      return false;
    draft.edit(statement, { start: statement.getStart(), end: initializer.getStart(), text: '' });
    draft.drop(declaration);
    draft.keep(initializer);
    return true;
  }

  #removeElement(element: ts.BindingElement): boolean {
    const draft = this.#draft;
    const { parent: pattern } = element;
    const isPlain =
      ts.isObjectBindingPattern(pattern) && !pattern.elements.some(({ dotDotDotToken }) => dotDotDotToken);
    const runsGetter = draft.facts.flow.world.heap.loadsAt
      .get(element)
      ?.some(({ accessors }) => accessors.length > 0);
    const isComputed = element.propertyName && ts.isComputedPropertyName(element.propertyName);
    if (!isPlain || runsGetter || isComputed || !draft.facts.purity.of(element.initializer)) return false;
    draft.remove(element);
    const gainsName = draft.fileAt(pattern).suppliers.additions.has(pattern);
    const isEmptied = !gainsName && pattern.elements.every((each) => draft.isGone(each));
    if (isEmptied && ts.isVariableDeclaration(pattern.parent) && this.#removeVariable(pattern.parent)) {
      for (const each of pattern.elements) draft.fileAt(each).removed.delete(each);
    }
    return true;
  }

  #sweepParameter(binding: Binding, parameter: ts.ParameterDeclaration): void {
    const draft = this.#draft;
    const { flow, purity } = draft.facts;
    const fields = flow.world.heap.storesAt.get(parameter) ?? [];
    const wasRead = binding.reads.length > 0 || fields.some(({ loads }) => loads.size > 0);
    if (
      !wasRead ||
      this.#silenced.has(binding) ||
      !fields.every((field) => this.#isUnread(field) && field.stores.every((store) => store === parameter))
    )
      return;
    const isOptions = flow
      .valuesIn(flow.world.cellOf(binding))
      .every((value) => numberOf(value) !== undefined);
    const given = isOptions ? argumentsFor(flow, parameter) : undefined;
    const nodes = [parameter, ...(given ?? [])];
    const isParenthesized = parameter.parent
      .getChildren()
      .some(({ kind }) => kind === ts.SyntaxKind.OpenParenToken);
    if (
      given &&
      isParenthesized &&
      [parameter.initializer, ...given].every((node) => purity.of(node)) &&
      draft.mayReshape(nodes)
    ) {
      draft.noteReshaped(nodes);
      for (const node of nodes) draft.remove(node);
      untag(draft, parameter);
      if (isEmptiedConstructor(draft, parameter.parent)) draft.remove(parameter.parent);
    } else if (
      fields.length === 0 &&
      !binding.name.startsWith('_') &&
      !Scopes.of(parameter).names.has(`_${binding.name}`)
    ) {
      this.#silenced.add(binding);
      draft.wrap(parameter.name, '_', '');
      retag(draft, parameter, `_${binding.name}`, false);
    }
  }

  /** An `if` that is left with nothing to do goes with its last statement. */
  #removeStatementOrPart(node: ts.Node): void {
    const draft = this.#draft;
    draft.remove(node);
    const branch = ts.isBlock(node.parent) ? node.parent : node;
    const choice = branch.parent;
    if (!ts.isIfStatement(choice) || !draft.facts.purity.of(choice.expression)) return;
    const isEmpty = (part: ts.Statement | undefined): boolean =>
      !part ||
      draft.isGone(part) ||
      (ts.isBlock(part) && part.statements.every((statement) => draft.isGone(statement)));
    if (isEmpty(choice.thenStatement) && isEmpty(choice.elseStatement)) this.#removeStatementOrPart(choice);
  }
}
