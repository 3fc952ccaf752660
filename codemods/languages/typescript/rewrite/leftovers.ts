// Takes out the mentions of the option that only served migrated writes, and says why each of the others stays.
import { ts } from '../syntax/ts.js';

import { addTo } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { ownerTrail, readsOf, withCopies } from '../flow/accesses.js';
import { exposureOfMember } from '../flow/exposure.js';
import { membersGivenBy } from '../flow/lookups.js';
import { enclosingStatement, isAccess, isWithin, unwrap, wrapped } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { bindingOf } from '../syntax/scopes.js';
import { type Manual } from '../uses/obstacles.js';
import { modulesOfMention, obstacleOfMention, UNCLEAR_MENTION } from '../uses/option-reads.js';
import type { Use } from '../uses/uses.js';
import type { Draft } from './draft.js';
import { semicolonBefore } from './statements.js';
import { Unused } from './unused.js';

/**
 * A mention of the option that stays and needs a finding of its own, since it leads to no write that has one.
 */
export interface Leftover {
  readonly node: ts.Node;
  /** Absent where it could have gone, had its file been open to edits. */
  readonly manual?: Manual;
}

const stray = (what: string, at?: ts.Node): Manual => ({
  reason: 'option-escapes',
  seen: `The option ${what}.`,
  causes: at && [{ why: `it ${what}`, at }],
});

const outOfView = (at: ts.Node): Manual =>
  stray(ts.isSourceFile(at) ? 'is exported to code out of view' : 'gets out of view', at);

/** `config.ZX_STREAM_APPEND`, where `config` is unknown and nothing suggests that it is a module. */
function belongsToOtherObject({ flow }: Facts, mention: ts.Node): boolean {
  if (modulesOfMention(flow, mention).some(Boolean) || ts.isIdentifier(mention)) return false;
  if (!isAccess(mention)) return ts.isBinaryExpression(mention);
  const declaration = bindingOf(unwrap(mention.expression))?.declaration;
  const origin = declaration ? enclosingStatement(declaration) : mention.expression;
  return ts.isParameter(declaration ?? mention) || !/\b(?:import|require)\b/.test(origin.getText());
}

/**
 * An import or re-export that stays is reported only if it escapes, or if no code that reads it is left to
 * report.
 */
function leftoverLink(draft: Draft, link: ts.Node): Leftover[] {
  const { flow } = draft.facts;
  const { name } = link as ts.NamedDeclaration;
  const binding = name && !ts.isExportSpecifier(link) ? bindingOf(name) : undefined;
  const exports = membersGivenBy(flow, link).flatMap((member) => withCopies(flow, member));
  const users = [
    ...(binding?.reads ?? []),
    ...exports.flatMap((member) => readsOf(flow, member).map(({ at }) => at)),
  ];
  const [escape] = exports.flatMap(
    (member): { at: ts.Node } | { at: ts.Node }[] =>
      exposureOfMember(flow, member).read ??
      ownerTrail(flow, member).tests.filter(({ isInspection }) => isInspection),
  );
  const obstacle = obstacleOfMention(flow, link);
  if (escape) return [{ node: link, manual: obstacle ?? outOfView(escape.at) }];
  const isUsed = users.some((user) => !draft.isGone(user) && !isWithin(user, link));
  if (isUsed || draft.files.get(link.getSourceFile())?.removed.has(name ?? link)) return [];
  return [
    {
      node: link,
      manual:
        obstacle ??
        (draft.mayEdit([link]) ? stray('is taken in a way that cannot be undone alone') : undefined),
    },
  ];
}

export function cleanUp(
  draft: Draft,
  uses: readonly Use[],
  migrated: ReadonlySet<Use>,
  isLeftAlone: (node: ts.Node) => boolean,
): Leftover[] {
  const { facts, mentions } = draft;
  const unused = new Unused(draft);
  for (const link of mentions.links) if (!isLeftAlone(link)) unused.consider(link);
  for (const mention of mentions.reads)
    if (!isLeftAlone(mention) && mentions.isPlain(mention)) unused.consider(wrapped(mention).parent);
  unused.sweep();

  const usesByNode = new Map(uses.map((use) => [use.node, use]));
  const usesByOrigin = new Map<ts.Node, Use[]>();
  for (const use of uses) for (const origin of use.origins) addTo(usesByOrigin, origin, use);
  const unfinished = new Set(uses.filter((use) => !migrated.has(use)).map(({ node }) => fileOf(node)));
  const leftovers: Leftover[] = [];
  for (const mention of [...mentions.reads].filter((node) => !draft.isGone(node))) {
    const { tests, escapes } = mentions.journeyOf(mention);
    // A test of the option inside a write's options only serves that write.
    const useAround = (test: ts.Node): Use | undefined =>
      usesByNode.get(ts.findAncestor(test, (node) => usesByNode.has(node)) ?? test);
    const writes = [...(usesByOrigin.get(mention) ?? []), ...tests.flatMap((test) => useAround(test) ?? [])];
    if (
      writes.some((use) => !migrated.has(use)) ||
      (writes.length === 0 && belongsToOtherObject(facts, mention))
    )
      continue;
    const isType = ts.isTypeNode(mention);
    if (isType && unfinished.has(fileOf(mention))) continue;
    const test = tests.find((each) => !useAround(each));
    const manual =
      obstacleOfMention(facts.flow, mention) ??
      (escapes[0] && outOfView(escapes[0].at)) ??
      (test && stray("is used as something other than a write's options", test)) ??
      (writes.length === 0 && !isType ? stray('is passed to no write that is in view') : undefined) ??
      (mentions.isPlain(mention) ? undefined : UNCLEAR_MENTION);
    if (manual || isLeftAlone(mention) || !draft.mayEdit([mention]))
      leftovers.push({ node: mention, manual });
    else replaceWithNumber(draft, mention);
  }
  unused.sweep();
  return [
    ...leftovers,
    ...[...mentions.links].filter((link) => !draft.isGone(link)).flatMap((link) => leftoverLink(draft, link)),
  ];
}

/** The number goes on to a write that now turns it into a boolean, or that no longer looks at it. */
function replaceWithNumber(draft: Draft, mention: ts.Node): void {
  const { parent } = mention;
  if (ts.isPropertyAccessExpression(mention) && !draft.facts.purity.of(mention)) {
    // Getting hold of the module has an effect, which stays.
    const module = mention.expression;
    draft.wrap(mention, `${semicolonBefore(mention)}(`, '');
    draft.edit(mention, { start: module.end, end: mention.end, text: ', 1)' });
    draft.drop(mention);
    draft.keep(module);
  } else if (ts.isShorthandPropertyAssignment(parent)) draft.replace(mention, `${parent.name.text}: 1`);
  else
    draft.replace(
      mention,
      ts.isCallExpression(parent) || ts.isNewExpression(parent) ? '/* append */ 1' : '1',
    );
}
