import { allOf, remember } from '../../model/collections.js';
import { findMissing, type Requirement, unlessMissing } from '../native/additions.js';
import type { Job, Outcome, Planner } from '../native/planner.js';
import { planRemoval } from '../native/removal.js';
import { removeUnused } from '../native/rewrite/unused.js';
import { MODE, OPTION, PROPERTY } from '../native/search/names.js';
import { planModes } from '../native/strategies/modes.js';
import { createMode } from '../native/strategies/strategy.js';
import { inFile } from '../native/syntax/failures.js';
import type { SyntaxNode } from '../native/syntax/node.js';
import { suppressorFor } from '../native/uses/suppressing.js';
import { type Decision, Obstacle, OUTSIDE, type Verdict } from '../native/uses/verdicts.js';
import { FLOW, type Holder } from './flow/holders.js';
import { Sources } from './modules/sources.js';
import { unitOf } from './modules/unit.js';
import { addToOptions } from './rewrite/mode-text.js';
import { removeOption } from './rewrite/removal.js';
import { declaredAt } from './rewrite/unused.js';
import { followLocalFlag } from './strategies/local-flag.js';
import { followMemberFlag } from './strategies/member-flag.js';
import { switchByPhase } from './strategies/phases.js';
import { planScoped } from './strategies/scoped.js';
import { maskCommentsAndStrings } from './syntax/masking.js';
import { Source } from './syntax/source.js';
import { type FileUses, judgeOthers, sortUses } from './uses/file-uses.js';
import type { Destinations } from './uses/option-flow.js';
import { alwaysHas, MODE_APPEND, MODE_WRITE } from './uses/values.js';
import type { Write } from './uses/writes.js';

const definitionOf = (name: string): string =>
  String.raw`#[ \t]*define[ \t]+${name}\b|\b${name}(?=\s*=(?!=))`;

/** A definition under `#ifndef` of its own name only stands in for an SDK's, and says nothing of the kernel. */
const OPTION_DEFINITION = new RegExp(
  String.raw`(?:${definitionOf(OPTION)})(?<!#\s*ifndef\s+${OPTION}\s+#\s*define\s+${OPTION})`,
);

const REQUIREMENTS: readonly Requirement[] = [
  {
    name: MODE,
    neededBy: OPTION_DEFINITION,
    definition: new RegExp(definitionOf(MODE)),
    neighbour: new RegExp(definitionOf('ZX_STREAM_MODE_WRITE')),
  },
  {
    name: PROPERTY,
    neededBy: OPTION_DEFINITION,
    definition: new RegExp(definitionOf(PROPERTY)),
    neighbour: new RegExp(definitionOf('ZX_PROP_VMO_CONTENT_SIZE')),
    isProperty: true,
  },
];

const STRATEGIES = [
  createMode<Holder>(
    (options) => alwaysHas(options, MODE_WRITE),
    (draft, options) => {
      if (!alwaysHas(options, MODE_APPEND)) addToOptions(draft, options);
    },
  ),
  followLocalFlag,
  followMemberFlag,
  switchByPhase,
];

function sourcesOf({ project, parse, files }: Job): Source[] {
  return new Sources(project, parse).at(files);
}

function migration(job: Job): Outcome {
  const files = sourcesOf(job).map((source) =>
    inFile(source.path, () => sortUses(source, suppressorFor(source, job.options))),
  );
  const settled = files.flatMap((file) => [
    ...file.settled,
    ...inFile(file.source.path, () => judgeOthers(file)),
  ]);
  const open = files.flatMap(({ source, open }) =>
    open.map(({ options }) => ({ file: source.path, span: options })),
  );
  const missing = findMissing(job, REQUIREMENTS, maskCommentsAndStrings);
  return unlessMissing(missing, open, settled, () => [...settled, ...migrateWrites(files, job)]);
}

function migrateWrites(files: readonly FileUses[], { draft, options }: Job): Decision[] {
  const editable = files.filter(({ source }) => options.isEditable(source.path));
  const rules = { flow: FLOW, strategies: STRATEGIES, isEditable: options.isEditable };
  const results = planModes(
    editable.flatMap(({ open }) => open.map((write) => write.options)),
    rules,
    draft,
  );
  const verdicts = new Map<SyntaxNode, Verdict>();
  const newNames = new Set<string>();
  for (const { source, open } of editable) {
    const unplanned = new Map<Write, Obstacle>();
    for (const write of open) {
      const result = results.get(write.options) ?? OUTSIDE;
      if (result instanceof Obstacle) unplanned.set(write, result);
      else verdicts.set(write.options, result);
      if ('strategy' in result) draft.replace(write.options, '0');
    }
    const scoped = inFile(source.path, () => planScoped(unitOf(source), unplanned, newNames));
    for (const [write, verdict] of scoped.verdicts) verdicts.set(write.options, verdict);
    for (const edit of scoped.edits) draft.edit(source, edit, edit.text);
  }
  removeUnused(draft, declaredAt);

  for (const { source, occurrences } of editable) {
    const isMigrated = new Map<Destinations, boolean>();
    for (const { flow, start, end } of occurrences) {
      const isRetired =
        flow &&
        remember(isMigrated, flow, () =>
          allOf([...flow.writes], (write) => 'strategy' in (verdicts.get(write.options) ?? {})),
        );
      const node = source.tree().leaves.get(start);
      if (!isRetired || !node || draft.isDropped(node)) continue;
      // What is left of the option on its way to the helper. `1u` has its type, so overloads and `auto` hold.
      const isWholeArgument = flow.writes.values().next().value?.options === node;
      draft.edit(source, { start, end }, isWholeArgument && !source.isC && !source.isHeader ? 'true' : '1u');
    }
  }
  return files.flatMap(({ source, open }) =>
    open.map((write) => ({
      file: source.path,
      span: write.options,
      verdict: verdicts.get(write.options) ?? OUTSIDE,
    })),
  );
}

export const PLANNER: Planner = {
  grammar: 'cpp',
  mask: maskCommentsAndStrings,
  migration,
  removal: (job) =>
    planRemoval(job, {
      files: sourcesOf(job),
      occurrencesIn: (source) => source.allTokens().named(OPTION),
      defines: ({ code }) => new RegExp(definitionOf(OPTION)).test(code),
      removeOption,
      declaredAt,
    }),
  countParseErrors: (path, text, parse) => new Source(path, text, parse).tree().errorCount,
};
