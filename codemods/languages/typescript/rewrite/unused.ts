import { ts } from '../syntax/ts.js';

import { closure } from '../../../model/collections.js';
import { definitionsOf, ownerTrail, readsOf, sourcesOf, withCopies } from '../flow/accesses.js';
import { resultOfCode } from '../flow/calls.js';
import { doubtfulImportsOf } from '../flow/doubtful-imports.js';
import { exposureOfMember } from '../flow/exposure.js';
import { type Member, memberOf } from '../flow/flow.js';
import { namesOf } from '../flow/keys.js';
import { accessorsAt, membersAt, membersGivenBy } from '../flow/lookups.js';
import { mayLend } from '../flow/members.js';
import { isOption } from '../flow/runtime.js';
import { isThing, numberOf, originOf, type Value } from '../flow/values.js';
import { exposureOfVariable } from '../flow/variables.js';
import { ANY, COPY, isNode } from '../flow/wiring.js';
import { isPrivate } from '../syntax/classes.js';
import {
  isAccess,
  isAssignment,
  isFunction,
  isWithin,
  statementChanging,
  statementsOf,
  unwrap,
  visit,
} from '../syntax/nodes.js';
import { type Binding, bindingOf, Scopes } from '../syntax/scopes.js';
import { obstacleOfMention } from '../uses/option-reads.js';
import type { Draft } from './draft.js';
import { argumentsFor, retag, untag } from './parameters.js';

