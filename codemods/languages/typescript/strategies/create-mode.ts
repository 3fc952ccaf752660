import { ts } from 'ts-morph';

import { ZX_STREAM_MODE_APPEND, ZX_STREAM_MODE_WRITE } from '../../../../runtime/index.js';
import { allOf, remember } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { moduleOffers } from '../facts/offers.js';
import { appendsOf } from '../facts/options.js';
import type { StreamSite } from '../flow/stream-values.js';
import { numberOf } from '../flow/values.js';
import type { Draft } from '../rewrite/draft.js';

import { isOperand, isOperation, unwrap } from '../syntax/nodes.js';
import { fileOf, placeOf } from '../syntax/parse.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import type { Use } from '../uses.js';
import {
  type Attempt,
  createdWith,
  earliest,
  escapeOfSite,
  firstUse,
  foreignStreams,
  listPlaces,
  modeUseOfSite,
} from './rewrite.js';

const MODE = 'ZX_STREAM_MODE_APPEND';

/** Creates the stream in append mode. Each site is judged alone: if all its writes append, the mode changes none. */
export class CreateMode {
  readonly #facts: Facts;
  /** For each site: the options to add the mode to, nothing if it has the mode for good, or what stands in the way. */
  readonly #verdicts = new Map<StreamSite, ts.Expression | undefined | string>();

  constructor(facts: Facts) {
    this.#facts = facts;
  }

  attempt(use: Use): Attempt {
    const foreign = foreignStreams(use);
    if (foreign) return foreign;
    const verdicts = use.sites.map((site) => remember(this.#verdicts, site, () => this.#judge(site)));
    const obstacle = verdicts.find((verdict) => typeof verdict === 'string');
    if (obstacle) return obstacle;
    if (!this.#facts.purity.of(use.node)) return 'working out the options may have an effect of its own';

    const places = verdicts.filter((verdict) => typeof verdict === 'object');
    return {
      strategy: 'create-mode',
      places,
      summary:
        places.length > 0
          ? `Create the stream with ${MODE} (${listPlaces(places)}) and pass 0: every write on it appends.`
          : 'Pass 0: the stream is created in append mode, and stays in it.',
      apply: (draft) => {
        draft.replace(use.node, '0');
        for (const site of use.sites) this.#addMode(draft, site);
      },
    };
  }

  #addMode(draft: Draft, site: StreamSite): void {
    const options = this.#verdicts.get(site);
    const [module] = site.creation?.modules ?? [];
    if (typeof options !== 'object' || !module || !draft.isFirstTime(site)) return;
    const mode = draft.runtimeName(MODE, options, module);
    const isBare = isOperand(options) || isOperation(options, ts.SyntaxKind.BarToken);
    draft.wrap(options, isBare ? '' : '(', `${isBare ? '' : ')'} | ${mode}`);
  }

  #judge(site: StreamSite): ts.Expression | undefined | string {
    const { flow, isEditable } = this.#facts;
    const escape = escapeOfSite(flow, site);
    if (escape) return escape;
    if (createdWith(flow, site, ZX_STREAM_MODE_APPEND) && !firstUse(site, 'sets-mode')) return undefined;
    const modeUse = modeUseOfSite(site);
    if (modeUse) return modeUse;
    const plain = earliest(
      [...site.writes]
        .filter((write) => appendsOf(flow.valuesIn(write.options)) !== 'always')
        .map(({ call }) => call),
    );
    if (plain) return `the write at ${placeOf(plain)} does not always append`;

    const options = site.creation?.call.argumentNodes[0];
    const place = placeOf(site.node);
    const isPlainCall =
      site.creation?.call.isDirect && flow.calleesAt(site.node).every(({ kind }) => kind === 'modelled');
    if (!options || !isPlainCall) return `the call at ${place} may do other than create a stream`;
    if (!this.#surelyWrites(options)) return `the options at ${place} may lack ZX_STREAM_MODE_WRITE`;
    const canHaveMode = [...(site.creation?.modules ?? [])].every((module) =>
      moduleOffers(flow, module, MODE),
    );
    if (!isEditable(fileOf(options))) return `the stream is created at ${place}, which this run may not edit`;
    return canHaveMode ? options : `the stream is created at ${place} by a module that has no append mode`;
  }

  #surelyWrites(options: ts.Expression, depth = 0): boolean {
    const values = this.#facts.flow.valuesOf(options);
    if (allOf(values, (value) => ((numberOf(value) ?? 0) & ZX_STREAM_MODE_WRITE) !== 0)) return true;
    const inner = unwrap(options);
    const writes = (part: ts.Expression | undefined): boolean =>
      part !== undefined && depth < 50 && this.#surelyWrites(part, depth + 1);
    if (ts.isConditionalExpression(inner)) return writes(inner.whenTrue) && writes(inner.whenFalse);
    return isOperation(inner, ts.SyntaxKind.BarToken)
      ? writes(inner.left) || writes(inner.right)
      : writes(fixedInitializer(bindingOf(inner)));
  }
}
