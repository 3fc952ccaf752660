import { ts } from '../syntax/ts.js';

import { ZX_STREAM_MODE_APPEND, ZX_STREAM_MODE_WRITE } from '../../../../runtime/index.js';
import { allOf, remember } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { appendsOf } from '../facts/options.js';
import { moduleOffers } from '../facts/runtime-exports.js';
import { calleesAt } from '../flow/lookups.js';
import { isCreation } from '../flow/runtime.js';
import { numberOf } from '../flow/values.js';
import { MODE } from '../names.js';
import { choiceText, type Destination, type Movable } from '../rewrite/conditions.js';
import type { Draft } from '../rewrite/draft.js';
import { joinTwinBranches } from '../rewrite/twin-branches.js';
import { isOperand, isOperation, unwrap } from '../syntax/nodes.js';
import { fileOf } from '../syntax/parse.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import type { Use } from '../uses/uses.js';
import { movable, type Reading } from './common-condition.js';
import { fixedReading } from './fixed-flag.js';
import {
  createdWith,
  earliest,
  escapeIn,
  eventsIn,
  foreignStreams,
  listPlaces,
  modeUseIn,
  type Rewrite,
} from './rewrite.js';

function surelyWrites(facts: Facts, options: ts.Expression, depth = 0): boolean {
  const inner = unwrap(options);
  const writes = (part: ts.Expression | undefined): boolean =>
    part !== undefined && depth < 50 && surelyWrites(facts, part, depth + 1);
  if (ts.isConditionalExpression(inner)) return writes(inner.whenTrue) && writes(inner.whenFalse);
  if (isOperation(inner, ts.SyntaxKind.BarToken)) return writes(inner.left) || writes(inner.right);
  const values = facts.flow.valuesOf(options);
  return (
    allOf(values, (value) => ((numberOf(value) ?? 0) & ZX_STREAM_MODE_WRITE) !== 0) ||
    writes(fixedInitializer(bindingOf(inner)))
  );
}

/** The options of the creation at `site`, if the mode can be added to them. */
export function optionsToExtend(facts: Facts, site: ts.Node): ts.Expression | Obstacle {
  const { flow, streams, isEditable } = facts;
  const { options, modules = [] } = streams.creationAt(site) ?? {};
  if (!options || !calleesAt(flow, site).every(isCreation))
    return { why: 'the call may do other than create a stream', at: site };
  if (!surelyWrites(facts, options)) return { why: 'the options may lack ZX_STREAM_MODE_WRITE', at: options };
  if (!isEditable(fileOf(options))) return { why: 'this run may not edit the creation', at: site };
  return modules.every((module) => moduleOffers(flow, module, MODE))
    ? options
    : { why: 'the stream is created by a module that has no append mode', at: site };
}

/** Adds the mode to the options of a creation, on `condition` if there is one. */
export function addMode(
  draft: Draft,
  options: ts.Expression,
  condition?: Movable,
  destination: Destination = {},
): void {
  const [module] = draft.facts.streams.creationAt(options.parent)?.modules ?? [];
  if (!module || !draft.isFirstTime(options)) return;
  const isBare = isOperand(options) || isOperation(options, ts.SyntaxKind.BarToken);
  const mode = draft.runtimeName(MODE, options, module);
  const choice = condition ? choiceText(draft, condition, destination, mode) : undefined;
  const text = choice && choice !== `true ? ${mode} : 0` ? `(${choice})` : mode;
  draft.wrap(options, isBare ? '' : '(', `${isBare ? '' : ')'} | ${text}`);
}

/**
 * The `options` to add the mode to, on the condition of `reading` if there is one. Empty if the mode is
 * already there.
 */
interface Verdict {
  readonly options?: ts.Expression;
  readonly reading?: Reading;
}

/** Creates the stream in append mode. Each site is judged alone: if all its writes append, the mode changes none. */
export class CreateMode {
  readonly #facts: Facts;
  readonly #verdicts = new Map<ts.Node, Verdict | Obstacle>();

  constructor(facts: Facts) {
    this.#facts = facts;
  }

  /** `mayFollowFlag` is false once a condition in the creation has failed to compile. */
  attempt(use: Use, mayFollowFlag: boolean): Rewrite | Obstacle {
    const foreign = foreignStreams(this.#facts, use);
    if (foreign) return foreign;
    const judged = use.sites.map((site) => remember(this.#verdicts, site, () => this.#judge(site)));
    const obstacle = judged.find(isObstacle);
    if (obstacle) return obstacle;
    if (!this.#facts.purity.of(use.node))
      return { why: 'options that may change, throw or have an effect are read', at: use.node };
    const verdicts = judged as Verdict[];
    const places = verdicts.flatMap(({ options }) => options ?? []);
    const isConditional = verdicts.some(({ reading }) => reading);
    if (isConditional && !mayFollowFlag) return { why: 'setting the mode would not compile', at: use.node };
    const created = `Create the stream with ${MODE}${isConditional ? ' if its flag is set' : ''} (${listPlaces(places)})`;
    return {
      strategy: 'create-mode',
      places,
      summary:
        places.length > 0
          ? `${created} and pass 0: ${isConditional ? 'the flag never changes' : 'every write on it appends'}.`
          : 'Pass 0: the stream is created in append mode, and stays in it.',
      apply: (draft) => {
        draft.passZero(use.node);
        if (isConditional && use.appends === 'always') joinTwinBranches(draft, use.node);
        for (const { options, reading } of verdicts)
          if (options) addMode(draft, options, reading && movable(reading));
      },
    };
  }

  #judge(site: ts.Node): Verdict | Obstacle {
    const facts = this.#facts;
    const life = facts.streams.lifeOfSite(site);
    const escape = escapeIn(facts, life);
    if (escape) return escape;
    const hasMode = createdWith(facts, site, ZX_STREAM_MODE_APPEND);
    if (hasMode && eventsIn(life, 'sets-mode').length === 0) return {};
    const modeUse = modeUseIn(life);
    if (modeUse) return modeUse;
    const writes = [...life.writes];
    const plain = earliest(
      writes.filter((write) => appendsOf(write.options()) !== 'always').map(({ call }) => call),
    );
    // Each thread works a module's constants out for itself.
    const mayBeFixed = plain && hasMode === false && eventsIn(life, 'shares').length === 0;
    const reading = mayBeFixed ? fixedReading(facts, site, writes) : undefined;
    if (plain && !reading) return { why: 'a write does not always append', at: plain };
    const options = optionsToExtend(facts, site);
    return isObstacle(options) ? options : { options, reading };
  }
}
