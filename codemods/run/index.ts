import { entriesOf, type Language } from '../model/language.js';
import type { Command } from '../model/command.js';
import { type RunOptions, validateOptions } from './options.js';
import { buildResult, type Result } from './result.js';
import { planRollout } from '../rollout/planning.js';
import { UsageError } from '../model/usage-error.js';
import { gitDirectoryOf } from '../workspace/git.js';
import { openForSearch } from '../workspace/index.js';
import { isFile, locate } from '../workspace/locating.js';
import { inspectKilledRun, type Recovery, recoverKilledRun } from '../workspace/recovery.js';
import { extentOf } from '../workspace/root.js';
import type { Applied } from './applying.js';
import { openBaseline } from './baselining.js';
import type { Planned } from './batches.js';
import { generatedImporters, scopeOf } from './scope.js';

function nothingApplied({ errors }: Recovery): Applied {
  if (errors.length === 0) return { made: new Map(), errors };
  const message = 'Another run on this project has not finished, or could not be undone.';
  return { made: new Map(), errors, failure: { kind: 'unfinished-run', message } };
}

async function dryRunOf(
  planned: Planned,
  cwd: string,
  options: RunOptions,
): Promise<{ diff: string; warnings: string[] }> {
  const [{ batchesOf }, { unifiedDiff }] = await Promise.all([
    import('./batches.js'),
    import('../report/diff.js'),
  ]);
  const { batches, warnings } = await batchesOf(planned, options);
  return { diff: unifiedDiff(planned.project, batches.at(-1)?.after.edits ?? new Map(), cwd), warnings };
}

/** One whole command: find files, plan, write, report. @throws {UsageError} */
export async function run(
  command: Command,
  options: RunOptions,
  allLanguages: readonly Language[],
): Promise<Result> {
  validateOptions(command, options);
  const { dryRun, onProgress } = options;
  const cwd = locate(process.cwd(), options.cwd ?? '.');
  if (isFile(cwd)) throw new UsageError('The option "cwd" must be a folder. Name a file in "paths".');
  const paths = options.paths?.length ? options.paths.map((path) => locate(cwd, path)) : [cwd];
  const baseline = openBaseline(options, cwd);
  const extent = extentOf(paths);
  const { root } = extent;
  if (options.commit && gitDirectoryOf(root) === undefined) {
    throw new UsageError('--commit needs the paths to be in one git repository.');
  }

  onProgress?.('Listing files');
  const writes = command !== 'check' && !dryRun;
  const recovery = writes ? recoverKilledRun(root) : inspectKilledRun(root);
  const planNow = async (): Promise<Planned> => {
    const project = await openForSearch(extent);
    for (const language of allLanguages) language.startSearch?.(project);
    if (command !== 'check') for (const language of allLanguages) await language.loadAhead?.(project);
    const scope = await scopeOf(project, cwd, paths, options);
    onProgress?.(`Looking for uses in ${project.files.length} files`);
    const plan = await planRollout({
      languages: allLanguages.filter(
        (language) => command !== 'check' || (language.mayHoldUse?.(project, scope) ?? true),
      ),
      project,
      options: scope,
      to: command === 'rollout' ? (options.to ?? 3) : 2,
      listingErrors: project.unreadableFolders.map((file) => ({
        file,
        message: 'this folder could not be listed',
      })),
    });
    return { project, scope, plan };
  };
  const planned = await planNow();
  const { project, scope, plan } = planned;

  // What only some runs need is loaded late, since `check` on a clean tree is mostly start-up time.
  const steps = plan.steps.filter(({ files }) => files.length > 0);
  const applied =
    writes && steps.length > 0 && recovery.errors.length === 0
      ? await (await import('./applying.js')).applyPlan(planned, planNow, cwd, options)
      : nothingApplied(recovery);
  const preview = dryRun ? await dryRunOf(planned, cwd, options) : undefined;
  const effective = dryRun ? steps : steps.filter(({ change }) => applied.made.has(change));
  const entries =
    command === 'rollout'
      ? await entriesOf(allLanguages, effective.at(-1)?.after.project ?? project)
      : undefined;

  const warnings = [
    ...recovery.warnings,
    ...(command === 'check' ? [] : generatedImporters(project, scope, plan)),
    ...((preview ?? applied).warnings ?? []),
  ];
  return buildResult({
    command,
    languages: allLanguages,
    project,
    scope,
    plan,
    applied,
    effective,
    warnings,
    baseline,
    entries,
    diff: preview?.diff,
  });
}
