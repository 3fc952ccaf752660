import { isKnownPresent } from '../syntax/guards.js';
import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import type { Flow } from '../flow/flow.js';
import { accessorsAt, calleesAt } from '../flow/lookups.js';
import { isNullish, isThing, type Value } from '../flow/values.js';
import {
  type Access,
  baseClassOf,
  fieldOfThis,
  isAccess,
  isAssignment,
  isFunction,
  isIncrement,
  isOperation,
  isStatic,
  isWrapper,
  runsAtOnce,
  unwrap,
} from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';
import { isPlatformConstant, isStringTest } from './platform.js';

const Kind = ts.SyntaxKind;
const KEYWORDS = [Kind.TrueKeyword, Kind.FalseKeyword, Kind.NullKeyword, Kind.ThisKeyword];
const PURE_GLOBAL_CALLS = ['Object.freeze', 'Boolean', 'Number'];

const BIGINT_STEPS = 500;

const isBigInt = (value: Value): boolean => value.kind === 'constant' && typeof value.value === 'bigint';

export function usesBigInt(flow: Flow, { left, right }: ts.BinaryExpression): boolean {
  return [right, left].some((side) =>
    flow.solver.attempt(BIGINT_STEPS, () => flow.valuesOf(side).some(isBigInt)),
  );
}

/** A parameter that its default or its type shows to be there. Options from out of view are taken to be plain data. */
function isPresentParameter(node: ts.Expression): boolean {
  const binding = bindingOf(node);
  const declaration = binding?.declaration;
  if (!declaration || !ts.isParameter(declaration) || binding.assignments.length > 0) return false;
  const { initializer, type, questionToken } = declaration;
  if (type && /\b(?:null|undefined|any|unknown)\b/.test(type.getText().replace(/\{[^]*\}/, ''))) return false;
  return initializer !== undefined || (type !== undefined && !questionToken);
}

/** Which code has no effect and cannot throw, so that it may be dropped, or evaluated at another time. */
export class Purity {
  readonly #flow: Flow;
  readonly #known = new Map<ts.Node, boolean>();
  readonly #isPresent: (node: ts.Expression) => boolean;

  /** `isPresent` says of an expression that it is neither null nor undefined. */
  constructor(flow: Flow, isPresent: (node: ts.Expression) => boolean = isKnownPresent) {
    this.#flow = flow;
    this.#isPresent = isPresent;
  }

  of(node: ts.Node | undefined): boolean {
    if (!node) return true;
    const known = this.#known.get(node);
    if (known !== undefined) return known;
    // Code that reaches itself counts as impure: recursion may not end, and a cycle of imports depends on its
    // order.
    this.#known.set(node, false);
    const isPure = ts.isExpression(node) ? this.#ofExpression(node) : this.#ofStatement(node);
    this.#known.set(node, isPure);
    return isPure;
  }

  /** Whether loading the module does nothing but define its exports. */
  ofModule(specifier: ts.Expression | undefined): boolean {
    if (!specifier) return true;
    if (!ts.isStringLiteralLike(specifier)) return false;
    const { runtime, files, other } = this.#flow.codebase.resolve(specifier.text, specifier);
    if (files.length === 0) return runtime !== undefined || other === 'platform';
    const sources = this.#flow.parse(files);
    return sources.length === files.length && this.#all(sources);
  }

