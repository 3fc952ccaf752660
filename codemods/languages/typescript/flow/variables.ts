// Which of a variable's assignments can reach one of its reads, and who else can get at it.
import { ts } from '../syntax/ts.js';

import { memoized, remember } from '../../../model/collections.js';
import {
  choiceAround,
  defersCode,
  isAssignmentTarget,
  isIteration,
  isWithin,
  rootDeclaration,
  statementChanging,
  statementsOf,
  surelyAssigns,
  wrapped,
} from '../syntax/nodes.js';
import { occurrencesIn, wordsInMarkup } from '../syntax/occurrences.js';
import { componentOf } from '../syntax/parse.js';
import { type Binding, bindingOf, isNamespaceVariable, Scopes } from '../syntax/scopes.js';
import type { Escape } from './flow.js';

/** With more assignments than this, their order is not looked at. */
const MAX_ORDERED = 50;

/** The names in its declarations, and the targets of its assignments. */
export function targetsOf({ declaration, redeclarations, assignments }: Binding): ts.Node[] {
  return [
    ...[declaration, ...redeclarations].flatMap((each) => (each as ts.NamedDeclaration).name ?? []),
    ...assignments,
  ];
}

/** Svelte works such a variable or field out again whenever what it reads changes. */
export const isDerived = (declaration: ts.Node): boolean =>
  /^\$derived\b/.test((declaration as ts.VariableDeclaration).initializer?.getText() ?? '');

/** A variable that a component's compiler keeps up to date: a prop, a derived value, or one assigned after `$:`. */
export function isReactive({ declaration, assignments }: Binding): boolean {
  if (!componentOf(declaration.getSourceFile()))
    return (
      declaration.getSourceFile().fileName.includes('.svelte.') && isDerived(rootDeclaration(declaration))
    );
  const { initializer } = rootDeclaration(declaration) as ts.VariableDeclaration;
  return (
    /^(?:\$(?:props|derived)|define(?:Props|Model)|withDefaults)\b/.test(initializer?.getText() ?? '') ||
    assignments.some((target) => ts.findAncestor(target, ts.isLabeledStatement)?.label.text === '$')
  );
}

const assignedArgumentsIn = memoized((source: ts.SourceFile) =>
  occurrencesIn(source, 'arguments').filter((word) => isAssignmentTarget(word.parent)),
);

/** The `eval`, `with`, markup or `arguments[0] =` that can reach the variable unseen. */
export function exposureOfVariable(binding: Binding): Escape | undefined {
  const { scope, declaration, name } = binding;
  const assigned = ts.isParameter(declaration) ? assignedArgumentsIn(scope.getSourceFile()) : [];
  const at = [...Scopes.of(scope).evals, ...assigned].find((each) => isWithin(each, scope));
  if (at) return { at, to: 'anyone' };
  const names = ts.isSourceFile(scope) ? wordsInMarkup(scope) : undefined;
  const isProperty =
    /\.svelte$/i.test(scope.getSourceFile().fileName) &&
    names &&
    ts.getCombinedModifierFlags(declaration as ts.Declaration) & ts.ModifierFlags.Export;
  return names?.has(name) || isProperty || isReactive(binding)
    ? { at: declaration, to: 'anyone', names }
    : undefined;
}

/** The statement `if (x === undefined) x = …`, or its like, in which `target` is assigned. */
function defaultingOf(target: ts.Node): ts.IfStatement | undefined {
  const statement = statementChanging(target);
  const choice = statement && choiceAround(statement);
  if (!choice || choice.elseStatement) return undefined;
  const tests = ['!@', '@===undefined', '@==undefined', '@==null', "typeof@==='undefined'"];
  const test = choice.expression.getText().replace(/\s/g, '').replaceAll('"', "'");
  return tests.some((each) => each.split('@').join(target.getText()) === test) ? choice : undefined;
}

const settlings = new WeakMap<Binding, ts.Node[]>();

/** The statements after which the variable has surely been assigned. */
function settlingStatements(binding: Binding): ts.Node[] {
  const assigns = (node: ts.Node): boolean =>
    surelyAssigns(node as ts.Statement, (target) => bindingOf(target) === binding);
  return remember(settlings, binding, () =>
    binding.assignments.flatMap((target) => {
      const own = statementChanging(target);
      const isSure = own && !/^[^=]*(?:\|\||&&|\?\?)=/.test(own.getText());
      const found: ts.Node[] = isSure ? [own] : [];
      for (let node = own?.parent; node && node !== binding.scope && !defersCode(node); node = node.parent)
        if (ts.isStatement(node) && assigns(node)) found.push(node);
      return found;
    }),
  );
}

export interface Reaching {
  readonly targets: readonly ts.Node[];
  /** A default has been put in place of `undefined` for the targets before this position. */
  readonly defaultedAt: number;
}

/** The targets whose value `read` may see. In `x = a; x = b; use(x)`, that is only the second. */
export function reaching(binding: Binding, read: ts.Node): Reaching {
  const { assignments, redeclarations, scope } = binding;
  const all = targetsOf(binding);
  const isOrdered =
    assignments.length > 0 && assignments.length <= MAX_ORDERED && redeclarations.length === 0;
  const isDeclaration = all[0] === read || ts.isExportSpecifier(read.parent);
  if (!isOrdered || isDeclaration || isNamespaceVariable(binding)) return { targets: all, defaultedAt: -1 };

  const below = (
    node: ts.Node,
    matches: (each: ts.Node) => boolean,
    top: ts.Node = scope,
  ): ts.Node | undefined => {
    const found = ts.findAncestor(node, (each) => each === top || matches(each));
    return found === top ? undefined : found;
  };
  // A function declaration may be called from above the statements that precede it.
  const precedes = (statement: ts.Node): boolean =>
    statementsOf(statement.parent) !== undefined &&
    statement.end <= read.pos &&
    read.end <= statement.parent.end &&
    !below(read, ts.isFunctionDeclaration, statement.parent);
  const last = settlingStatements(binding)
    .filter(precedes)
    .sort((a, b) => a.end - b.end)
    .at(-1);
  const top = last?.parent ?? scope;
  const isLater = below(read, (each) => defersCode(each) || isIteration(each), top) !== undefined;
  const reaches = (target: ts.Node): boolean => {
    if (target !== all[0] && below(target, defersCode)) return true;
    if (last && target.pos < last.pos)
      return below(read, defersCode, top) !== undefined && below(last, isIteration) !== undefined;
    return (
      target === all[0] || isLater || (target.end <= read.pos && !isWithin(read, wrapped(target).parent))
    );
  };
  const defaults = assignments.flatMap((target) => defaultingOf(target) ?? []).filter(precedes);
  return {
    targets: all.filter(reaches),
    defaultedAt: isLater && assignments.length > defaults.length ? -1 : (defaults.at(-1)?.pos ?? -1),
  };
}
