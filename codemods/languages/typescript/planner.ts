import type { ts } from './syntax/ts.js';

import { addTo, closure } from '../../model/collections.js';
import type { Plan, PlannedFinding, PlanOptions } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import { helpFor } from '../../model/reasons.js';
import { factsOf } from './facts/index.js';
import { noRestrictions } from './rewrite/restrictions.js';
import { searchForClues, suspectFiles } from './search/clues.js';
import { findingsInText, isSearchedOnly } from './search/unparsed.js';
import { type Decision, isRewrite } from './strategies/decide.js';
import { type Proposal, propose } from './strategies/proposal.js';
import { byPlace, componentOf, fileOf, parseFile } from './syntax/parse.js';
import { causeOf } from './uses/obstacles.js';
import { OptionReads } from './uses/option-reads.js';
import { findUses } from './uses/uses.js';
import { fallBack } from './verify/falling-back.js';
import { verify } from './verify/faults.js';

/** Plans change 2, on a project in which change 1 has been made. */
export function planMigrationSync(project: Project, options: PlanOptions): Plan {
  const suspects = suspectFiles(project, options.modules);
  const facts = factsOf(project, options, suspects);
  const { codebase } = facts.flow;
  const sources = facts.flow.parse(suspects);
  const mentions = new OptionReads(facts, sources);
  const uses = findUses(facts, mentions, sources);

  const restrictions = noRestrictions();
  for (;;) {
    const proposal = propose(facts, mentions, uses, options, restrictions);
    const dependents = [...proposal.draft.reshapedFiles]
      .flatMap((file) => codebase.importers.of(file))
      .filter(({ isSure, file }) => isSure && facts.flow.hasParsed(file));
    const faults = verify(
      project,
      facts.compiler,
      proposal,
      dependents.map(({ file }) => file),
    );
    if (faults.length > 0) {
      fallBack(restrictions, faults, proposal);
      continue;
    }
    const own = suspects.filter((file) => !codebase.resolver.isUsersRuntime(file));
    const unparsed = own.filter(
      (file) => isSearchedOnly(file, codebase.texts.of(file)) && !codebase.sourceOf(file),
    );
    const findings = [
      ...[...proposal.decisions]
        .sort(([a], [b]) => byPlace(a, b))
        .map(([node, decision]) => findingOf(node, decision)),
      ...unparsed.flatMap((file) => findingsInText(file, project.read(file))),
      ...sources.flatMap((source) => findingsInText(fileOf(source), componentOf(source)?.markup ?? '')),
    ];
    const errors = [
      ...searchForClues(project).unreadable,
      ...own.flatMap((file) => (unparsed.includes(file) ? [] : (parseFile(project, file).error ?? []))),
    ];
    return { findings, edits: proposal.edits, linkedFiles: linkedFiles(proposal), errors };
  }
}

function findingOf(node: ts.Node, decision: Decision): PlannedFinding {
  const place = { file: fileOf(node), start: node.getStart(), end: node.end };
  if ('suppression' in decision) return { ...place, status: 'suppressed', message: decision.suppression };
  const related = decision.causes?.filter(({ at }) => at !== node || isRewrite(decision)).map(causeOf);
  if (!isRewrite(decision))
    return {
      ...place,
      status: 'manual',
      reason: decision.reason,
      message: decision.seen,
      help: helpFor(decision.reason),
      related,
    };
  const touches = [...new Set([node, ...decision.places].map(fileOf))];
  return {
    ...place,
    status: 'fixable',
    strategy: decision.strategy,
    touches,
    message: decision.summary,
    related,
  };
}

function linkedFiles({ draft, edits }: Proposal): string[][] {
  const neighbours = new Map<string, string[]>();
  for (const [a, b] of draft.links) {
    addTo(neighbours, a, b);
    addTo(neighbours, b, a);
  }
  const groups: string[][] = [];
  for (const file of [...neighbours.keys()].sort()) {
    if (!neighbours.has(file)) continue;
    const group = [...closure([file], (each) => neighbours.get(each) ?? [])];
    for (const each of group) neighbours.delete(each);
    groups.push(group.filter((each) => edits.has(each)).sort());
  }
  return groups.filter((group) => group.length > 1);
}
