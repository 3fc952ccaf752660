// What a place may hold, found by asking the places that feed it.
import { isKnownPresent } from '../syntax/guards.js';
import { isFixed } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';
import { isNullish } from './values.js';

import { OPTION } from '../names.js';
import { constructorSets, declaredMembers, isPrivate, isSuperCall, makerOfThis } from '../syntax/classes.js';
import { isEsExport, knownPartOf } from '../syntax/loads.js';
import {
  hasModifier,
  isAccess,
  isFunction,
  isStatic,
  isWrapper,
  nameIn,
  thisOwner,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { type Binding, bindingOf, isNamespaceVariable } from '../syntax/scopes.js';
import { storesTo } from './accesses.js';
import { annotatedInstances } from './annotations.js';
import { builtInNamed } from './built-ins.js';
import { argumentsOf, basesOf, callersOf, isCallNode, resultOf } from './calls.js';
import { constructAssigning } from './constructs.js';
import { type Flow, memberOf } from './flow.js';
import { keyOf, namesOf } from './keys.js';
import { compute, type Operand, shortCircuits } from './operators.js';
import { asNumbersAt } from './runtime.js';
import {
  ABSENT,
  BOOLEANS,
  constant,
  isThing,
  isUndefined,
  NOTHING,
  numberOf,
  originOf,
  PRIMITIVE,
  runtimeName,
  thing,
  UNDEFINED,
  union,
  unknown,
  type Values,
} from './values.js';
import { exposureOfVariable, isReactive, reaching } from './variables.js';
import { isNode, type Place } from './wiring.js';

const Kind = ts.SyntaxKind;
const RECEIVER_STEPS = 1000;

const valuesOfAll = (flow: Flow, places: readonly Place[] = []): Values =>
  union(places.map((each) => flow.valuesOf(each)));

function valuesOfModule(flow: Flow, specifier: ts.Expression): Values {
  const { text, isWhole } = knownPartOf(specifier);
  if (!isWhole) return [unknown(specifier, 'package')];
  const { runtime, files, other } = flow.codebase.resolve(text, specifier);
  if (runtime) return [runtimeName(runtime, '')];
  const sources = flow.parse(files);
  const module = other === 'platform' ? `node:${text.replace(/^node:|\/strict$/g, '')}` : text;
  const outside =
    other === 'platform' || other === 'package'
      ? (builtInNamed(module) ?? unknown(specifier, other, { module }))
      : undefined;
  const isUnseen = other === 'unresolved' || sources.length < files.length;
  return [
    ...sources.map((source) => thing('module', source)),
    ...(outside ? [outside] : []),
    ...(isUnseen ? [unknown(specifier, 'package')] : []),
  ];
}

function valuesOfGlobal(node: ts.Identifier): Values {
  const { text: name } = node;
  if (name === 'undefined') return [UNDEFINED];
  if (name === 'exports') return [thing('module', node.getSourceFile())];
  if (name === OPTION) return [runtimeName(undefined, OPTION)];
  if (name === 'arguments') return [unknown(node, 'unfollowed')];
  const isPlatform = name in globalThis || /^(?:window|document|self|navigator|Deno|Bun)$/.test(name);
  return [
    builtInNamed(name) ??
      (isPlatform ? unknown(node, 'platform', { module: '', path: name }) : unknown(node, 'package')),
  ];
}

function valuesGivenTo(flow: Flow, target: ts.Node): Values {
  const inputs = flow.wiringOf(constructAssigning(target)).inputs.get(target);
  const { parent } = target;
  if (inputs || !ts.isVariableDeclaration(parent)) return valuesOfAll(flow, inputs);
  return [parent.exclamationToken ? ABSENT : UNDEFINED];
}

function valuesOfVariable(flow: Flow, binding: Binding, read: ts.Node): Values {
  const { targets, defaultedAt } = reaching(binding, read);
  const { declaration, scope, name } = binding;
  const given = targets.map((target) => {
    const values = valuesGivenTo(flow, target);
    return target.pos < defaultedAt ? values.filter((value) => !isUndefined(value)) : values;
  });
  const flags =
    ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)
      ? ts.getCombinedNodeFlags(declaration)
      : ts.NodeFlags.Const;
  const exposure = exposureOfVariable(binding);
  if (exposure && (!(flags & ts.NodeFlags.Constant) || ts.isParameter(declaration) || isReactive(binding)))
    given.push([unknown(exposure.at, 'anyone')]);
  if (isNamespaceVariable(binding))
    given.push(
      valuesOfAll(
        flow,
        storesTo(flow, memberOf(thing('module', scope), name)).map(({ value }) => value),
      ),
    );
  // A `var` is there before its declaration has run, and outside the block that holds it.
  const block = declaration.parent?.parent?.parent as ts.Node | undefined;
  const isVar =
    ts.isVariableDeclaration(declaration) &&
    !(flags & ts.NodeFlags.BlockScoped) &&
    !ts.isCatchClause(declaration.parent);
  const isEarly =
    read.pos < declaration.pos &&
    ts.findAncestor(read, isFunction) === ts.findAncestor(declaration, isFunction);
  if (isVar && block && (isEarly || read.end > block.end || !('statements' in block)))
    given.push([UNDEFINED]);
  const values = union(given);
  const isNarrowed = values.some(isNullish) && isFixed(binding) && isKnownPresent(read);
  return isNarrowed ? values.filter((value) => !isNullish(value)) : values;
}

