import type { RuntimeModule } from '../modules/resolver.js';
import type { Modelled } from './values.js';

/**
 * The option while it is still only a name, on its way through imports, re-exports and destructuring. The
 * expression that reads it turns it into the number 1, with that expression as its origin.
 */
export class OptionName implements Modelled {
  /** The name, taken from something out of view that may or may not be the runtime. */
  static readonly UNRESOLVED = new OptionName(undefined);

  readonly kind = 'modelled';
  readonly module: RuntimeModule | undefined;

  constructor(module: RuntimeModule | undefined) {
    this.module = module;
  }
}
