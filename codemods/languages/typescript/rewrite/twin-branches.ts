import { choiceAround, endsAbruptly, statementsOf } from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import type { Draft } from './draft.js';
import { endOf } from './layout.js';

/** A choice between `own` and `twin`, which reaches from the start of `node` to `end`. */
interface Choice {
  readonly node: ts.Node;
  readonly end: number;
  readonly test: ts.Expression;
  readonly own: ts.Node;
  readonly twin: ts.Node | undefined;
}

const withoutBraces = (branch: ts.Statement | undefined): ts.Statement | undefined =>
  branch && ts.isBlock(branch) && branch.statements.length === 1 ? branch.statements[0] : branch;

function choiceOfValues(options: ts.Node): Choice | undefined {
  const own = ts.findAncestor(
    options.parent,
    ({ parent }) => ts.isConditionalExpression(parent) || (!ts.isExpression(parent) && 'quit'),
  );
  if (!own) return undefined;
  const node = own.parent as ts.ConditionalExpression;
  const twin = own === node.whenTrue ? node.whenFalse : own === node.whenFalse ? node.whenTrue : undefined;
  return { node, end: node.end, test: node.condition, own, twin };
}

/** An `if` that returns has the next statement for its `else`. */
function choiceOfStatements(options: ts.Node): Choice | undefined {
  const own = ts.findAncestor(options, ts.isStatement);
  if (!own || ts.isVariableStatement(own)) return undefined;
  const neighbourOf = (statement: ts.Statement, step: number): ts.Statement | undefined => {
    const siblings = statementsOf(statement.parent) ?? [];
    return siblings[siblings.indexOf(statement) + step];
  };
  const node = choiceAround(own) ?? neighbourOf(own, -1);
  if (!node || !ts.isIfStatement(node)) return undefined;
  const otherwise =
    node.elseStatement ?? (endsAbruptly(node.thenStatement) ? neighbourOf(node, 1) : undefined);
  const branches = [node.thenStatement, otherwise].map(withoutBraces);
  const twin = branches.includes(own) ? branches.find((each) => each !== own) : undefined;
  return otherwise && { node, end: endOf(otherwise), test: node.expression, own, twin };
}

/**
 * Joins branches that differed only in the options of a write, now that those at `options` are 0 too:
 * `if (a) s.writev(ZX_STREAM_APPEND, v); else s.writev(0, v);` becomes `s.writev(0, v);`.
 */
export function joinTwinBranches(draft: Draft, options: ts.Node): void {
  const choice = choiceOfValues(options) ?? choiceOfStatements(options);
  if (!choice?.twin) return;
  const { node, end, test, own, twin } = choice;
  const { text } = own.getSourceFile();
  const [start, ownEnd] = [own.getStart(), endOf(own)];
  const joined = `${text.slice(start, options.getStart())}0${text.slice(options.end, ownEnd)}`;
  const isTwin = joined === text.slice(twin.getStart(), endOf(twin)) && !/[\r\n]/.test(joined);
  if (!isTwin || /\/[/*]/.test(text.slice(node.getStart(), end)) || !draft.facts.purity.of(test)) return;
  draft.edit(node, { start: node.getStart(), end: start, text: '' });
  draft.edit(node, { start: ownEnd, end, text: '' });
  draft.setGuardStays(test, false);
  // The test lives on where the mode is set, which keeps what it needs.
  for (const part of [test, twin]) if (!draft.isKept(part)) draft.drop(part);
}