/** The values of a name or an access as it is, which may still be a name of the runtime. */
export function namesAt(flow: Flow, node: ts.Node): Values {
  if (!ts.isIdentifier(node)) return valuesOfAll(flow, flow.wiringOf(node).inputs.get(node));
  const binding = bindingOf(node);
  return binding ? valuesOfVariable(flow, binding, node) : valuesOfGlobal(node);
}

/** The place whose object a function was written to be a method of. A literal that is copied is for its copy. */
function ownHolderOf(flow: Flow, code: ts.Node): Place | undefined {
  const literal = ts.findAncestor(wrapped(code).parent, (node) => !ts.isPropertyAssignment(node));
  const user = literal && wrapped(ts.isObjectLiteralExpression(literal) ? literal : code).parent;
  const outer = user && ts.isBinaryExpression(user) ? unwrap(user.left) : user;
  const constructs = [
    outer && (isAccess(outer) || isCallNode(outer)) && outer,
    literal && ts.isObjectLiteralExpression(literal) && literal,
  ];
  return (
    constructs
      .map((construct) => construct && flow.wiringOf(construct).inputs.get(code)?.[0])
      .find(Boolean) || undefined
  );
}

function isConstructorFunction(code: ts.Node): boolean {
  const name = nameIn(code) ?? (ts.isVariableDeclaration(code.parent) ? nameIn(code.parent) : undefined);
  return (ts.isFunctionDeclaration(code) || ts.isFunctionExpression(code)) && /^_?[A-Z]/.test(name ?? '');
}

function valuesOfThis(flow: Flow, code: ts.Node): Values {
  if (ts.isSourceFile(code)) return code.statements.some(isEsExport) ? [UNDEFINED] : [thing('module', code)];
  if (ts.isClassLike(code.parent)) return [thing(isStatic(code) ? 'class' : 'instance', code.parent)];
  const holder = ownHolderOf(flow, code);
  const own = holder
    ? flow.valuesOf(holder)
    : isConstructorFunction(code)
      ? [thing('instance', code)]
      : undefined;
  const method = thing('function', code);
  const fromCalls = (): Values => {
    const { calls, escape } = callersOf(flow, code);
    const receivers = calls.map(({ self, isNew, form, callee, at }): Values => {
      if (isNew || (ts.isCallExpression(at) && isSuperCall(at)))
        return [thing('instance', isNew ? code : (makerOfThis(at) ?? code))];
      const name = form === 'written' && isNode(callee) ? nameIn(unwrap(callee as ts.Expression)) : undefined;
      const hasMethod = (receiver: Values[number]): boolean =>
        name === undefined || flow.load([receiver], name, at).includes(method);
      return self
        ? flow.valuesOf(self).filter((receiver) => (isThing(receiver) ? hasMethod(receiver) : !own))
        : NOTHING;
    });
    const isOpen = !own && (escape ?? (calls.length === 0 && flow.solver.isLastResort()));
    return union([...receivers, isOpen ? [unknown(code, escape?.to ?? 'users')] : NOTHING]);
  };
  return own ? union([own, flow.solver.attempt(RECEIVER_STEPS, fromCalls) ?? NOTHING]) : fromCalls();
}