function isEmptiedConstructor(draft: Draft, node: ts.Node): boolean {
  if (!ts.isConstructorDeclaration(node) || !node.body || node.modifiers || /\/[/*]/.test(node.getText()))
    return false;
  return (
    !draft.gainsStatement(node.body) &&
    [...node.parameters, ...node.body.statements].every((part) => draft.isGone(part))
  );
}

/** Removes the declarations that lost their last use, and then those that only they used. */
export class Unused {
  readonly #draft: Draft;
  readonly #bindings = new Set<Binding>();
  readonly #members = new Set<Member>();
  readonly #silenced = new Set<Binding>();

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** Looks at whatever `node` gives its value to, in case nothing has ever used that. */
  consider(node: ts.Node): void {
    const { name } = node as ts.NamedDeclaration;
    const binding = name && bindingOf(name);
    if (binding?.declaration === node) this.#bindings.add(binding);
    for (const member of membersGivenBy(this.#draft.facts.flow, node))
      if (member.owner.form === 'module') this.#members.add(member);
  }

  sweep(): void {
    const draft = this.#draft;
    const { flow } = draft.facts;
    do {
      for (const dropped of draft.justDropped.splice(0)) {
        visit(dropped, (node) => {
          const binding = bindingOf(node);
          if (binding) this.#bindings.add(binding);
          const isTarget = isAccess(node) && draft.isGone(node) && flow.wiringOf(node).reads.length === 0;
          // A field that chose between options is a flag, and stays. To trace its values would be wasted work.
          const isFlag = ts.isConditionalExpression(node.parent) && node.parent.condition === node;
          for (const member of isTarget ? [] : membersAt(flow, node))
            if (!isFlag || member.owner.form !== 'instance') this.#members.add(member);
        });
      }
      const members = [...this.#members];
      this.#members.clear();
      for (const member of members.flatMap((each) => this.#withSources(each))) this.#sweepMember(member);
      const bindings = [...this.#bindings];
      this.#bindings.clear();
      for (const binding of bindings) this.#sweepBinding(binding);
    } while (draft.justDropped.length > 0);
  }

  /** `member`, and the same export of each module that its owner passes on with `export *`. */
  #withSources(member: Member): Member[] {
    const { flow } = this.#draft.facts;
    const lenders = ({ owner, name }: Member): Member[] =>
      definitionsOf(flow, memberOf(owner, name))
        .filter(({ key, at }) => key === COPY && ts.isExportDeclaration(at) && mayLend(flow, at, name))
        .flatMap(({ value }) =>
          flow
            .valuesOf(value)
            .filter(isThing)
            .map((source) => memberOf(source, name)),
        );
    return member.owner.form === 'module' ? [...closure([member], lenders)] : [member];
  }

  #readsOf(member: Member): ts.Node[] {
    const { flow } = this.#draft.facts;
    const doubtful =
      member.owner.form === 'module'
        ? doubtfulImportsOf(flow, member.name).map((each) => (isNode(each) ? each : each.at))
        : [];
    return [
      ...withCopies(flow, member).flatMap((each) => readsOf(flow, each).map(({ at }) => at)),
      ...doubtful,
    ];
  }

  /** Whether nothing would miss the member: it is not read, and its owner's keys are not looked at. */
  #isUnread(member: Member): boolean {
    const { flow } = this.#draft.facts;
    const isWatched = (each: Member): boolean => {
      if (exposureOfMember(flow, each).read) return true;
      if (
        each.name.startsWith('#') ||
        (each.owner.form !== 'object' &&
          isPrivate(
            each.name,
            definitionsOf(flow, each).map(({ at }) => at),
          ) &&
          ownerTrail(flow, each).tests.every(({ isInspection }) => !isInspection))
      )
        return false;
      const { tests, copies, reads, escapes } = ownerTrail(flow, each);
      const isCopied = copies.some(({ at }) => !ts.isExportDeclaration(at) && !ts.isClassLike(at));
      return (
        escapes.length > 0 ||
        isCopied ||
        tests.some(({ isInspection }) => isInspection) ||
        reads.some(({ key }) => namesOf(flow, key).some((name) => name === ANY || /^\d/.test(name)))
      );
    };
    return (
      this.#readsOf(member).every((read) => this.#draft.isGone(read)) &&
      !withCopies(flow, member).some(isWatched)
    );
  }

  #storesTo(member: Member): ts.Node[] {
    const { flow } = this.#draft.facts;
    return sourcesOf(flow, member)
      .filter(({ key }) => key !== COPY)
      .map(({ at }) => at);
  }

  /** The statement that makes an assignment, if nothing else happens in it. */
  #idleAssignment(target: ts.Node): ts.Statement | undefined {
    const { purity } = this.#draft.facts;
    const statement = statementChanging(target);
    // The braces that a new statement brings are put around this one.
    if (statement && !statementsOf(statement.parent) && this.#draft.gainsStatement(statement.parent))
      return undefined;
    const change = statement && unwrap(statement.expression);
    const isPlace =
      !isAccess(target) ||
      /^(?:this|exports|module\.exports)$/.test(target.expression.getText()) ||
      purity.of(target);
    return change && isAssignment(change) && isPlace && purity.of(change.right) ? statement : undefined;
  }

  #sweepMember(member: Member): void {
    const draft = this.#draft;
    const { flow, purity } = draft.facts;
    const values = flow.valuesIn(member);
    const returnsOption = (value: Value): boolean =>
      isThing(value) && isFunction(value.node) && resultOfCode(flow, value.node).some(originOf);
    const isOwnExport =
      member.owner.form === 'module' && values.every(({ kind }) => kind !== 'runtime' && kind !== 'stream');
    if (!isOwnExport && !values.some((value) => isOption(value) || originOf(value) || returnsOption(value)))
      return;
    const group = [
      ...closure([member], (each) => this.#storesTo(each).flatMap((store) => membersGivenBy(flow, store))),
    ];
    const stores = [...new Set(group.flatMap((each) => this.#storesTo(each)))].filter(
      (store) => !draft.isGone(store),
    );
    if (stores.length === 0 || !group.every((each) => this.#isUnread(each))) return;

    const removals = stores.map((store): ts.Node | undefined => {
      if (isAccess(store)) return this.#idleAssignment(store);
      if (ts.isExportSpecifier(store)) return obstacleOfMention(flow, store) ? undefined : store;
      if (ts.isEnumMember(store)) {
        const next = store.parent.members[store.parent.members.indexOf(store) + 1];
        const isNamed = (bindingOf(store.name)?.reads.length ?? 0) > 0;
        return !isNamed && (!next || next.initializer) && purity.of(store) ? store : undefined;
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
    const isExport = ts.isSourceFile(member.owner.node);
    if (!(isExport ? draft.mayEdit(removals) : draft.mayReshape(removals))) return;
    draft.noteReshaped(removals);
    draft.link([...removals, ...group.flatMap((each) => this.#readsOf(each))]);
    for (const node of removals) this.#removeStatementOrPart(node);
  }

  #sweepBinding(binding: Binding): void {
    const draft = this.#draft;
    const { flow } = draft.facts;
    const { declaration } = binding;
    if (draft.isGone(declaration) || binding.redeclarations.length > 0 || !draft.mayEdit([declaration]))
      return;
    if (
      exposureOfVariable(binding) ||
      draft.files.get(declaration.getSourceFile())?.runtimeNames.usedBindings.has(binding)
    )
      return;
    const isUse = (read: ts.Node): boolean =>
      !draft.isGone(read) &&
      !isWithin(read, declaration) &&
      !binding.assignments.some((target) => isWithin(read, statementChanging(target) ?? target));
    if (binding.reads.some(isUse)) return;
    const [exported] = ts.isParameter(declaration) ? [] : membersGivenBy(flow, declaration);
    if (exported && !this.#isUnread(exported)) return;

    const assignments = binding.assignments
      .filter((target) => !draft.isGone(target))
      .map((target) => this.#idleAssignment(target));
    if (!assignments.every((statement) => statement !== undefined)) return;
    if (ts.isParameter(declaration))
      return assignments.length === 0 ? this.#sweepParameter(binding, declaration) : undefined;
    if (!this.#removeDeclaration(declaration)) return;
    if (exported) draft.noteReshaped([declaration]);
    draft.link([declaration, ...(exported ? this.#readsOf(exported) : [])]);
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
    const runsGetter = accessorsAt(draft.facts.flow, element).length > 0;
    const isComputed = element.propertyName && ts.isComputedPropertyName(element.propertyName);
    if (!isPlain || runsGetter || isComputed || !draft.facts.purity.of(element.initializer)) return false;
    draft.remove(element);
    const gainsName = draft.fileAt(pattern).runtimeNames.additions.has(pattern);
    const isEmptied = !gainsName && pattern.elements.every((each) => draft.isGone(each));
    if (isEmptied && ts.isVariableDeclaration(pattern.parent) && this.#removeVariable(pattern.parent)) {
      for (const each of pattern.elements) draft.fileAt(each).removed.delete(each);
    }
    return true;
  }

  #sweepParameter(binding: Binding, parameter: ts.ParameterDeclaration): void {
    const draft = this.#draft;
    const { flow, purity } = draft.facts;
    const fields = membersGivenBy(flow, parameter);
    const wasRead = binding.reads.length > 0 || fields.some((field) => this.#readsOf(field).length > 0);
    if (
      !wasRead ||
      this.#silenced.has(binding) ||
      !fields.every(
        (field) => this.#isUnread(field) && this.#storesTo(field).every((store) => store === parameter),
      )
    )
      return;
    const isOptions = flow.valuesOf(parameter.name).every((value) => numberOf(value) !== undefined);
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
      (ts.isBlock(part) &&
        !draft.gainsStatement(part) &&
        part.statements.every((statement) => draft.isGone(statement)));
    if (isEmpty(choice.thenStatement) && isEmpty(choice.elseStatement)) this.#removeStatementOrPart(choice);
  }
}
