import { ts } from 'ts-morph';

import { addTo } from '../../model/collections.js';
import type { Facts } from './facts/facts.js';
import { OptionName } from './flow/option.js';
import { INTRUDER, originOf } from './flow/values.js';
import type { Draft } from './rewrite/draft.js';
import { guardBefore } from './rewrite/statements.js';
import { Unused } from './rewrite/unused.js';
import { enclosingStatement, isAccess, isWithin, unwrap, wrapped } from './syntax/nodes.js';
import { fileOf, placeOf } from './syntax/parse.js';
import { bindingOf } from './syntax/scopes.js';
import {
  isPlainMention,
  type Manual,
  modulesOfMention,
  obstacleOfMention,
  UNCLEAR_MENTION,
  type Use,
} from './uses.js';

/** A mention of the option that stays, though no write that stays accounts for it. */
export interface Leftover {
  readonly node: ts.Node;
  /** Absent where it could have gone, had its file been open to edits. */
  readonly manual?: Manual;
}

const strayAt = (where: string): Manual => ({ reason: 'option-escapes', seen: `The option ${where}.` });

/** A property of that name on something unknown, where nothing suggests that it is a module. */
function isAnotherObjects({ flow }: Facts, mention: ts.Node): boolean {
  if (modulesOfMention(flow, mention).some(Boolean) || ts.isIdentifier(mention)) return false;
  if (!isAccess(mention)) return ts.isBinaryExpression(mention);
  const declaration = bindingOf(unwrap(mention.expression))?.declaration;
  const origin = declaration ? enclosingStatement(declaration) : mention.expression;
  return ts.isParameter(declaration ?? mention) || !/\b(?:import|require)\b/.test(origin.getText());
}

/** The places that name the option, and where its value goes from each. */
export class Mentions {
  readonly #facts: Facts;
  readonly #writes = new Map<ts.Node, Use[]>();
  readonly #strays = new Map<ts.Node, Manual>();
  readonly #links: ts.Node[];
  readonly #uses: readonly Use[];

  constructor(facts: Facts, uses: readonly Use[]) {
    this.#facts = facts;
    this.#uses = uses;
    const { flow } = facts;
    const { operators, optionMentions, links } = flow.world;
    const usesByOptions = new Map(uses.map((use) => [use.node, use]));
    for (const use of uses) for (const origin of use.origins) addTo(this.#writes, origin, use);
    for (const { node, cell } of operators.observations) {
      for (const origin of cell.values.flatMap((value) => originOf(value) ?? [])) {
        // A test of the option inside a write's options only serves that write.
        const use = usesByOptions.get(
          ts.findAncestor(node, (ancestor) => usesByOptions.has(ancestor)) ?? node,
        );
        if (use) addTo(this.#writes, origin, use);
        else if (!this.#strays.has(origin))
          this.#strays.set(
            origin,
            strayAt(`is used at ${placeOf(node)} as something other than a write's options`),
          );
      }
    }
    for (const mention of optionMentions.keys()) {
      const { at, to } = flow.escapeOf(mention) ?? {};
      if (at && to !== INTRUDER)
        this.#strays.set(
          mention,
          strayAt(
            ts.isSourceFile(at)
              ? `is exported from ${fileOf(at)} to code out of view`
              : `gets out of view at ${placeOf(at)}`,
          ),
        );
    }
    this.#links = [...links]
      .filter(([, cell]) => cell.values.some((value) => value instanceof OptionName))
      .map(([node]) => node);
  }

  /** Takes out every mention that only served the migrated writes, with all that then falls unused. */
  cleanUp(draft: Draft, migrated: ReadonlySet<Use>, isLeftAlone: (node: ts.Node) => boolean): Leftover[] {
    const facts = this.#facts;
    const mentions = [...facts.flow.world.optionMentions.keys()];
    const unused = new Unused(draft);
    for (const link of this.#links) if (!isLeftAlone(link)) unused.consider(link);
    for (const mention of mentions)
      if (!isLeftAlone(mention) && isPlainMention(facts, mention)) unused.consider(wrapped(mention).parent);
    unused.sweep();

    const leftovers: Leftover[] = [];
    const unfinished = new Set(
      this.#uses.filter((use) => !migrated.has(use)).map(({ node }) => fileOf(node)),
    );
    for (const mention of mentions.filter((node) => !draft.isGone(node))) {
      const writes = this.#writes.get(mention) ?? [];
      if (writes.some((use) => !migrated.has(use))) continue;
      if (writes.length === 0 && isAnotherObjects(facts, mention)) continue;
      const isType = ts.isTypeNode(mention);
      if (isType && unfinished.has(fileOf(mention))) continue;
      const idle =
        writes.length === 0 && !isType ? strayAt('is passed to no write that is in view') : undefined;
      const unclear = isPlainMention(facts, mention) ? undefined : UNCLEAR_MENTION;
      const manual = obstacleOfMention(facts.flow, mention) ?? this.#strays.get(mention) ?? idle ?? unclear;
      if (manual || isLeftAlone(mention) || !draft.mayEdit([mention]))
        leftovers.push({ node: mention, manual });
      else replaceWithNumber(draft, mention);
    }
    unused.sweep();
    return [
      ...leftovers,
      ...this.#links.filter((link) => !draft.isGone(link)).flatMap((link) => this.#leftoverLink(draft, link)),
    ];
  }

  /** An import or re-export is a finding only where nothing that it supplies is one. */
  #leftoverLink(draft: Draft, link: ts.Node): Leftover[] {
    const { flow } = this.#facts;
    const { name } = link as ts.NamedDeclaration;
    const binding = name && !ts.isExportSpecifier(link) ? bindingOf(name) : undefined;
    const exports = flow.world.heap.storesAt.get(link) ?? [];
    const users = [...(binding?.reads ?? []), ...exports.flatMap(({ loads }) => [...loads])];
    const isPublic = exports.some(({ owner }) => owner.isEnumerated || flow.escapeOf(owner));
    const isUsed = users.some((user) => !draft.isGone(user) && !isWithin(user, link));
    const obstacle = obstacleOfMention(flow, link);
    if (isPublic)
      return [
        { node: link, manual: obstacle ?? strayAt(`is exported from ${fileOf(link)} to code out of view`) },
      ];
    if (isUsed || draft.files.get(link.getSourceFile())?.removed.has(name ?? link)) return [];
    return [
      {
        node: link,
        manual:
          obstacle ??
          (draft.mayEdit([link]) ? strayAt('is taken in a way that cannot be undone alone') : undefined),
      },
    ];
  }
}

/** The number goes on to a write that now turns it into a boolean, or that no longer looks at it. */
function replaceWithNumber(draft: Draft, mention: ts.Node): void {
  const { parent } = mention;
  if (ts.isPropertyAccessExpression(mention) && !draft.facts.purity.of(mention)) {
    // Getting hold of the module has an effect, which stays.
    const module = mention.expression;
    draft.wrap(mention, `${guardBefore(mention)}(`, '');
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