function valuesOfSuper(flow: Flow, node: ts.Node): Values {
  const member = thisOwner(node);
  if (!ts.isClassLike(member.parent)) return [unknown(node, 'package')];
  const bases = basesOf(flow, member.parent);
  if (isSuperCall(node.parent) || isStatic(member)) return bases;
  return bases.map((base) => (isThing(base) ? thing('instance', base.node) : base));
}

/** `x | 0` and `x ?? 0` make 0 of options that are read too early, as those in a `var`, a field or an export can be. */
function operandOf(flow: Flow, node: ts.Expression): Operand {
  const inner = unwrap(node);
  const declaration = bindingOf(inner)?.declaration;
  const isVar =
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    !(declaration.parent.flags & ts.NodeFlags.BlockScoped);
  const isLate = (): boolean =>
    isAccess(inner)
      ? flow
          .valuesOf(inner.expression)
          .some(
            (holder) =>
              isThing(holder) &&
              holder.form !== 'object' &&
              !ts.isEnumDeclaration(holder.node) &&
              !(ts.isSourceFile(holder.node) && holder.node.statements.some(isEsExport)),
          )
      : isVar === true && ts.findAncestor(inner, isFunction) !== ts.findAncestor(declaration, isFunction);
  const values = (): Values => {
    const own = flow.valuesOf(node);
    return own.some(originOf) && isLate() ? union([own, [ABSENT]]) : own;
  };
  return { node: inner, values };
}

function valuesOfBinary(flow: Flow, node: ts.BinaryExpression): Values {
  const { kind } = node.operatorToken;
  if (kind === Kind.EqualsToken || kind === Kind.CommaToken) return flow.valuesOf(node.right);
  const left = operandOf(flow, node.left);
  const early = shortCircuits(kind, left);
  return early ? union([early, flow.valuesOf(node.right)]) : compute(kind, left, operandOf(flow, node.right));
}

function valuesOfUnary(flow: Flow, { operator, operand }: ts.PrefixUnaryExpression): Values {
  const number = (value: number): Operand => ({ node: operand.parent, values: () => [constant(value)] });
  if (operator === Kind.PlusPlusToken || operator === Kind.MinusMinusToken) return [PRIMITIVE];
  if (operator === Kind.ExclamationToken) return BOOLEANS;
  if (operator === Kind.TildeToken) return compute(Kind.CaretToken, operandOf(flow, operand), number(-1));
  return operator === Kind.MinusToken
    ? compute(Kind.MinusToken, number(0), operandOf(flow, operand))
    : asNumbers(flow.valuesOf(operand));
}

const asNumbers = (values: Values): Values =>
  union(values.map((value) => [value.kind === 'constant' ? constant(Number(value.value)) : PRIMITIVE]));

function valuesOfEnumMember(flow: Flow, member: ts.EnumMember): Values {
  const previous = member.parent.members[member.parent.members.indexOf(member) - 1];
  if (!previous) return [constant(0)];
  const numbers = flow.valuesOf(previous.initializer ?? previous).map(numberOf);
  return numbers.map((number) => (number === undefined ? PRIMITIVE : constant(number + 1)));
}

