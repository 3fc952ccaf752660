import type { ts } from 'ts-morph';

import { isRewrite } from './decide.js';
import type { Proposal, Restraints } from './proposal.js';
import type { Reach } from './reach.js';
import { enclosingStatement } from './syntax/nodes.js';
import { fileOf } from './syntax/parse.js';
import type { Manual } from './uses.js';
import type { Fault } from './verify.js';

/**
 * Rules out the least that may explain each fault: first the optional tidying, then the rewrites at that spot or in
 * that file, and last every edit to the file.
 */
export function restrain(
  restraints: Restraints,
  faults: readonly Fault[],
  proposal: Proposal,
  reach: Reach,
): void {
  const { draft, edits, decisions } = proposal;
  const rewrites = [...decisions].flatMap(([node, decision]) =>
    isRewrite(decision) ? [{ node, places: decision.places }] : [],
  );
  const alreadyKept = new Set(restraints.keepsShape);
  for (const { file, offset, message } of faults) {
    const nearby = [file, ...reach.imports.importsOf(file)];
    const reshaped = nearby.filter((each) => draft.reshapedFiles.has(each) && !alreadyKept.has(each));
    for (const each of reshaped) restraints.keepsShape.add(each);
    if (reshaped.length > 0) continue;

    const manual: Manual = {
      reason: 'verification-failed',
      seen: `With the rewrite, ${file} ${message.replace(/\.?$/, '.')}`,
    };
    const isInFile = (node: ts.Node): boolean => fileOf(node) === file;
    const isAtFault = (node: ts.Node): boolean => {
      const { pos, end } = enclosingStatement(node);
      return isInFile(node) && offset !== undefined && pos <= offset && offset <= end;
    };
    const touching = (matches: (node: ts.Node) => boolean): typeof rewrites =>
      rewrites.filter(({ node, places }) => matches(node) || places.some(matches));
    const nearest = touching(isAtFault);
    const culprits = nearest.length > 0 ? nearest : touching(isInFile);
    const shared = new Set(culprits.flatMap(({ places }) => places));
    for (const { node } of [...culprits, ...touching((place) => shared.has(place))])
      restraints.heldBack.set(node, manual);
    if (culprits.length > 0) continue;
    const edited = edits.has(file) ? [file] : nearby.filter((each) => edits.has(each));
    for (const each of edited.length > 0 ? edited : edits.keys()) restraints.frozen.set(each, manual);
  }
}
