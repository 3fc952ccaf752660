import { addTo, closure } from '../../../model/collections.js';
import { type Call, callOf, lastNameOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { declarationAt, isMarked, nameOf, parametersOf } from '../syntax/declarations.js';
import type { Source } from '../syntax/source.js';
import { localsOf, type Variable } from '../syntax/variables.js';

/** What can hold a stream: a local, or by its bare name a field, a global or the result of a function. */
export type Alias = Variable | string;

export interface Located {
  readonly node: SyntaxNode;
  readonly source: Source;
}

/** A duplicate or replacement of a handle. */
export interface Copy {
  readonly into: readonly Alias[];
  readonly rights: SyntaxNode;
  readonly source: Source;
}

const PASSES_ON =
  /^(?:get|release|reset_and_get_address|borrow|value|at|front|back|move|forward|c?ref|bind\w*|stream|unowned\w*|make_\w+|\w+_cast|ok)$/;
const STORES = /^(?:reset|emplace\w*|push\w*|insert)$/;

/**
 * Which aliases a value may pass between, in a few related files. It errs toward too many links, and serves only to
 * refuse a rewrite.
 */
export class Aliases {
  readonly copies: Copy[] = [];
  /** Functions and lambdas, by the alias that names them. */
  readonly callables = new Map<Alias, Located[]>();
  private readonly forward = new Map<Alias, Alias[]>();
  private readonly backward = new Map<Alias, Alias[]>();
  private readonly assignments = new Map<Alias, Alias[]>();

  constructor(sources: readonly Source[]) {
    const nodes = sources.flatMap((source) =>
      source
        .tree()
        .root.descendants()
        .map((node) => ({ node, source })),
    );
    for (const { node, source } of nodes) {
      const name = node.is('function_definition', 'lambda_expression') ? nameOf(node) : undefined;
      if (name) addTo(this.callables, this.named(name, source), { node, source });
    }
    for (const { node, source } of nodes) this.record(node, source);
  }

  /** `aliases`, and all that their value may have come from. */
  origins(aliases: Iterable<Alias>): Set<Alias> {
    return closure(aliases, (alias) => this.backward.get(alias) ?? []);
  }

  /** `aliases`, and all that their value may go to. The other callers of a factory get other values. */
  destinations(aliases: Iterable<Alias>): Set<Alias> {
    return closure(aliases, (alias) => (this.isFactory(alias) ? [] : (this.forward.get(alias) ?? [])));
  }

  /** What is assigned to `alias`, or through it. */
  assignedTo(alias: Alias): readonly Alias[] {
    return this.assignments.get(alias) ?? [];
  }

  /** The aliases whose value `node` gives, points to or wraps. */
  behind(node: SyntaxNode | undefined, source: Source): Alias[] {
    if (!node) return [];
    if (node.is('identifier', 'field_identifier', 'qualified_identifier'))
      return [this.named(lastNameOf(node), source)];
    if (node.is('lambda_expression')) return this.usedIn(node, source);
    if (node.is('binary_expression', 'unary_expression', 'sizeof_expression', 'subscript_argument_list'))
      return [];
    const call = callOf(node);
    if (call && !PASSES_ON.test(call.name) && !this.isConstructor(call.name)) return [call.name];
    const parts = call
      ? [call.receiver, ...call.args]
      : node.parts.filter(({ role }) => role !== 'condition');
    const own = call && this.callables.has(call.name) ? [call.name] : [];
    return [...own, ...parts.flatMap((part) => this.behind(part, source))];
  }

  /** The aliases that `node` names, other than the locals it declares. */
  usedIn(node: SyntaxNode, source: Source): Alias[] {
    return node
      .descendants()
      .filter((each) => each.is('identifier', 'field_identifier', 'type_identifier'))
      .filter(({ parent }) => parent?.text !== 'zx::stream')
      .map((each) => this.named(each, source))
      .filter(
        (alias) => typeof alias === 'string' || !alias.declarations.some(({ name }) => contains(node, name)),
      );
  }

  /** The locals that a parameter list or a declarator declares. */
  declaredIn(node: SyntaxNode | undefined, source: Source): Alias[] {
    const names =
      node?.descendants().filter((each) => each.children.length === 0 && declarationAt(each)) ?? [];
    return names.map((name) => this.named(name, source));
  }

  private named(name: SyntaxNode, source: Source): Alias {
    return localsOf(source).at(name) ?? name.text;
  }

  /** Whether `alias` is a function whose result comes only from its own locals. */
  private isFactory(alias: Alias): boolean {
    const isOwnLocal = (each: Alias): boolean =>
      typeof each !== 'string' &&
      each.declarations.every(({ owner }) => owner.is('declaration') && !isMarked(owner, 'static'));
    return (
      typeof alias === 'string' &&
      this.callables.has(alias) &&
      [...this.origins(this.backward.get(alias) ?? [])].every(isOwnLocal)
    );
  }

  private isConstructor(name: string): boolean {
    return (
      this.callables.get(name)?.some(({ node }) => node.is('function_definition') && !node.child('type')) ??
      false
    );
  }

  private link(from: readonly Alias[], to: readonly Alias[]): void {
    for (const origin of from) {
      for (const destination of to) {
        addTo(this.forward, origin, destination);
        addTo(this.backward, destination, origin);
      }
    }
  }

  private assign(from: readonly Alias[], to: readonly Alias[]): void {
    this.link(from, to);
    for (const target of to) for (const value of from) addTo(this.assignments, target, value);
  }

  private record(node: SyntaxNode, source: Source): void {
    const behind = (each: SyntaxNode | undefined): Alias[] => this.behind(each, source);
    const declaration = node.children.length === 0 ? declarationAt(node) : undefined;
    const call = callOf(node);
    if (declaration) {
      // `Type name(a, b)` parses as a prototype when the arguments are bare names.
      const list =
        declaration.value ??
        (declaration.owner.is('declaration') ? node.parent?.child('parameters') : undefined);
      const values = list?.is('parameter_list') ? this.usedIn(list, source) : behind(list);
      this.link(values, [this.named(node, source)]);
      // What is stored through a pointer or a reference lands in what it refers to.
      const isAlias = node.parent?.is('reference_declarator') === true || list?.operator === '&';
      if (isAlias) this.link([this.named(node, source)], values);
      this.pass(declaration.type.replace(/.*::/, ''), list?.parts ?? [], source);
    } else if (node.is('assignment_expression'))
      this.assign(behind(node.child('right')), behind(node.child('left')));
    else if (node.is('field_initializer', 'initializer_pair'))
      this.link(behind(node.parts.at(-1)), behind(node.parts[0]));
    else if (node.is('return_statement')) {
      const callable = node.enclosing('function_definition', 'lambda_expression');
      this.link(behind(node), behind(callable && nameOf(callable)));
    } else if (call) this.recordCall(call, source);
  }

  private recordCall({ node, name, receiver, args }: Call, source: Source): void {
    const behind = (each: SyntaxNode | undefined): Alias[] => this.behind(each, source);
    const [original, rights, out] = receiver ? [receiver, ...args] : args;
    if (/^(?:_?zx_handle_)?(?:duplicate|replace)$/.test(name) && rights && out === args.at(-1)) {
      this.link(behind(original), behind(out));
      this.copies.push({ into: behind(out), rights, source });
    } else if (name === 'swap') {
      const both = [receiver, ...args].flatMap(behind);
      this.assign(both, both);
    } else if (receiver && STORES.test(name)) this.assign(args.flatMap(behind), behind(receiver));
    const callee = node.child('function');
    const made = /make_?\w+<(?:\w+::)*(\w+)>$/i.exec(callee?.text ?? '')?.[1];
    this.pass(made ?? (callee ? this.named(lastNameOf(callee), source) : name), args, source);
  }

  private pass(callee: Alias, args: readonly SyntaxNode[], source: Source): void {
    for (const callable of this.callables.get(callee) ?? []) {
      parametersOf(callable.node).forEach((parameter, index) => {
        const argument = args[index];
        const values = argument?.is('parameter_declaration')
          ? this.usedIn(argument, source)
          : this.behind(argument, source);
        this.link(values, this.declaredIn(parameter, callable.source));
      });
    }
  }
}