function valuesOfNode(flow: Flow, node: ts.Node): Values {
  if (ts.isIdentifier(node)) {
    const isLink =
      ts.isExportSpecifier(node.parent) ||
      ts.isImportEqualsDeclaration(node.parent) ||
      bindingOf(node)?.declaration === node.parent;
    return isLink ? namesAt(flow, node) : asNumbersAt(namesAt(flow, node), node);
  }
  if (isAccess(node)) return asNumbersAt(namesAt(flow, node), node);
  if (ts.isNumericLiteral(node)) return [constant(Number(node.text))];
  if (ts.isBigIntLiteral(node)) return [constant(BigInt(node.text.slice(0, -1)))];
  if (ts.isStringLiteralLike(node)) return [constant(node.text)];
  if (ts.isBinaryExpression(node)) return valuesOfBinary(flow, node);
  if (ts.isPrefixUnaryExpression(node)) return valuesOfUnary(flow, node);
  if (ts.isObjectLiteralExpression(node)) return [thing('object', node)];
  if (ts.isArrayLiteralExpression(node)) return [thing('list', node)];
  if (ts.isClassLike(node)) return [thing('class', node)];
  if (isFunction(node)) return [thing('function', node)];
  if (ts.isEnumDeclaration(node) || ts.isModuleBlock(node)) return [thing('module', node)];
  if (ts.isEnumMember(node)) return valuesOfEnumMember(flow, node);
  if (ts.isParameter(node)) {
    if (node.dotDotDotToken) return [thing('list', node)];
    // Only an instance can have the type of a class with private members.
    const instances = annotatedInstances(flow, node.type);
    const isNominal = ({ node: owner }: { node: ts.Node }): boolean =>
      ts.isClassLike(owner) &&
      [...declaredMembers(owner)].some(
        ([name = '', members]) => !name.startsWith('_') && isPrivate(name, members),
      );
    const given = argumentsOf(flow, node);
    const isSure =
      instances.length > 0 && instances.every(isNominal) && given.some(({ kind }) => kind === 'unknown');
    return isSure
      ? union([
          given.filter(({ kind }) => kind !== 'unknown'),
          instances,
          node.questionToken ? [UNDEFINED] : NOTHING,
        ])
      : given;
  }
  if (ts.isPropertyDeclaration(node)) {
    const key = keyOf(node);
    if (
      hasModifier(node, Kind.DeclareKeyword) ||
      (typeof key === 'string' && constructorSets(node.parent, key))
    )
      return NOTHING;
    return [node.exclamationToken ? ABSENT : UNDEFINED];
  }
  if (ts.isNonNullExpression(node))
    return union(flow.valuesOf(node.expression).map((value) => [isUndefined(value) ? ABSENT : value]));
  if (
    ts.isCallExpression(node) &&
    node.expression.getText() === 'Number' &&
    node.arguments[0] &&
    !bindingOf(node.expression)
  )
    return asNumbers(flow.valuesOf(node.arguments[0]));
  const isWired =
    isWrapper(node) ||
    isCallNode(node) ||
    [
      Kind.AwaitExpression,
      Kind.ConditionalExpression,
      Kind.QualifiedName,
      Kind.ExpressionWithTypeArguments,
    ].includes(node.kind);
  if (isWired) return namesAt(flow, node);
  switch (node.kind) {
    case Kind.TrueKeyword:
    case Kind.FalseKeyword:
      return [constant(node.kind === Kind.TrueKeyword)];
    case Kind.NullKeyword:
      return [constant(null)];
    case Kind.VoidExpression:
    case Kind.OmittedExpression:
      return [UNDEFINED];
    case Kind.ThisKeyword:
      return valuesOfThis(flow, thisOwner(node));
    case Kind.SuperKeyword:
      return valuesOfSuper(flow, node);
    case Kind.TemplateExpression:
    case Kind.TypeOfExpression:
    case Kind.DeleteExpression:
    case Kind.PostfixUnaryExpression:
    case Kind.RegularExpressionLiteral:
      return [PRIMITIVE];
    default:
      return [unknown(node, 'platform')];
  }
}

export function traceBack(flow: Flow, place: Place): Values {
  if (isNode(place)) return valuesOfNode(flow, place);
  switch (place.kind) {
    case 'fixed':
      return place.values;
    case 'either':
      return union(
        place.of.map((each) => flow.valuesOf(each).filter((value) => place.keeps?.(value) ?? true)),
      );
    case 'loaded':
      return valuesOfModule(flow, place.specifier);
    case 'assigned':
      return valuesGivenTo(flow, place.target);
    case 'call':
      return resultOf(flow, place);
    case 'read': {
      const holders = flow.valuesOf(place.holder);
      const values = union(namesOf(flow, place.key).map((name) => flow.load(holders, name, place.at)));
      // A pattern in an assignment has no name of its own to carry the option on.
      return ts.isObjectLiteralElement(place.at) ? asNumbersAt(values, place.at) : values;
    }
  }
}
