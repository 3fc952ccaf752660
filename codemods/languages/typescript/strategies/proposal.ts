// One round of planning: decide for each use, record the edits in a draft, clean up, and render.
import type { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import type { Edit, PlanOptions } from '../../../model/plan.js';
import { suppressionAt } from '../../../model/suppression.js';
import type { Facts } from '../facts/facts.js';
import { convertToBooleans } from '../rewrite/booleans.js';
import { Draft } from '../rewrite/draft.js';
import { cleanUp } from '../rewrite/leftovers.js';
import { render } from '../rewrite/render.js';
import type { Restrictions } from '../rewrite/restrictions.js';
import { enclosingFunction, enclosingStatement } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import type { OptionReads } from '../uses/option-reads.js';
import type { Use } from '../uses/uses.js';
import { decide, type Decision, isRewrite, OUTSIDE_PATHS } from './decide.js';

/** A whole migration that has not been verified yet. */
export interface Proposal {
  /** By the node that the finding points to. */
  readonly decisions: ReadonlyMap<ts.Node, Decision>;
  readonly draft: Draft;
  readonly edits: ReadonlyMap<string, readonly Edit[]>;
}

export function propose(
  base: Facts,
  mentions: OptionReads,
  uses: readonly Use[],
  options: PlanOptions,
  restrictions: Restrictions,
): Proposal {
  const facts: Facts = {
    ...base,
    isEditable: (file) => base.isEditable(file) && !restrictions.frozen.has(file),
  };
  const hasDirective = new Map<ts.SourceFile, boolean>();
  const suppressionOf = (node: ts.Node, ...around: ts.Node[]): string | undefined => {
    if (options.isLeftAlone?.(fileOf(node), node.getStart())) return 'Left alone in this run.';
    const source = node.getSourceFile();
    const { text } = source;
    if (!remember(hasDirective, source, () => text.includes('zircon-stream-ignore'))) return undefined;
    const statement = enclosingStatement(node);
    // A directive above a block or a declaration does not reach down into it.
    const isSimple = !/[{}]/.test(text.slice(statement.getStart(), node.getStart()));
    return suppressionAt(
      text,
      [node, ...around, ...(isSimple ? [statement] : [])].map((each) => each.getStart()),
    );
  };
  const withFrozen = (node: ts.Node, decision: Decision): Decision =>
    decision === OUTSIDE_PATHS ? (restrictions.frozen.get(fileOf(node)) ?? decision) : decision;

  const suppressionOfUse = ({ node, write, origins }: Use): string | undefined => {
    const owner = enclosingFunction(node);
    const locals = [...origins].filter((origin) => owner && enclosingFunction(origin) === owner);
    return suppressionOf(node, write.call) ?? locals.map((origin) => suppressionOf(origin)).find(Boolean);
  };
  const decided = decide(facts, uses, suppressionOfUse, restrictions);
  const draft = new Draft(facts, mentions, restrictions);
  const migrated = new Set<Use>();
  for (const [use, decision] of decided) {
    if (!isRewrite(decision)) continue;
    decision.apply(draft);
    draft.link([use.node, ...decision.places, ...use.origins]);
    migrated.add(use);
  }
  convertToBooleans(draft);
  const leftovers = cleanUp(draft, uses, migrated, (node) => suppressionOf(node) !== undefined);

  const decisions = new Map([...decided].map(([{ node }, decision]) => [node, withFrozen(node, decision)]));
  for (const { node, manual } of leftovers) {
    const suppression = suppressionOf(node);
    if (!decisions.has(node))
      decisions.set(
        node,
        suppression === undefined ? withFrozen(node, manual ?? OUTSIDE_PATHS) : { suppression },
      );
  }
  return { decisions, draft, edits: render(draft) };
}
