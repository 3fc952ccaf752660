import type { ts } from 'ts-morph';

import type { RuntimeModule } from '../modules/resolver.js';
import type { Cell } from './graph.js';
import type { Streams } from './streams.js';
import type { Call, Escape, Modelled, Value } from './values.js';

export type UseKind = 'reads-mode' | 'sets-mode' | 'shares' | 'closes' | 'patches';

export interface StreamUse {
  readonly kind: UseKind;
  readonly at: ts.Node;
}

/** All the streams that come into view at one place. */
export interface StreamSite {
  readonly node: ts.Node;
  /** Absent for a stream that was made elsewhere. */
  readonly creation?: { readonly call: Call; readonly options: Cell; readonly modules: Set<RuntimeModule> };
  readonly writes: Set<Write>;
  readonly uses: StreamUse[];
}

/** A call that may be a stream's `writev`. */
export interface Write {
  readonly call: ts.Node;
  /** `indirect` is any call whose receiver and arguments are not all written out in their places. */
  readonly form: 'member' | 'function' | 'indirect';
  readonly streams: Cell;
  readonly options: Cell;
  readonly streamNode?: ts.Expression;
  readonly optionsNode?: ts.Expression;
  /** Where `zx_stream_writev` came from. */
  readonly modules: Set<RuntimeModule>;
}

export class Handle implements Modelled {
  readonly kind = 'modelled';
  readonly site: StreamSite;
  /** The call at which it may have lost the right to get or set its properties. */
  readonly limitedAt: ts.Node | undefined;
  readonly #streams: Streams;

  constructor(streams: Streams, site: StreamSite, limitedAt: ts.Node | undefined) {
    this.#streams = streams;
    this.site = site;
    this.limitedAt = limitedAt;
  }

  get(name: string, at: ts.Node): readonly Value[] | undefined {
    return this.#streams.memberOf(this, name, at);
  }

  set(name: string, at: ts.Node): boolean {
    if (name === 'appendMode') this.site.uses.push({ kind: 'sets-mode', at });
    if (name === 'writev') this.site.uses.push({ kind: 'patches', at });
    return name === 'appendMode';
  }

  escape(escape: Escape): void {
    this.#streams.escape(this.site, escape);
  }
}

/** What `share()` gives. */
export class Token implements Modelled {
  readonly kind = 'modelled';
  readonly handle: Handle;

  constructor(handle: Handle) {
    this.handle = handle;
  }

  escape(escape: Escape): void {
    this.handle.escape(escape);
  }
}
