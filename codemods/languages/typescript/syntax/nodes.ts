import { ts } from './ts.js';

const Kind = ts.SyntaxKind;

export type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;
export type FunctionNode = ts.FunctionLikeDeclaration;
type Wrapper =
  ts.ParenthesizedExpression | ts.AssertionExpression | ts.SatisfiesExpression | ts.NonNullExpression;

/** Calls `look` on `node` and all below it, except below a node for which it returns false. */
export function visit(node: ts.Node, look: (node: ts.Node) => boolean | void): void {
  if (look(node) !== false) ts.forEachChild(node, (child) => visit(child, look));
}

export function contains(node: ts.Node, matches: (node: ts.Node) => boolean): boolean {
  return matches(node) || (ts.forEachChild(node, (child) => contains(child, matches)) ?? false);
}

export function isWithin(node: ts.Node, ancestor: ts.Node): boolean {
  return ts.findAncestor(node, (candidate) => candidate === ancestor) !== undefined;
}

/** Parentheses and type syntax, which do nothing at run time. */
export function isWrapper(node: ts.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

export function unwrap(node: ts.Expression): ts.Expression {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** `node` with the wrappers around it. */
export function wrapped(node: ts.Node): ts.Node {
  return isWrapper(node.parent) && node.parent.expression === node ? wrapped(node.parent) : node;
}

export function isAccess(node: ts.Node): node is Access {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isFunction(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
}

/** Whether code inside `node` may run at another time than the code around it. */
export const defersCode = (node: ts.Node): boolean => isFunction(node) || ts.isClassLike(node);

/** Whether no function or class holds one of the nodes without the other. */
export const runTogether = (a: ts.Node, b: ts.Node): boolean =>
  ts.findAncestor(a, defersCode) === ts.findAncestor(b, defersCode);

export const isIteration = (node: ts.Node): boolean => ts.isIterationStatement(node, false);

export const isInLoop = (node: ts.Node, top: ts.Node): boolean =>
  ts.findAncestor(node.parent, (each) => each === top || isIteration(each)) !== top;

/** The variable or parameter whose pattern holds `declaration`, or else `declaration` itself. */
export const rootDeclaration = (declaration: ts.Node): ts.Node =>
  ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;

export function enclosingFunction(node: ts.Node): FunctionNode | undefined {
  return ts.findAncestor(node.parent, isFunction);
}

/** The function, class member or file that gives `this` its meaning at `node`. */
export function thisOwner(node: ts.Node): ts.Node {
  const owns = (candidate: ts.Node): boolean =>
    (isFunction(candidate) && !ts.isArrowFunction(candidate)) || ts.isClassElement(candidate);
  return ts.findAncestor(node.parent, owns) ?? node.getSourceFile();
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
}

/** Whether all of a function's body has run when a call of it returns. */
export const runsAtOnce = (node: FunctionNode): boolean =>
  !node.asteriskToken && !hasModifier(node, Kind.AsyncKeyword);

export const isStatic = (member: ts.Node): boolean =>
  ts.isClassStaticBlockDeclaration(member) || hasModifier(member, Kind.StaticKeyword);

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  return node.operatorToken.kind >= Kind.FirstAssignment && node.operatorToken.kind <= Kind.LastAssignment;
}

export function isOperation(node: ts.Node, ...operators: ts.SyntaxKind[]): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && operators.includes(node.operatorToken.kind);
}

export function isIncrement(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  return node.operator === Kind.PlusPlusToken || node.operator === Kind.MinusMinusToken;
}

/** Whether `node` is written to: by assignment, increment, destructuring or as the variable of a loop. */
export function isAssignmentTarget(node: ts.Node): boolean {
  const target = wrapped(node);
  const { parent } = target;
  if (isAssignment(parent)) return parent.left === target;
  if (ts.isForInStatement(parent) || ts.isForOfStatement(parent)) return parent.initializer === target;
  if (ts.isArrayLiteralExpression(parent) || ts.isSpreadElement(parent)) return isAssignmentTarget(parent);
  const isPropertyValue =
    ts.isSpreadAssignment(parent) ||
    (ts.isShorthandPropertyAssignment(parent) && parent.name === target) ||
    (ts.isPropertyAssignment(parent) && parent.initializer === target);
  return isPropertyValue ? isAssignmentTarget(parent.parent) : isIncrement(parent);
}

/** The statement that does nothing but change `target`, with the assignment or increment in it. */
export function statementChanging(target: ts.Node): ts.ExpressionStatement | undefined {
  const change = wrapped(target).parent;
  if (!isAssignment(change) && !isIncrement(change)) return undefined;
  const statement = wrapped(change).parent;
  return ts.isExpressionStatement(statement) ? statement : undefined;
}

/** The `if` of which `statement` is a whole branch, with or without braces. */
export function choiceAround(statement: ts.Statement): ts.IfStatement | undefined {
  const { parent } = statement;
  const choice = ts.isBlock(parent) && parent.statements.length === 1 ? parent.parent : parent;
  return ts.isIfStatement(choice) ? choice : undefined;
}

/** The statements of a block, a file, a namespace or a `case`. */
export function statementsOf(node: ts.Node): readonly ts.Statement[] | undefined {
  return 'statements' in node ? (node.statements as readonly ts.Statement[]) : undefined;
}

/** The node directly under `container` that holds `node`. */
export function childHolding(container: ts.Node, node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node, (candidate) => candidate.parent === container);
}

/** The parameters that take arguments: TypeScript's `this` takes none. */
export function parametersOf(node: FunctionNode): readonly ts.ParameterDeclaration[] {
  return node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== 'this');
}

