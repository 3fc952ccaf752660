// What a language with a parser has to offer, and what it is given.
import type { Addition, PlanOptions } from '../../model/plan.js';
import type { Project } from '../../model/project.js';
import { loadParser } from './parser.js';
import { Draft } from './rewrite/draft.js';
import type { Parse } from './syntax/node.js';
import type { Decision } from './uses/verdicts.js';

/** What a language is given to plan one change. */
export interface Job {
  readonly project: Project;
  readonly options: PlanOptions;
  readonly parse: Parse;
  /** The files whose code may hold a use. */
  readonly files: readonly string[];
  /** Those, and the files that name the mode. */
  readonly matches: readonly string[];
  /** Takes the edits. */
  readonly draft: Draft;
}

export interface Outcome {
  readonly decisions: readonly Decision[];
  readonly additions?: readonly Addition[];
}

/** The part of a language that needs a parser. */
export interface Planner {
  readonly grammar: Parameters<typeof loadParser>[0];
  /** The text without comments and strings. */
  readonly mask: (text: string) => string;
  readonly migration: (job: Job) => Outcome;
  /** Its decisions are what refuses the change. */
  readonly removal: (job: Job) => Outcome;
  readonly countParseErrors: (path: string, text: string, parse: Parse) => number;
}