  #all(nodes: readonly (ts.Node | undefined)[]): boolean {
    return nodes.every((node) => this.of(node));
  }

  #ofExpression(node: ts.Expression): boolean {
    if (ts.isIdentifier(node)) return node.text === 'undefined' || bindingOf(node) !== undefined;
    if (ts.isLiteralExpression(node) || KEYWORDS.includes(node.kind) || isFunction(node)) return true;
    if (isWrapper(node)) return this.of(node.expression);
    if (isAccess(node)) return isPlatformConstant(node) || this.#ofAccess(node);
    if (ts.isCallExpression(node)) return this.#ofCall(node);
    if (ts.isConditionalExpression(node)) return this.#all([node.condition, node.whenTrue, node.whenFalse]);
    if (ts.isArrayLiteralExpression(node)) return this.#all(node.elements);
    if (ts.isObjectLiteralExpression(node)) return this.#all(node.properties);
    if (ts.isTypeOfExpression(node)) return this.of(node.expression);
    if (isIncrement(node) || isAssignment(node)) return false;
    if (ts.isPrefixUnaryExpression(node)) return this.of(node.operand);
    if (
      !ts.isBinaryExpression(node) ||
      [Kind.InKeyword, Kind.InstanceOfKeyword].includes(node.operatorToken.kind)
    )
      return false;
    return this.#all([node.left, node.right]) && !this.#mayMixBigInts(node);
  }

  /** Arithmetic throws unless both sides are BigInts, or neither is. */
  #mayMixBigInts(node: ts.BinaryExpression): boolean {
    if (!usesBigInt(this.#flow, node) || /^(?:[=!<>]=*|&&|\|\||\?\?|,)$/.test(node.operatorToken.getText()))
      return false;
    return ![node.left, node.right].every((side) => allOf(this.#flow.valuesOf(side), isBigInt));
  }

  #ofAccess(node: Access): boolean {
    const flow = this.#flow;
    const isOwnPrivate = fieldOfThis(node)?.startsWith('#') === true;
    const holders = isOwnPrivate ? [] : flow.valuesOf(node.expression);
    const isOptional = ts.isOptionalChain(node) || this.#isPresent(node.expression);
    // Code that may fail to load the runtime has no stream to write to when it does.
    const isRuntime = holders.some(({ kind }) => kind === 'runtime');
    const isPlainRead = (value: Value): boolean =>
      value.kind === 'unknown'
        ? (isOptional && bindingOf(node.expression) !== undefined) || isPresentParameter(node.expression)
        : value.kind !== 'stream' && (!isNullish(value) || isOptional || isRuntime);
    const isKeyKnown =
      ts.isPropertyAccessExpression(node) ||
      (this.of(node.argumentExpression) &&
        flow.valuesOf(node.argumentExpression).every(({ kind }) => kind === 'constant'));
    return (
      (isOwnPrivate || allOf(holders, isPlainRead)) &&
      isKeyKnown &&
      this.of(node.expression) &&
      this.#all(
        accessorsAt(flow, node)
          .filter(ts.isGetAccessor)
          .map(({ body }) => body),
      )
    );
  }

  #ofCall(node: ts.CallExpression): boolean {
    const callee = unwrap(node.expression);
    if (ts.isIdentifier(callee) && callee.text === 'require')
      return node.arguments.length === 1 && this.ofModule(node.arguments[0]);
    if (!this.#all(node.arguments)) return false;
    const root = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
    if (ts.isPropertyAccessExpression(callee) && isStringTest(this.#flow, callee)) return this.of(root);
    if (PURE_GLOBAL_CALLS.includes(callee.getText()) && !bindingOf(root)) {
      return (
        root === callee || node.arguments.every((argument) => ts.isObjectLiteralExpression(unwrap(argument)))
      );
    }
    const isPureFunction = (code: ts.Node): boolean =>
      isFunction(code) &&
      runsAtOnce(code) &&
      code.parameters.every(({ name, initializer }) => ts.isIdentifier(name) && this.of(initializer)) &&
      this.of(code.body);
    return (
      (isAccess(callee) ? this.#ofAccess(callee) : this.of(callee)) &&
      allOf(calleesAt(this.#flow, node), (value) => isThing(value) && isPureFunction(value.node))
    );
  }

  #ofStatement(node: ts.Node): boolean {
    if (ts.isBlock(node) || ts.isSourceFile(node) || ts.isModuleBlock(node))
      return this.#all(node.statements);
    if (ts.isIfStatement(node)) return this.#all([node.expression, node.thenStatement, node.elseStatement]);
    if (ts.isReturnStatement(node) || ts.isExportAssignment(node)) return this.of(node.expression);
    if (ts.isVariableStatement(node)) return this.#all(node.declarationList.declarations);
    if (ts.isImportDeclaration(node))
      return node.importClause?.phaseModifier === Kind.TypeKeyword || this.ofModule(node.moduleSpecifier);
    if (ts.isExportDeclaration(node)) return node.isTypeOnly || this.ofModule(node.moduleSpecifier);
    if (ts.isModuleDeclaration(node)) return this.of(node.body);
    if (ts.isEnumDeclaration(node)) return this.#all(node.members);
    if (ts.isShorthandPropertyAssignment(node)) return this.of(node.name);
    if (ts.isExpressionStatement(node)) return this.#isCommonJsExport(node) || this.of(node.expression);
    if (ts.isVariableDeclaration(node)) {
      const isPlain =
        ts.isIdentifier(node.name) ||
        (node.initializer !== undefined && /^require\(/.test(node.initializer.getText()));
      return isPlain && !(node.parent.flags & ts.NodeFlags.Using) && this.of(node.initializer);
    }
    if (ts.canHaveDecorators(node) && ts.getDecorators(node)) return false;
    if (ts.isClassDeclaration(node)) return !baseClassOf(node) && this.#all(node.members.filter(isStatic));
    if (ts.isPropertyAssignment(node) || ts.isEnumMember(node) || ts.isPropertyDeclaration(node)) {
      return !ts.isComputedPropertyName(node.name) && this.of(node.initializer);
    }
    if (ts.isFunctionLike(node)) return !node.name || !ts.isComputedPropertyName(node.name);
    return ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isEmptyStatement(node);
  }

  #isCommonJsExport({ expression, parent }: ts.ExpressionStatement): boolean {
    return (
      ts.isSourceFile(parent) &&
      isOperation(expression, Kind.EqualsToken) &&
      /^(?:module\.exports(?:\.\w+)?|exports\.\w+)$/.test(expression.left.getText()) &&
      this.of(expression.right)
    );
  }
}
