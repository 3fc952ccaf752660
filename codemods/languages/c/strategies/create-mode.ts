import { closure, remember } from '../../../model/collections.js';
import type { Edit } from '../../../model/plan.js';
import { groupBy } from '../../native/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { removeStatement } from '../../native/removal.js';
import { only, OPTION, unwrap } from '../syntax/expressions.js';
import { localBehind, localStreamOf } from '../flow/stream-calls.js';
import type { Unit } from '../modules/unit.js';
import { MODE_APPEND, MODE_WRITE, type Values } from '../uses/values.js';
import type { Variable } from '../syntax/variables.js';
import type { Write } from '../uses/writes.js';

export interface CreateModePlan {
  readonly migrated: ReadonlySet<Write>;
  /** For each other write, a clause that says what stood in the way. */
  readonly obstacles: ReadonlyMap<Write, string>;
  readonly edits: readonly Edit[];
  /** The nodes in text that the edits remove. */
  readonly removed: ReadonlySet<SyntaxNode>;
}

/** Moves the option to where the stream is created, for each local stream whose writes are all among `writes`. */
export function planCreateMode(unit: Unit, values: Values, writes: readonly Write[]): CreateModePlan {
  const migrated = new Set<Write>();
  const obstacles = new Map<Write, string>();
  const edits: Edit[] = [];
  const constants = new DisposableConstants(unit);
  for (const [variable, own] of groupBy(writes, (write) => localBehind(unit, write.stream))) {
    const createOptions = provenCreateOptions(unit, values, constants, variable, own);
    if (typeof createOptions === 'string') {
      for (const write of own) obstacles.set(write, createOptions);
      continue;
    }
    for (const options of createOptions)
      if (!values.alwaysHas(options, MODE_APPEND)) edits.push(...addAppendMode(options));
    for (const write of own) {
      migrated.add(write);
      edits.push({ start: write.options.start, end: write.options.end, text: '0' });
    }
  }
  const { statements, removed } = constants.unusedWithout([...migrated].map(({ options }) => options));
  edits.push(...statements.map((statement) => removeStatement(unit.source.text, statement)));
  return { migrated, obstacles, edits, removed };
}

function provenCreateOptions(
  unit: Unit,
  values: Values,
  constants: DisposableConstants,
  variable: Variable | undefined,
  writes: readonly Write[],
): SyntaxNode[] | string {
  const stream = localStreamOf(unit, variable);
  if (typeof stream === 'string') return stream;
  if (
    stream.writeCalls.length !== writes.length ||
    writes.some(({ options }) => only(values.of(options) ?? []) !== 1)
  ) {
    return 'not every write to the stream is known to append';
  }
  if (!stream.createOptions.every((options) => values.alwaysHas(options, MODE_WRITE))) {
    return 'the stream may be created without ZX_STREAM_MODE_WRITE';
  }
  return writes.every(({ options }) => constants.canDrop(options))
    ? stream.createOptions
    : 'the options are computed';
}

function addAppendMode(options: SyntaxNode): Edit[] {
  const { start, end } = options;
  const bindsLoosely = options.is('conditional_expression', 'assignment_expression');
  const addition = { start: end, end, text: `${bindsLoosely ? ')' : ''} | ZX_STREAM_MODE_APPEND` };
  return bindsLoosely ? [{ start, end: start, text: '(' }, addition] : [addition];
}

/** Variables that only hold the option. One that loses its last use must go too, or `-Wall -Werror` fails. */
class DisposableConstants {
  private readonly disposable = new Map<Variable, boolean>();

  constructor(private readonly unit: Unit) {}

  /** Whether `expression` can go without losing an effect, or the last use of a variable that has to stay. */
  canDrop(expression: SyntaxNode): boolean {
    const node = unwrap(expression);
    if (node.is('binary_expression')) return node.parts.every((side) => this.canDrop(side));
    const variable = this.variableAt(node);
    return variable
      ? remember(this.disposable, variable, () => this.isDisposable(variable))
      : node.children.length === 0;
  }

  /** The declarations that nothing uses once `dropped` are gone, and all the nodes that go. */
  unusedWithout(dropped: readonly SyntaxNode[]): { statements: SyntaxNode[]; removed: Set<SyntaxNode> } {
    const usesLeft = new Map<Variable, number>();
    const statements: SyntaxNode[] = [];
    const removed = closure(dropped, (node) => {
      const variable = this.variableAt(node);
      const declaration = variable?.declarations[0];
      if (!variable || !declaration || declaration.name === node) return node.children;
      usesLeft.set(variable, (usesLeft.get(variable) ?? variable.mentions.length) - 1);
      if (usesLeft.get(variable) !== 0) return [];
      statements.push(declaration.owner);
      return [declaration.owner];
    });
    return { statements, removed };
  }

  private variableAt(node: SyntaxNode): Variable | undefined {
    const variable = node.text === OPTION ? undefined : this.unit.variableAt(node);
    return variable?.source === this.unit.source ? variable : undefined;
  }

  private isDisposable(variable: Variable): boolean {
    const { source, declarations, mentions } = variable;
    const { owner, value } = only(declarations) ?? {};
    if (!owner?.is('declaration') || !value || !this.unit.isClosed(variable)) return false;
    const standsAlone =
      owner.parent?.is('compound_statement', 'declaration_list', 'translation_unit') === true &&
      owner.children.filter(({ role }) => role === 'declarator').length === 1 &&
      // An annotation before it was blanked, and would be left to attach to the next statement.
      !/\w\s*$/.test(source.statements().slice(Math.max(0, owner.start - 200), owner.start));
    const branch = source.branchesAt(owner.start).at(-1);
    const isPlainRead = (mention: SyntaxNode): boolean =>
      source.branchesAt(mention.start).at(-1) === branch &&
      !mention.parent?.is('assignment_expression', 'lambda_capture_specifier');
    return standsAlone && mentions.every(isPlainRead) && this.canDrop(value);
  }
}
