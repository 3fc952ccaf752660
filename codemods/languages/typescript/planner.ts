import type { ts } from './syntax/ts.js';

import { addTo, closure } from '../../model/collections.js';
import type { Plan, PlannedFinding, PlanOptions } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import { helpFor } from '../../model/reasons.js';
import { factsOf } from './facts/index.js';
import { Codebase } from './modules/codebase.js';
import { Compiler } from './modules/compiler.js';
import { noRestrictions, type Restrictions } from './rewrite/restrictions.js';
import { searchForClues, suspectFiles } from './search/clues.js';
import { findingsInText, isSearchedOnly } from './search/unparsed.js';
import { type Decision, isRewrite } from './strategies/decide.js';
import { type Proposal, propose } from './strategies/proposal.js';
import { byPlace, componentOf, fileOf, parseFile } from './syntax/parse.js';
import { causeOf } from './uses/obstacles.js';
import { OptionReads } from './uses/option-reads.js';
import { findUses } from './uses/uses.js';
import { fallBack } from './verify/falling-back.js';
import { type Candidate, verify } from './verify/faults.js';

/** Plans change 2, on a project in which change 1 has been made. */
export function planMigrationSync(project: Project, options: PlanOptions): Plan {
  const restrictions = noRestrictions();
  const compiler = new Compiler(Codebase.of(project, options.modules), []);
  // The analysis takes more memory than the type check, so it is let go first, and made again only after a fault.
  let candidate = firstCandidate(project, options);
  let proposeNow: Proposer | undefined;
  let proposal: Proposal | undefined;
  for (;;) {
    const faults = verify(project, compiler, candidate);
    if (faults.length === 0) return candidate.plan;
    proposeNow ??= analyse(project, options);
    fallBack(restrictions, faults, proposal ?? proposeNow(restrictions));
    proposal = proposeNow(restrictions);
    candidate = candidateOf(proposal, project, options);
  }
}

type Proposer = (restrictions: Restrictions) => Proposal;

function analyse(project: Project, options: PlanOptions): Proposer {
  const suspects = suspectFiles(project, options.modules);
  const facts = factsOf(project, options, suspects);
  const sources = facts.flow.parse(suspects);
  const mentions = new OptionReads(facts, sources);
  const uses = findUses(facts, mentions, sources);
  return (restrictions) => propose(facts, mentions, uses, options, restrictions);
}

const firstCandidate = (project: Project, options: PlanOptions): Candidate =>
  candidateOf(analyse(project, options)(noRestrictions()), project, options);

function candidateOf(proposal: Proposal, project: Project, { modules }: PlanOptions): Candidate {
  const { decisions, draft, edits } = proposal;
  const { flow } = draft.facts;
  const { codebase } = flow;
  const own = suspectFiles(project, modules).filter((file) => !codebase.resolver.isUsersRuntime(file));
  const unparsed = own.filter(
    (file) => isSearchedOnly(file, codebase.texts.of(file)) && !codebase.sourceOf(file),
  );
  const findings = [
    ...[...decisions].sort(([a], [b]) => byPlace(a, b)).map(([node, decision]) => findingOf(node, decision)),
    ...unparsed.flatMap((file) => findingsInText(file, project.read(file))),
    ...flow.parse(own).flatMap((source) => findingsInText(fileOf(source), componentOf(source)?.markup ?? '')),
  ];
  const errors = [
    ...searchForClues(project).unreadable,
    ...own.flatMap((file) => (unparsed.includes(file) ? [] : (parseFile(project, file).error ?? []))),
  ];
  const dependents = [...draft.reshapedFiles]
    .flatMap((file) => codebase.importers.of(file))
    .filter(({ isSure, file }) => isSure && flow.hasParsed(file));
  return {
    plan: { findings, edits, linkedFiles: linkedFiles(proposal), errors },
    isReshaped: draft.reshapedFiles.size > 0,
    dependents: dependents.map(({ file }) => file),
  };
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
