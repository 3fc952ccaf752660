import type { PlanOptions } from '../../../model/plan.js';
import type { Project } from '../../../model/project.js';
import { Streams } from '../flow/streams.js';
import { Tracer } from '../flow/tracer.js';
import { Codebase } from '../modules/codebase.js';
import { Compiler } from '../modules/compiler.js';
import type { Facts } from './facts.js';
import { Purity } from './purity.js';
import { Slots } from './slots.js';

/** An analysis of `project` that has done nothing yet. `files` are those that it is going to be asked about. */
export function factsOf(
  project: Project,
  { modules, isEditable }: PlanOptions,
  files: readonly string[],
): Facts {
  const codebase = Codebase.of(project, modules);
  const flow = new Tracer(codebase);
  return {
    flow,
    streams: new Streams(flow),
    purity: new Purity(flow),
    slots: new Slots(flow),
    compiler: new Compiler(codebase, files),
    isEditable,
  };
}
