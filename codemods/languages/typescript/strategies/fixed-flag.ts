// A condition that is settled once for the whole program, such as a command-line flag, goes into each creation.
import { allOf } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import type { Owner } from '../facts/slots.js';
import type { Write } from '../flow/streams.js';
import { bindingOf, isFixed, Scopes } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';
import { type Reading, readingsOf, sharedReading } from './common-condition.js';
import { isSetInTime } from './flag-inputs.js';

/** The condition that all of `writes` follow, if it has the same value when the stream is created at `site`. */
export function fixedReading(facts: Facts, site: ts.Node, writes: readonly Write[]): Reading | undefined {
  const source = site.getSourceFile();
  if (writes.some(({ call, optionsNode }) => !optionsNode || call.getSourceFile() !== source))
    return undefined;
  // No slot holds the stream, so no variable counts as its owner's.
  const owner: Owner = { form: 'literal', node: site, things: [] };
  const reading = sharedReading(
    writes,
    writes.map((write) => readingsOf(facts, write, { owner, start: site })),
  );
  if (!reading) return undefined;
  const { names, outerChanges, openAt } = reading.flag;
  const isSettled = (name: ts.Identifier): boolean => {
    const binding = bindingOf(name);
    return (
      binding?.scope === source &&
      isFixed(binding) &&
      Scopes.of(site).lookUp(name.text, site) === binding &&
      binding.declaration.end <= site.pos &&
      isSetInTime(facts, site, binding)
    );
  };
  return !openAt && outerChanges.length === 0 && allOf(names, isSettled) ? reading : undefined;
}
