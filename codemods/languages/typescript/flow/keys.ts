import { ts } from '../syntax/ts.js';

import { nameIn } from '../syntax/nodes.js';
import type { Flow } from './flow.js';
import type { Thing } from './values.js';
import { ANY, ITEMS, type Key, KEYS, VALUES } from './wiring.js';

const KEY_STEPS = 300;

/** The key of an access, a pattern's element or a declaration. */
export function keyOf(node: ts.Node): Key {
  if (ts.isQualifiedName(node)) return node.right.text;
  if (ts.isElementAccessExpression(node)) return nameIn(node) ?? node.argumentExpression;
  const { propertyName, name } = node as ts.BindingElement;
  return nameIn(node) ?? ((propertyName ?? name) as ts.ComputedPropertyName).expression ?? ANY;
}

/** The names that `key` may stand for. */
export function namesOf(flow: Flow, key: Key): readonly string[] {
  if (typeof key === 'string') return [key];
  const values = flow.solver.attempt(KEY_STEPS, () => flow.valuesOf(key));
  return values
    ? [...new Set(values.map((each) => (each.kind === 'constant' ? String(each.value) : ANY)))]
    : [ANY];
}

/** The key under which `owner` keeps what is asked for as `name`. A map stands for its own entries, `[key, value]`. */
export function ownKey({ form }: Thing, name: string): string {
  if (form === 'list') return name === ITEMS || name === 'value' ? ANY : name;
  return form === 'map' ? (name === '0' ? KEYS : name === '1' ? VALUES : name) : name;
}

/** Whether what is stored in `owner` under one of these keys can be read under the other. */
export function keysMeet(owner: Thing, a: string, b: string): boolean {
  const [first, second] = [ownKey(owner, a), ownKey(owner, b)];
  if (first === second) return true;
  const other = first === ANY ? second : second === ANY ? first : undefined;
  if (other === undefined) return false;
  if (owner.form === 'list') return /^\d+$/.test(other);
  return owner.form === 'map' ? other === KEYS || other === VALUES : !/^[#[]/.test(other);
}
