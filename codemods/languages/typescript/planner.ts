import type { ts } from 'ts-morph';

import { addTo, closure } from '../../model/collections.js';
import type { FileError, Plan, PlannedFinding, PlanOptions } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import { helpFor } from '../../model/reasons.js';
import { Compiler } from './compiler.js';
import { type Decision, isRewrite } from './decide.js';
import { findingsInText } from './embedded.js';
import type { Facts } from './facts/facts.js';
import { Purity } from './facts/purity.js';
import { Flow } from './flow/flow.js';
import { isEmbeddingFile, isSourceFile } from './names.js';
import { type Proposal, propose } from './proposal.js';
import { Reach } from './reach.js';
import { restrain } from './restrain.js';
import { noRestraints } from './restraints.js';
import { Sources } from './sources.js';
import { survey } from './survey.js';
import { fileOf } from './syntax/parse.js';
import { findUses } from './uses.js';
import { verify } from './verify.js';

/** After this many rounds of parsing only the files that were asked about, all that are connected are parsed. */
const MAX_ROUNDS = 12;

/** `reached` parses only what a stream or the option can get to; `all` exists to show that this loses nothing. */
export type Breadth = 'reached' | 'all';

/** Plans change 2, on a project in which change 1 has been made. */
export function planMigrationSync(
  project: Project,
  options: PlanOptions,
  breadth: Breadth = 'reached',
): Plan {
  const reach = Reach.of(project, options.modules);
  const sources = new Sources(reach);
  const compiler = new Compiler(sources);
  sources.parse(breadth === 'all' ? project.files.filter(isSourceFile) : reach.suspects);

  for (let round = 1; ; round++) {
    const flow = new Flow(sources);
    const facts: Facts = { flow, compiler, purity: new Purity(flow), isEditable: options.isEditable };
    const proposal = verifiedProposal(facts, options);
    if (proposal) return planOf(proposal, sources);
    sources.parse(round < MAX_ROUNDS ? flow.wantedFiles : sources.connectedTo(flow.wantedFiles));
  }
}

/** Undefined as soon as it turns out that more files should be parsed first. */
function verifiedProposal(facts: Facts, options: PlanOptions): Proposal | undefined {
  const { flow, compiler } = facts;
  const { reach, parsed } = flow.sources;
  const wantsFiles = (): boolean => [...flow.wantedFiles].some((file) => flow.sources.isPending(file));
  if (wantsFiles()) return undefined;
  const uses = [...findUses(facts).values()].sort((a, b) => byPlace(a.node, b.node));
  const restraints = noRestraints();
  while (!wantsFiles()) {
    const proposal = propose(facts, uses, options, restraints);
    if (wantsFiles()) break;
    const importers = [...proposal.draft.reshapedFiles].flatMap((file) => reach.imports.importersOf(file));
    const dependents = importers.map(({ file }) => file).filter((file) => parsed.has(file));
    const faults = verify(reach.project, compiler, proposal.edits, dependents);
    if (faults.length === 0) return proposal;
    restrain(restraints, faults, proposal, reach);
  }
  return undefined;
}

function byPlace(a: ts.Node, b: ts.Node): number {
  const [first, second] = [fileOf(a), fileOf(b)];
  return first === second ? a.pos - b.pos : first < second ? -1 : 1;
}

function findingOf(node: ts.Node, decision: Decision): PlannedFinding {
  const place = { file: fileOf(node), start: node.getStart(), end: node.end };
  if (isRewrite(decision)) {
    const touches = [...new Set([node, ...decision.places].map(fileOf))];
    return { ...place, status: 'fixable', strategy: decision.strategy, touches, message: decision.summary };
  }
  if ('suppression' in decision) return { ...place, status: 'suppressed', message: decision.suppression };
  return {
    ...place,
    status: 'manual',
    reason: decision.reason,
    message: decision.seen,
    help: helpFor(decision.reason),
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

function planOf(proposal: Proposal, { reach, broken }: Sources): Plan {
  const { project, suspects } = reach;
  const errors: FileError[] = [
    ...survey(project).unreadable,
    ...suspects.flatMap((file) => broken.get(file) ?? []),
  ];
  const findings = [
    ...[...proposal.decisions]
      .sort(([a], [b]) => byPlace(a, b))
      .map(([node, decision]) => findingOf(node, decision)),
    ...suspects.filter(isEmbeddingFile).flatMap((file) => findingsInText(project, file)),
  ];
  return { findings, edits: proposal.edits, linkedFiles: linkedFiles(proposal), errors };
}
