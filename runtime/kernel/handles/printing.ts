// How `console.log` and `util.inspect` show a handle. Printing needs no right, and neither throws nor waits.
import { type Capability, namesOfRights } from './capability.js';

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

interface InspectOptions {
  stylize(text: string, style: string): string;
}

/** What Node passes to the hook. */
export type Inspector = [
  depth: number | null,
  options: InspectOptions,
  inspect: (value: unknown, options: InspectOptions) => string,
];

/** `capability` is null for a closed handle, and undefined for an object that only inherits from one. */
export function printHandle(
  className: string,
  capability: Capability | null | undefined,
  ...[depth, options, inspect]: Inspector
): string {
  if (capability === null) return `${className} ${options.stylize('<closed>', 'special')}`;
  if (capability === undefined || (depth ?? 0) < 0) return options.stylize(`[${className}]`, 'special');
  const rights = namesOfRights(capability.rights).join('|').replaceAll('ZX_RIGHT_', '') || 'NONE';
  return `${className} ${inspect({ ...capability.object.printableState(), rights }, options)}`;
}
