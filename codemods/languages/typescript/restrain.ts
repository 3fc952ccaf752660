import type { ts } from 'ts-morph';

import type { Strategy } from '../../model/plan.js';
import { isRewrite } from './decide.js';
import type { Proposal } from './proposal.js';
import type { Reach } from './reach.js';
import type { Restraints } from './restraints.js';
import { enclosingStatement } from './syntax/nodes.js';
import { fileOf } from './syntax/parse.js';
import type { Manual } from './uses.js';
import type { Fault } from './verify.js';

const UNUSED_DECLARATION = [6133, 6138, 6196, 6198];
const NOT_A_STREAM = [2345, 2740];
const NO_OVERLAP = 2367;

/**
 * Rules out the least that may explain each fault: first the form of the rewrites at that spot, then the optional
 * tidying, then the form of the rewrites in that file, then those rewrites, and last every edit to the file.
 */
export function restrain(
  restraints: Restraints,
  faults: readonly Fault[],
  proposal: Proposal,
  reach: Reach,
): void {
  const { draft, edits, decisions } = proposal;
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
    if (tryAdding(restraints.keepsMode, nodesBy('set-property', nearest))) continue;
    const mistyped = NOT_A_STREAM.includes(code)
      ? nodesBy('scoped', nearest).filter((node) => offset < node.getStart())
      : [];
    if (tryAdding(restraints.needsCast, mistyped)) continue;
    if (code === NO_OVERLAP && tryAdding(restraints.avoidsComparison, nodesBy('scoped', nearest))) continue;
    const nearby = [file, ...reach.imports.importsOf(file)];
    if (
      tryAdding(
        restraints.keepsShape,
        nearby.filter((each) => draft.reshapedFiles.has(each)),
      )
    )
      continue;
    const culprits = nearest.length > 0 ? nearest : touching(isInFile);
    if (
      UNUSED_DECLARATION.includes(code) &&
      tryAdding(
        restraints.keepsOptions,
        culprits.map(({ node }) => node),
      )
    )
      continue;

    if (tryAdding(restraints.keepsMode, nodesBy('set-property', culprits))) continue;

    const manual: Manual = {
      reason: mistyped.length > 0 ? 'unknown-receiver' : 'verification-failed',
      seen: `With the rewrite, ${file} ${message.replace(/\.?$/, '.')}`,
    };
    const shared = new Set(culprits.flatMap(({ places }) => places));
    for (const { node } of [...culprits, ...touching((place) => shared.has(place))])
      restraints.heldBack.set(node, manual);
    if (culprits.length > 0) continue;
    const edited = edits.has(file) ? [file] : nearby.filter((each) => edits.has(each));
    for (const each of edited.length > 0 ? edited : edits.keys()) restraints.frozen.set(each, manual);
  }
}
