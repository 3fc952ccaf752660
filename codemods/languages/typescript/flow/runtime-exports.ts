import * as runtime from '../../../../runtime/transition.js';
import { remember } from '../../../model/collections.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { OPTION } from '../names.js';
import { OptionName } from './option.js';
import type { Streams } from './streams.js';
import { callable, type Escape, type Modelled, OUTSIDE, type Value, withMembers } from './values.js';
import type { World } from './world.js';

const EXPORTS: Readonly<Record<string, unknown>> = runtime;

/** The member that each function on streams corresponds to. */
const MEMBER_FORMS = new Map([
  ['zx_stream_writev', 'writev'],
  ['zx_stream_writev_at', 'writevAt'],
  ['zx_stream_readv', 'readv'],
  ['zx_stream_readv_at', 'readvAt'],
  ['zx_stream_seek', 'seek'],
  ['zx_object_get_property', 'getProperty'],
  ['zx_object_set_property', 'setProperty'],
  ['zx_object_get_info', 'getInfo'],
  ['zx_handle_duplicate', 'duplicate'],
  ['zx_handle_replace', 'replace'],
  ['zx_handle_close', 'close'],
  ['writevAppending', 'writevAppending'],
]);

/** What importing an entry, or a user's module with the same names, gives. */
export class RuntimeNamespace implements Modelled {
  readonly kind = 'modelled';
  readonly module: RuntimeModule;
  readonly #world: World;
  readonly #streams: Streams;
  readonly #members = new Map<string, Value>();

  constructor(module: RuntimeModule, world: World, streams: Streams) {
    this.module = module;
    this.#world = world;
    this.#streams = streams;
  }

  get(name: string): readonly Value[] {
    if (name === 'default') return [this];
    if (name in EXPORTS) return [remember(this.#members, name, () => this.#member(name))];
    return this.module.isUsersOwn ? [OUTSIDE] : [];
  }

  #member(name: string): Value {
    const { graph, calls, heap } = this.#world;
    const exported = EXPORTS[name];
    const memberForm = MEMBER_FORMS.get(name);
    const create = callable((call) => this.#streams.create(call, this.module));
    // These never call back into the program, which is more than is known of other code out of view.
    const inert = callable((call) => calls.invokeUnknown(OUTSIDE, call));
    const needImporters = ({ to }: Escape): void =>
      to.unparsed?.forEach((file) => heap.neededFiles.add(file));

    if (name === OPTION) return new OptionName(this.module);
    if (typeof exported === 'number') return graph.constant(exported);
    if (name === 'zx_stream_create') return create;
    if (name === 'Stream')
      return withMembers({ create, attach: callable((call) => this.#streams.attach(call)) });
    if (name === 'Vmo') return withMembers({ create: inert, attach: inert });
    if (!memberForm) return inert;
    const asFunction = this.#streams.asFunction(memberForm, this.module);
    return name === 'zx_stream_writev' ? Object.assign(asFunction, { escape: needImporters }) : asFunction;
  }
}