export function constructorOf(node: ts.ClassLikeDeclaration): ts.ConstructorDeclaration | undefined {
  return node.members.filter(ts.isConstructorDeclaration).find((member) => member.body);
}

export function baseClassOf(node: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return node.heritageClauses?.find((clause) => clause.token === Kind.ExtendsKeyword)?.types[0]?.expression;
}

export const isThis = (node: ts.Node): boolean => unwrap(node as ts.Expression).kind === Kind.ThisKeyword;

/** The name in `this.name`. */
export function fieldOfThis(node: ts.Node): string | undefined {
  return ts.isPropertyAccessExpression(node) && isThis(node.expression) ? node.name.text : undefined;
}

/** Whether every way through `statement` that ends normally assigns to a target that `isTarget` accepts. */
export function surelyAssigns(
  statement: ts.Statement | undefined,
  isTarget: (node: ts.Node) => boolean,
): boolean {
  if (statement === undefined) return false;
  const assigns = (inner: ts.Statement | undefined): boolean => surelyAssigns(inner, isTarget);
  if (ts.isBlock(statement)) {
    const mayReturn = (inner: ts.Node): boolean =>
      ts.isReturnStatement(inner) &&
      enclosingFunction(inner) === enclosingFunction(statement.statements[0] ?? statement);
    const index = statement.statements.findIndex(assigns);
    return (
      index >= 0 && !statement.statements.slice(0, index).some((earlier) => contains(earlier, mayReturn))
    );
  }
  if (ts.isIfStatement(statement))
    return assigns(statement.thenStatement) && assigns(statement.elseStatement);
  if (ts.isSwitchStatement(statement)) {
    const { clauses } = statement.caseBlock;
    const settles = (clause: ts.CaseOrDefaultClause): boolean =>
      clause.statements.some(assigns) || (clause.statements.length === 0 && clause !== clauses.at(-1));
    return clauses.some(ts.isDefaultClause) && clauses.every(settles);
  }
  if (!ts.isExpressionStatement(statement)) return ts.isThrowStatement(statement);
  const expression = unwrap(statement.expression);
  return isOperation(expression, Kind.EqualsToken) && isTarget(unwrap(expression.left));
}

/** Whether `node` can stand beside any operator without parentheses. */
export function isOperand(node: ts.Node): boolean {
  return ts.isLeftHandSideExpression(node) || ts.isPrefixUnaryExpression(node) || ts.isAwaitExpression(node);
}

/** The statement in a list that holds `node`. */
export function enclosingStatement(node: ts.Node): ts.Node {
  return (
    ts.findAncestor(node, ({ parent }) => parent === undefined || statementsOf(parent) !== undefined) ?? node
  );
}

/** The name in `a.name`, `a['name']`, a pattern or a declaration; undefined where it is computed. */
export function nameIn(node: ts.Node): string | undefined {
  const { propertyName, name } = node as Partial<ts.BindingElement>;
  const given = ts.isElementAccessExpression(node) ? node.argumentExpression : (propertyName ?? name);
  if (!given) return undefined;
  const literal = ts.isComputedPropertyName(given) ? given.expression : given;
  const isName = ts.isMemberName(literal) && literal === given && !ts.isElementAccessExpression(node);
  return isName || ts.isStringLiteralLike(literal) || ts.isNumericLiteral(literal)
    ? (literal as ts.Identifier).text
    : undefined;
}

/** The call of which `node` is the callee. */
export function callOf(node: ts.Node): ts.CallExpression | undefined {
  const callee = wrapped(node);
  return ts.isCallExpression(callee.parent) && callee.parent.expression === callee
    ? callee.parent
    : undefined;
}

/** The nodes under `root` that run as part of it, and not in a function that it only defines. */
export function evaluatedIn(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  visit(root, (node) => (isFunction(node) ? false : void nodes.push(node)));
  return nodes;
}

/** What a function may return. Undefined stands for a bare `return`. */
export function returnedBy(code: FunctionNode): (ts.Expression | undefined)[] {
  if (!code.body || !ts.isBlock(code.body)) return [code.body];
  return evaluatedIn(code.body)
    .filter(ts.isReturnStatement)
    .map(({ expression }) => expression);
}

/** Whether control never gets past `statement` to the next one. */
export function jumpsAway(statement: ts.Statement): boolean {
  if (ts.isBlock(statement)) return statement.statements.some(jumpsAway);
  return ts.isBreakOrContinueStatement(statement) || endsAbruptly(statement);
}

/** Whether every way through `statement` returns or throws. */
export function endsAbruptly(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return statement.statements.some(endsAbruptly);
  if (ts.isIfStatement(statement))
    return endsAbruptly(statement.thenStatement) && endsAbruptly(statement.elseStatement);
  if (ts.isTryStatement(statement))
    return (
      endsAbruptly(statement.tryBlock) && endsAbruptly(statement.catchClause?.block ?? statement.tryBlock)
    );
  if (!ts.isSwitchStatement(statement))
    return ts.isReturnStatement(statement) || ts.isThrowStatement(statement);
  const { clauses } = statement.caseBlock;
  return (
    clauses.some(ts.isDefaultClause) &&
    !contains(statement, ts.isBreakStatement) &&
    (clauses.at(-1)?.statements.some(endsAbruptly) ?? false)
  );
}

/** Whether `node` is given a value without being read, as `a.b` is in `a.b = 1` but not in `a.b += 1`. */
export function isOnlyAssigned(node: ts.Node): boolean {
  const { parent } = wrapped(node);
  const isUpdated = isIncrement(parent) || (isAssignment(parent) && !isOperation(parent, Kind.EqualsToken));
  return ts.isDeleteExpression(parent) || (!isUpdated && isAssignmentTarget(node));
}
