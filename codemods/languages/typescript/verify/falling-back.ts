import type { ts } from '../syntax/ts.js';

import type { Strategy } from '../../../model/plan.js';
import type { Restrictions } from '../rewrite/restrictions.js';
import { importTextOf } from '../search/import-text.js';
import { isRewrite } from '../strategies/decide.js';
import type { Proposal } from '../strategies/proposal.js';
import { enclosingStatement } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import type { Manual } from '../uses/obstacles.js';
import type { Fault } from './faults.js';

const UNUSED_DECLARATION = [6133, 6138, 6196, 6198];
const NOT_A_STREAM = [2345, 2740];
const NO_OVERLAP = 2367;

/**
 * Rules out the least that may explain each fault: first the form of the rewrites at that spot, then the optional
 * tidying, then the form of the rewrites in that file, then those rewrites, and last every edit to the file.
 */
export function fallBack(restrictions: Restrictions, faults: readonly Fault[], proposal: Proposal): void {
  const { draft, edits, decisions } = proposal;
  const { texts, resolver } = draft.facts.flow.codebase;
  const rewrites = [...decisions].flatMap(([node, decision]) =>
    isRewrite(decision) ? [{ node, ...decision }] : [],
  );
  const touching = (matches: (node: ts.Node) => boolean): typeof rewrites =>
    rewrites.filter(({ node, places }) => matches(node) || places.some(matches));
  const addedNow = new Set<unknown>();
  /** Returns whether any of `items` is new to `set` in this round, and so is worth another try. */
  const tryAdding = <T>(set: Set<T>, items: readonly T[]): boolean => {
    for (const item of items.filter((each) => !set.has(each))) {
      set.add(item);
      addedNow.add(item);
    }
    return items.some((item) => addedNow.has(item));
  };

  for (const { file, offset = -1, code = 0, message } of faults) {
    const isInFile = (node: ts.Node): boolean => fileOf(node) === file;
    const nearest = touching(
      (node) =>
        isInFile(node) && enclosingStatement(node).pos <= offset && offset <= enclosingStatement(node).end,
    );
    const nodesBy = (strategy: Strategy, among: typeof rewrites): ts.Node[] =>
      among.filter((each) => each.strategy === strategy).map(({ node }) => node);
    const direct = (among: typeof rewrites): ts.Node[] => [
      ...nodesBy('set-property', among),
      ...nodesBy('create-mode', among),
    ];
    if (tryAdding(restrictions.keepsMode, direct(nearest))) continue;
    const mistyped = NOT_A_STREAM.includes(code)
      ? nodesBy('scoped', nearest).filter((node) => offset < node.getStart())
      : [];
    if (tryAdding(restrictions.needsCast, mistyped)) continue;
    if (code === NO_OVERLAP && tryAdding(restrictions.avoidsComparison, nodesBy('scoped', nearest))) continue;
    const nearby = [
      file,
      ...[...importTextOf(texts.of(file)).specifiers].flatMap((each) => resolver.resolve(each, file).files),
    ];
    if (
      tryAdding(
        restrictions.keepsShape,
        nearby.filter((each) => draft.reshapedFiles.has(each)),
      )
    )
      continue;
    const culprits = nearest.length > 0 ? nearest : touching(isInFile);
    if (
      UNUSED_DECLARATION.includes(code) &&
      tryAdding(
        restrictions.keepsOptions,
        culprits.map(({ node }) => node),
      )
    )
      continue;

    if (tryAdding(restrictions.keepsMode, direct(culprits))) continue;

    const manual: Manual = {
      reason: mistyped.length > 0 ? 'unknown-receiver' : 'verification-failed',
      seen: `With the rewrite, ${file} ${message.replace(/\.?$/, '.')}`,
    };
    const shared = new Set(culprits.flatMap(({ places }) => places));
    for (const { node } of [...culprits, ...touching((place) => shared.has(place))])
      restrictions.heldBack.set(node, manual);
    if (culprits.length > 0) continue;
    const edited = edits.has(file) ? [file] : nearby.filter((each) => edits.has(each));
    for (const each of edited.length > 0 ? edited : edits.keys()) restrictions.frozen.set(each, manual);
  }
}
