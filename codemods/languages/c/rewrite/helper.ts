import { posix } from 'node:path';
import { indentationAt, lineBreakAt, lineStart } from '../../../model/lines.js';
import type { Edit } from '../../../model/plan.js';
import { indentationStep } from '../../native/rewrite/insertions.js';
import { wordPattern } from '../../native/search/words.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import type { Unit } from '../modules/unit.js';
import { HELPER_STEM } from '../search/patterns.js';
import { type HelperPlace, placeHelper } from './helper-place.js';
import {
  HELPER_COMMENT,
  HELPER_LOCALS,
  HELPER_NAMES,
  helperLines,
  helperPattern,
  type HelperShape,
} from './helper-text.js';

export interface Helper {
  readonly name: string;
  /** Empty if an earlier run left one that serves. */
  readonly edits: readonly Edit[];
}

/** Finds or adds the helper that `calls` need. `newNames` holds the names given in this run that it could clash with. */
export function provideHelper(
  unit: Unit,
  calls: readonly SyntaxNode[],
  takesObject: boolean,
  newNames: Set<string>,
): Helper | undefined {
  const [first] = calls;
  if (!first) return undefined;
  const shapeOf = (name: string): HelperShape => ({ name, takesObject });
  const existing = [...new Set(unit.source.code.match(HELPER_NAMES))].find((name) =>
    serves(unit, shapeOf(name), calls),
  );
  if (existing) return { name: existing, edits: [] };
  const place = placeHelper(unit.source, calls);
  if (!place) return undefined;
  const name = freshName(unit, newNames);
  return { name, edits: [insertion(unit, shapeOf(name), place, first)] };
}

function serves({ source }: Unit, shape: HelperShape, calls: readonly SyntaxNode[]): boolean {
  const start = source.code.search(helperPattern(shape));
  const scope = source.tree().leaves.get(start)?.enclosing('declaration_list');
  const reach = [{ start, end: scope?.end ?? source.code.length }, ...source.branchesAt(start)];
  return start >= 0 && calls.every((call) => reach.every((span) => contains(span, call)));
}

/** Any two included files may meet in one build, so their helpers are named after them and unique in the project. */
function freshName(unit: Unit, newNames: Set<string>): string {
  const { source, sources } = unit;
  const isIncluded = sources.isIncluded(source);
  const stem = isIncluded
    ? `${HELPER_STEM}_${posix.parse(source.path).name.replace(/\W+/g, '_')}`
    : HELPER_STEM;
  const isTaken = (name: string): boolean =>
    newNames.has(name) || (isIncluded ? sources.naming(name) : unit.visible(wordPattern(name))).length > 0;
  let name = stem;
  for (let suffix = 2; isTaken(name); suffix++) name = `${stem}${suffix}`;
  newNames.add(name);
  return name;
}

function insertion(unit: Unit, shape: HelperShape, { offset, guard }: HelperPlace, call: SyntaxNode): Edit {
  const { text } = unit.source;
  const margin = indentationAt(text, offset);
  const step = indentationStep(call);
  const definition = helperLines(shape).map((line) =>
    line
      .replace('\t', step)
      .replace(HELPER_LOCALS, (name) => (unit.macrosNamed(name).length > 0 ? `${name}_arg` : name)),
  );
  const lines = [...HELPER_COMMENT, ...definition].map((line) => margin + line);
  const guarded = guard === undefined ? lines : [`#if ${guard}`, ...lines, '#endif'];
  const opening = offset === lineStart(text, offset) ? [] : [''];
  return {
    start: offset,
    end: offset,
    text: [...opening, ...guarded, '', ''].join(lineBreakAt(text, offset)),
  };
}
