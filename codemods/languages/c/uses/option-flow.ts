import { remember } from '../../../model/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { callTaking, isOnlyTested, withWrappers } from '../syntax/expressions.js';
import { HELPER_NAME } from '../rewrite/helper-text.js';
import { argumentsFor, parameterFor } from './parameters.js';
import type { Unit } from '../modules/unit.js';
import { holdsInteger } from './values.js';
import type { Variable } from '../syntax/variables.js';
import type { Write } from './writes.js';

/** Where the value of one occurrence of the option ends up. */
export interface Destinations {
  readonly writes: Set<Write>;
  /** It is compared with, or masks, another value. */
  isTested: boolean;
  /** It goes anywhere that is not modelled. */
  escapes: boolean;
}

interface Step {
  readonly node: SyntaxNode;
  /** The value has been through an `&`. */
  readonly isMask: boolean;
}

/** Follows the option forward through operators, variables and the parameters of this file's own functions. */
export class Flow {
  private readonly followed = new Map<Variable, boolean>();
  private readonly ofValues = new Map<Variable, Destinations>();
  private readonly ofMasks = new Map<Variable, Destinations>();
  private readonly writesByOptions: Map<SyntaxNode | undefined, Write>;

  constructor(
    private readonly unit: Unit,
    writes: readonly Write[],
  ) {
    this.writesByOptions = new Map(writes.map((write) => [write.options, write]));
  }

  /** Occurrences that are stored in one variable share one answer, so that many of them cost no more than one. */
  from(option: SyntaxNode): Destinations {
    const step = endOfExpression({ node: option, isMask: false });
    const variable = this.variableGiven(step.node);
    if (!variable) return this.follow(step);
    return remember(step.isMask ? this.ofMasks : this.ofValues, variable, () => this.follow(step));
  }

  private follow(first: Step): Destinations {
    const found: Destinations = { writes: new Set(), isTested: false, escapes: false };
    const variables = new Set<Variable>();
    const pending = [first];
    for (const { node, isMask } of pending) {
      const write = this.writesByOptions.get(node);
      const variable = this.variableGiven(node);
      if (write) found.writes.add(write);
      else if (isOnlyTested(node)) found.isTested ||= isMask || /^[!=]=$/.test(node.parent?.operator ?? '');
      else if (node.parent?.is('case_statement')) found.isTested = true;
      else if (variable) {
        if (!variables.has(variable))
          for (const read of readsOf(variable)) pending.push(endOfExpression({ node: read, isMask }));
        variables.add(variable);
      } else {
        const isTestResult = isMask && node.parent?.is('init_declarator', 'return_statement');
        found.isTested ||= isMask;
        found.escapes ||= !isTestResult && !HELPER_NAME.test(callTaking(node)?.name ?? '');
      }
    }
    return found;
  }

  /** The variable that `value` is stored in, if all its uses are in view. */
  private variableGiven(value: SyntaxNode): Variable | undefined {
    const call = callTaking(value);
    const target = targetOf(value);
    const variable = call ? parameterFor(this.unit, call, value) : target && this.unit.variableAt(target);
    const isFollowed = (each: Variable): boolean =>
      holdsInteger(each) &&
      this.unit.isClosed(each) &&
      (!call || argumentsFor(this.unit, each) !== undefined);
    return variable && remember(this.followed, variable, () => isFollowed(variable)) ? variable : undefined;
  }
}

/** The outermost expression that hands the value on. */
function endOfExpression(step: Step): Step {
  const node = withWrappers(step.node);
  const { parent } = node;
  return parent && passesValueOn(parent) && !isOnlyTested(node)
    ? endOfExpression({ node: parent, isMask: step.isMask || parent.operator === '&' })
    : { node, isMask: step.isMask };
}

function passesValueOn(node: SyntaxNode): boolean {
  if (node.is('conditional_expression')) return true;
  return node.is('binary_expression', 'unary_expression') && /^[|&^~]$/.test(node.operator ?? '');
}

function targetOf(value: SyntaxNode): SyntaxNode | undefined {
  const { parent } = value;
  if (parent?.is('assignment_expression')) {
    return value.role === 'right' && parent.parent?.is('expression_statement')
      ? parent.child('left')
      : undefined;
  }
  if (parent?.is('initializer_list') && parent.parent?.is('for_range_loop'))
    return parent.parent.child('declarator');
  return parent?.is('init_declarator', 'field_declaration') ? parent.child('declarator') : undefined;
}

function readsOf({ mentions }: Variable): SyntaxNode[] {
  const isAssigned = ({ role, parent }: SyntaxNode): boolean =>
    role === 'left' &&
    parent?.is('assignment_expression') === true &&
    parent.parent?.is('expression_statement') === true;
  return mentions.filter((node) => !isAssigned(node) && !node.parent?.is('lambda_capture_specifier'));
}
