import { memoized, only } from '../../../model/collections.js';
import { type Call, callNamedBy } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { nameOf, parametersOf } from '../syntax/declarations.js';
import { localAt, type Variable } from '../syntax/variables.js';
import { callersOf, definitionsFor, type Invocation, invocationOf, isOffered } from './calls.js';
import { unitAt } from './unit.js';

export const positionOf = ({ scope, declarations }: Variable): number =>
  parametersOf(scope).findIndex((parameter) => parameter === declarations[0]?.owner);

/** The arguments that `parameter` can get, if every call of its function or lambda is in view. */
export function argumentsFor(parameter: Variable): SyntaxNode[] | undefined {
  const args = callsOf(parameter.scope)?.map((call) => call.args[positionOf(parameter)]);
  return args?.every((arg) => arg !== undefined) ? args : undefined;
}

/** The parameter that `argument` becomes, if its call can only run one function or lambda. */
export function parameterFor(argument: SyntaxNode): Variable | undefined {
  const invocation = invocationOf(argument.parent);
  if (!invocation) return undefined;
  const local = localAt(invocation.name);
  const callable = local
    ? only(local.declarations)?.value
    : only(definitionsFor(invocation, () => true) ?? []);
  const name = callable && parametersOf(callable)[invocation.args.indexOf(argument)]?.child('declarator');
  return name && localAt(name);
}

/** The calls of a function or a named lambda, if they are all in view and can run nothing else. */
export const callsOf = memoized(
  (callable: SyntaxNode): readonly Pick<Call, 'node' | 'args'>[] | undefined => {
    if (callable.is('lambda_expression')) {
      const name = nameOf(callable);
      const variable = name && localAt(name);
      const calls =
        variable && unitAt(callable).isClosed(variable) ? variable.mentions.map(callNamedBy) : undefined;
      return calls?.every((call) => call !== undefined) ? calls : undefined;
    }
    // This is asked first, since finding the callers of a public function means searching the project.
    if (isOffered(callable)) return undefined;
    const { calls, isOpen } = callersOf(callable);
    const runsOnlyIt = (call: Invocation): boolean =>
      only(definitionsFor(call, () => true) ?? []) === callable;
    return !isOpen && calls.every(runsOnlyIt) ? calls : undefined;
  },
);
