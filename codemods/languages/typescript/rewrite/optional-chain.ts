import { ts } from '../syntax/ts.js';

import { accessorsAt } from '../flow/lookups.js';
import {
  enclosingFunction,
  enclosingStatement,
  fieldOfThis,
  isAssignment,
  isOperation,
  isWithin,
  statementsOf,
  unwrap,
} from '../syntax/nodes.js';
import { isTypeScript } from '../syntax/parse.js';
import type { Draft } from './draft.js';
import { semicolonBefore, separatorAt, statementBefore } from './statements.js';
import { styleOf } from './style.js';

type Link = ts.PropertyAccessChain | ts.ElementAccessChain | ts.CallChain;

/** The `?.` nearest to the end of a chain. When all before it is present, nothing after it is skipped. */
function lastOptionalLink(node: ts.Node): Link | undefined {
  if (!ts.isOptionalChain(node)) return undefined;
  return !ts.isNonNullChain(node) && node.questionDotToken ? node : lastOptionalLink(node.expression);
}

function wholeChain(node: ts.Node): ts.Node {
  const { parent } = node;
  return ts.isOptionalChain(parent) && parent.expression === node ? wholeChain(parent) : node;
}

function takesAnyExpression(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isCallExpression(parent)) return parent.expression !== node;
  if (isAssignment(parent)) return true;
  return [
    ts.isStatement,
    ts.isVariableDeclaration,
    ts.isParenthesizedExpression,
    ts.isArrowFunction,
    ts.isPropertyAssignment,
    ts.isArrayLiteralExpression,
  ].some((is) => is(parent));
}

const isCondition = (node: ts.Node): boolean =>
  (ts.isIfStatement(node.parent) || ts.isWhileStatement(node.parent)) && node.parent.expression === node;

/** The value of a chain that is cut short. If its types say that it never is, the result must keep its type. */
function skipped({ facts }: Draft, chain: ts.Node): string {
  if (!isTypeScript(chain) || ts.isExpressionStatement(chain.parent)) return 'undefined';
  const type = facts.compiler.typeOf(chain);
  return type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Union) ? 'undefined' : 'undefined!';
}

/**
 * `(a ?? b).writev(…)` needs no parentheses once its receiver is an argument or an initializer. `(a, b)`
 * does.
 */
export function dropParentheses(draft: Draft, node: ts.Node): void {
  if (!ts.isParenthesizedExpression(node) || isOperation(node.expression, ts.SyntaxKind.CommaToken)) return;
  if (node.getText() !== `(${node.expression.getText()})`) return;
  draft.edit(node, { start: node.getStart(), end: node.getStart() + 1, text: '' });
  draft.edit(node, { start: node.end - 1, end: node.end, text: '' });
}

/** Declares a variable that `node` can use, in its own function. */
function declareTemporary(draft: Draft, node: ts.Node): { target: string; isDeclaredHere: boolean } {
  const { runtimeNames, source } = draft.fileAt(node);
  // Its value is used at once, so all chains of a block can share it.
  const name = runtimeNames.localName('receiver');
  const statement = enclosingStatement(node);
  const body = enclosingFunction(node)?.body;
  if (body && !ts.isBlock(body) && isWithin(node, body) && !isWithin(statement, body)) {
    if (draft.isFirstTime(body))
      draft.wrap(body, `{ let ${name}; return `, `${styleOf(source).semicolon} }`, -0.5);
    return { target: name, isDeclaredHere: true };
  }
  // The clauses of a switch share a scope, and one may be entered without the others.
  const keyword = ts.isCaseBlock(statement.parent.parent ?? statement) ? 'var' : 'let';
  const isDeclaredHere = draft.isFirstTime(statement.parent);
  const end = /^(?:const|let|var|return|if)\b/.test(statement.getText()) ? styleOf(source).semicolon : ';';
  if (isDeclaredHere)
    draft.edit(statement.parent, statementBefore(statement, `${keyword} ${name}${end}`), -1);
  return { target: name, isDeclaredHere };
}

/**
 * Where the write is part of an optional chain, keeps its short circuit with a test of its own, and puts
 * `opening` before the receiver. Returns false where there is no such chain.
 */
export function guardOptionalChain(
  draft: Draft,
  call: ts.CallExpression,
  callee: ts.Node,
  opening: string,
): boolean {
  const link = lastOptionalLink(callee);
  if (!link?.questionDotToken) return false;
  const chain = wholeChain(call);
  const head = link.expression;
  const dot = ts.isPropertyAccessExpression(link) ? '.' : '';
  const isGetter = accessorsAt(draft.facts.flow, head).length > 0;
  const isRepeatable = draft.facts.purity.of(head) && !ts.isCallExpression(unwrap(head));
  // The callee of `a.b?.()` must keep its receiver, and a path that the arguments read again must stay narrowed.
  const isReadAgain =
    /^[\w$]+(?:\.[\w$#]+)+$/.test(head.getText()) &&
    !isGetter &&
    call.arguments.some((argument) => argument.getText().includes(`${head.getText()}.`));
  const isPlain =
    isRepeatable ||
    isReadAgain ||
    ((fieldOfThis(head) !== undefined || ts.isCallChain(link)) &&
      !isGetter &&
      ts.isPropertyAccessExpression(head) &&
      draft.facts.purity.of(head.expression));
  const [open, close] = takesAnyExpression(chain) ? ['', ''] : ['(', ')'];
  const cutOptional = (text: string): void => {
    if (link === callee) draft.wrap(head, '', text.replace(/\.$/, ''));
    else draft.edit(call, { start: head.end, end: link.questionDotToken?.end ?? head.end, text });
  };

  const isStatement =
    ts.isExpressionStatement(chain.parent) && statementsOf(chain.parent.parent) !== undefined;
  if (isPlain) {
    // As a condition, the chain narrows the type of its head, and so does `&&`.
    if (isStatement) draft.wrap(chain, `if (${head.getText()}) ${opening}`, '');
    else if (isCondition(chain)) draft.wrap(chain, `${head.getText()} && ${opening}`, '');
    else
      draft.wrap(
        chain,
        `${open && semicolonBefore(chain)}${open}${head.getText()} == null ? ${skipped(draft, chain)} : ${opening}`,
        close,
      );
    cutOptional(dot);
  } else if (isStatement) {
    const { source, runtimeNames } = draft.fileAt(call);
    const target = runtimeNames.freshName('target');
    const separator = separatorAt(source, chain.getStart());
    dropParentheses(draft, head);
    draft.wrap(chain, `const ${target} = `, '');
    cutOptional(`${separator}if (${target}) ${opening}${target}${dot}`);
  } else {
    dropParentheses(draft, head);
    const { target, isDeclaredHere } = declareTemporary(draft, call);
    draft.wrap(chain, `${semicolonBefore(chain) && !isDeclaredHere ? ';' : ''}${open}(${target} = `, close);
    cutOptional(`) == null ? ${skipped(draft, chain)} : ${opening}${target}${dot}`);
  }
  return true;
}
