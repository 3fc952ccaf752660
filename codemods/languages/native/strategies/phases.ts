// Where the mode of a local stream has to be switched, so that each write finds the mode it needs.
//   plain(); plain();   ← on →   append(); for (…) append();
import { groupBy } from '../../../model/collections.js';
import { type HeldEvent, MESSAGES } from '../flow/streams.js';
import type { SyntaxNode } from '../syntax/node.js';
import { BLOCKS, branchOf, CALLABLES, IFS, runsWith } from '../syntax/statements.js';
import { Obstacle } from '../uses/verdicts.js';

export interface Switch {
  readonly before: SyntaxNode;
  readonly isOn: boolean;
}

interface Need {
  readonly at: SyntaxNode;
  /** A `fresh` stream has the mode off, whatever the one before it had. */
  readonly mode: boolean | 'fresh';
}

/** Writes that change kind more often than this are mixed, not phases. */
const MAX_CHANGES_OF_KIND = 2;

/** The switches for the `events` of a local that is declared in `scope`. */
export function findSwitches<H>(
  scope: SyntaxNode,
  events: readonly HeldEvent<H>[],
): Switch[] | Obstacle | undefined {
  const needs: Need[] = [];
  let kind: boolean | undefined;
  let changes = 0;
  for (const event of events.toSorted((a, b) => a.at.start - b.at.start)) {
    const { at } = event;
    if (event.kind === 'closing') continue;
    if ((at.enclosing(...CALLABLES)?.start ?? -1) > scope.start) return new Obstacle(at, MESSAGES.deferred);
    if (event.kind === 'write') {
      if (typeof event.appends !== 'boolean') return undefined;
      if (event.appends !== (kind ?? event.appends) && ++changes > MAX_CHANGES_OF_KIND) return mixed(at);
      kind = event.appends;
      needs.push({ at, mode: kind });
    } else if (event.kind === 'inspection') needs.push({ at, mode: false });
    else if (event.kind === 'creation' || event.kind === 'arrival') {
      needs.push({ at, mode: 'fresh' });
      [kind, changes] = [undefined, 0];
    } else return new Obstacle(at, 'The stream leaves its variable here.');
  }
  const switches: Switch[] = [];
  const end = walkBlock(scope, needs, false, switches);
  return end instanceof Obstacle ? end : switches;
}

const mixed = (at: SyntaxNode): Obstacle => new Obstacle(at, 'Plain writes and appends are mixed here.');

/** The mode at some point; undefined if that depends on the way there. */
type Mode = boolean | undefined;

function walkBlock(
  block: SyntaxNode,
  needs: readonly Need[],
  first: Mode,
  switches: Switch[],
): Mode | Obstacle {
  let mode = first;
  for (const [statement, own] of groupBy(needs, ({ at }) => at.within(block))) {
    const next = statement ? walkStatement(statement, own, mode, switches) : mode;
    if (next instanceof Obstacle) return next;
    mode = next;
  }
  return mode;
}

function walkStatement(
  statement: SyntaxNode,
  needs: readonly Need[],
  mode: Mode,
  switches: Switch[],
): Mode | Obstacle {
  const [first] = needs;
  if (!first) return mode;
  const other = needs.find((need) => need.mode !== first.mode);
  if (!other) {
    if (first.mode === 'fresh') return mode === false || runsWith(first.at, statement) ? false : undefined;
    if (first.mode === mode) return mode;
    if (!statement.parent?.is(...BLOCKS)) return mixed(first.at);
    switches.push({ before: statement, isOn: first.mode });
    return first.mode;
  }
  const inner = (statement.is('expression_statement', 'else_clause') && statement.parts[0]) || statement;
  if (inner.is(...BLOCKS)) return walkBlock(inner, needs, mode, switches);
  if (!inner.is(...IFS)) return mixed(other.at);

  const byRole = groupBy(needs, ({ at }) => at.within(inner)?.role);
  const tested = byRole.get('condition') ?? [];
  if (tested.some((need) => need.mode !== first.mode)) return mixed(other.at);
  const entered = walkStatement(statement, tested, mode, switches);
  if (entered instanceof Obstacle) return entered;
  const [taken, skipped] = [true, false].map((truth) => {
    const body = branchOf(inner, truth);
    const own = byRole.get(truth ? 'consequence' : 'alternative') ?? [];
    if (!body) return entered;
    return body.is(...BLOCKS)
      ? walkBlock(body, own, entered, switches)
      : walkStatement(body, own, entered, switches);
  });
  return [taken, skipped].find((end) => end instanceof Obstacle) ?? (taken === skipped ? taken : undefined);
}
