// The places that name the option, `ZX_STREAM_APPEND`, and where its value goes from each. A mention reads
// it; a link only imports or re-exports it.
import { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { readsOf, withCopies } from '../flow/accesses.js';
import { namesAt } from '../flow/backward.js';
import type { Escape, Flow } from '../flow/flow.js';
import { membersGivenBy, readAtNode } from '../flow/lookups.js';
import { BITWISE } from '../flow/operators.js';
import { isOption, operationOf } from '../flow/runtime.js';
import type { Write } from '../flow/streams.js';
import { NOTHING, originOf, runtimeName, type Values } from '../flow/values.js';
import { isNode, type Place } from '../flow/wiring.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { OPTION } from '../names.js';
import { isAccess, isAssignmentTarget, isOperation, nameIn } from '../syntax/nodes.js';
import { occurrencesIn } from '../syntax/occurrences.js';
import { bindingOf, isReference } from '../syntax/scopes.js';
import type { Manual, Obstacle } from './obstacles.js';

export const UNCLEAR_MENTION: Manual = {
  reason: 'option-escapes',
  seen: 'The option is read by an expression that does more than name it.',
};

/** An import, a re-export or a pattern's element, which passes the option on while it is still only a name. */
const isLink = (node: ts.Node): boolean =>
  [
    ts.isImportSpecifier,
    ts.isImportClause,
    ts.isExportSpecifier,
    ts.isBindingElement,
    ts.isImportEqualsDeclaration,
  ].some((is) => is(node));

/** What a type made with `typeof` is the type of. */
function subjectOfType(flow: Flow, node: ts.Node): Values {
  const entity = (name: ts.EntityName, module?: Values): Values => {
    if (ts.isQualifiedName(name)) return flow.load(entity(name.left, module), name.right.text, name);
    return module ? flow.load(module, name.text, name) : namesAt(flow, name);
  };
  if (ts.isParenthesizedTypeNode(node)) return subjectOfType(flow, node.type);
  if (ts.isTypeQueryNode(node)) return entity(node.exprName);
  if (ts.isIndexedAccessTypeNode(node))
    return flow.load(subjectOfType(flow, node.objectType), node.indexType.getText().slice(1, -1), node);
  const module =
    ts.isImportTypeNode(node) && node.isTypeOf
      ? flow.codebase.resolve(node.argument.getText().slice(1, -1), node).runtime
      : undefined;
  const { qualifier } = node as ts.ImportTypeNode;
  return !module
    ? NOTHING
    : qualifier
      ? entity(qualifier, [runtimeName(module, '')])
      : [runtimeName(module, '')];
}

/** The export of the runtime that a mention or a link names, rather than the number 1 that it gives. */
function namesBehind(flow: Flow, node: ts.Node): Values {
  if (ts.isTypeNode(node)) return subjectOfType(flow, node);
  if (ts.isBinaryExpression(node)) return flow.load(flow.valuesOf(node.right), OPTION, node);
  if (ts.isIdentifier(node) || isAccess(node)) return namesAt(flow, node);
  const read = readAtNode(flow, node);
  if (read) return flow.load(flow.valuesOf(read.holder), nameIn(node) ?? OPTION, node);
  const { propertyName, name } = node as ts.ExportSpecifier;
  return isLink(node) ? namesAt(flow, propertyName ?? name) : NOTHING;
}

/** The modules that a mention or a link may have the option from; undefined where that is not known. */
export function modulesOfMention(flow: Flow, node: ts.Node): (RuntimeModule | undefined)[] {
  return namesBehind(flow, node)
    .filter(isOption)
    .map(({ module }) => module);
}

export function obstacleOfMention(flow: Flow, node: ts.Node): Manual | undefined {
  const modules = modulesOfMention(flow, node);
  const causes = (why: string): Obstacle[] => [{ why, at: bindingOf(node)?.declaration ?? node }];
  if (modules.includes(undefined))
    return {
      reason: 'unresolved-import',
      seen: `${OPTION} comes from code that is not in view.`,
      causes: causes('it is taken from a module that was not found'),
    };
  const isRemoved = modules.some((module) => module?.entry === 'main');
  return isRemoved
    ? { reason: 'option-removed', seen: `zircon-stream does not export ${OPTION}.` }
    : undefined;
}

/** The mention or link that a name is, or is part of. */
function occurrenceAround(word: ts.Node): ts.Node | undefined {
  const { parent } = word;
  if (ts.isLiteralTypeNode(parent))
    return ts.isIndexedAccessTypeNode(parent.parent) ? parent.parent : undefined;
  if (ts.isQualifiedName(parent)) return parent.right === word ? occurrenceAround(parent) : undefined;
  if (ts.isTypeQueryNode(parent) || ts.isImportTypeNode(parent) || isLink(parent))
    return (parent as ts.BindingElement).initializer === word ? word : parent;
  if (isAccess(parent) && parent.expression !== word && nameIn(parent) !== undefined) return parent;
  if (ts.isObjectLiteralElement(parent) && parent.name === word && isAssignmentTarget(parent.parent))
    return parent;
  // A test for the option would silently change its answer at change 3.
  if (isOperation(parent, ts.SyntaxKind.InKeyword) && ts.isStringLiteralLike(word)) return parent;
  return ts.isIdentifier(word) && isReference(word) ? word : undefined;
}

/** Where the number goes from one mention. */
export interface Journey {
  readonly writes: Write[];
  /** The places that look at it, rather than pass it on to a write. */
  readonly tests: ts.Node[];
  readonly escapes: Escape[];
}

export class OptionReads {
  /** Each expression or type that reads the option by name. */
  readonly reads = new Set<ts.Node>();
  readonly links = new Set<ts.Node>();
  readonly #facts: Facts;
  readonly #journeys = new Map<ts.Node, Journey>();

  constructor(facts: Facts, sources: readonly ts.SourceFile[]) {
    this.#facts = facts;
    const { flow } = facts;
    const candidates = new Set(
      sources
        .flatMap((source) => occurrencesIn(source, OPTION))
        .flatMap((word) => occurrenceAround(word) ?? []),
    );
    for (const node of candidates) {
      if (modulesOfMention(flow, node).length === 0) continue;
      (isLink(node) ? this.links : this.reads).add(node);
      if (!isLink(node)) continue;
      const local = ts.isExportSpecifier(node)
        ? []
        : (bindingOf((node as ts.NamedDeclaration).name ?? node)?.reads ?? []);
      const exported = membersGivenBy(flow, node).flatMap((member) => withCopies(flow, member));
      for (const each of local) candidates.add(occurrenceAround(each) ?? each);
      for (const { at } of exported.flatMap((member) => readsOf(flow, member)))
        candidates.add(ts.isImportClause(at.parent) ? at.parent : at);
    }
  }

  /** Whether `node` reads the option and nothing else, so that the number 1 can stand for it. */
  isPlain(node: ts.Node): boolean {
    const { flow, purity } = this.#facts;
    if (
      !this.reads.has(node) ||
      obstacleOfMention(flow, node) ||
      !namesBehind(flow, node).every(
        (value) => isOption(value) || (value.kind === 'constant' && value.value === undefined),
      )
    )
      return false;
    return (
      ts.isTypeNode(node) ||
      ts.isPropertyAccessExpression(node) ||
      (ts.isExpression(node) && !ts.isBinaryExpression(node) && purity.of(node))
    );
  }

  journeyOf(mention: ts.Node): Journey {
    const { flow, streams } = this.#facts;
    return remember(this.#journeys, mention, () => {
      const journey: Journey = { writes: [], tests: [], escapes: [] };
      const carries = (place: Place): boolean =>
        flow.valuesOf(place).some((value) => originOf(value) === mention);
      const starts = new Set<Place>(
        ts.isTypeNode(mention)
          ? []
          : [ts.isExpression(mention) ? mention : (readAtNode(flow, mention) ?? mention)],
      );
      for (const start of starts) {
        const { tests, handovers, escapes } = flow.trailOf(start);
        journey.escapes.push(...escapes);
        for (const { place, at } of tests) {
          const isBitwise = ts.isBinaryExpression(at)
            ? BITWISE.has(at.operatorToken.kind)
            : ts.isPrefixUnaryExpression(at) && at.operator === ts.SyntaxKind.TildeToken;
          if (isBitwise && carries(at)) starts.add(at);
          else if (!isBitwise && carries(place)) journey.tests.push(isNode(place) ? place : at);
        }
        for (const { call, index, callee } of handovers) {
          const isOptions =
            operationOf(callee) === 'writev' &&
            (index >= call.args.length || index === (callee.kind === 'runtime' ? 1 : 0));
          if (isOptions) journey.writes.push(streams.writeOf(call));
          else journey.tests.push(call.at);
        }
      }
      return journey;
    });
  }
}
