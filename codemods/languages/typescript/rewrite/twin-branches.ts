import { ts } from '../syntax/ts.js';

import { choiceAround, enclosingStatement } from '../syntax/nodes.js';
import type { Draft } from './draft.js';

/**
 * Joins the branches of an `if` that differed only in the options of a write, now that those at `options` are 0 too:
 * `if (a) s.writev(ZX_STREAM_APPEND, v); else s.writev(0, v);` becomes `s.writev(0, v);`.
 */
export function joinTwinBranches(draft: Draft, options: ts.Node): void {
  const own = ts.findAncestor(options, ts.isStatement) ?? enclosingStatement(options);
  const choice = choiceAround(own as ts.Statement);
  const branches = [choice?.thenStatement, choice?.elseStatement].map((each) =>
    each && ts.isBlock(each) && each.statements.length === 1 ? each.statements[0] : each,
  );
  const twin = branches.find((each) => each !== own);
  if (
    !choice ||
    !twin ||
    !branches.includes(own as ts.Statement) ||
    ts.isVariableStatement(own) ||
    /\/[/*]/.test(choice.getText())
  )
    return;
  const start = own.getStart();
  const text = own.getText();
  const joined = `${text.slice(0, options.getStart() - start)}0${text.slice(options.end - start)}`;
  if (joined !== twin.getText() || /[\r\n]/.test(joined)) return;
  draft.edit(choice, { start: choice.getStart(), end: start, text: '' });
  draft.edit(choice, { start: own.end, end: choice.end, text: '' });
  // The test lives on where the mode is set, which keeps what it needs.
  for (const part of [choice.expression, twin]) if (!draft.isKept(part)) draft.drop(part);
}
