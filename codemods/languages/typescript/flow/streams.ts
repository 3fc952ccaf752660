import { ts } from 'ts-morph';

import {
  ZX_PROP_STREAM_MODE_APPEND,
  ZX_RIGHT_GET_PROPERTY,
  ZX_RIGHT_SAME_RIGHTS,
  ZX_RIGHT_SET_PROPERTY,
} from '../../../../runtime/index.js';
import { remember } from '../../../model/collections.js';
import type { RuntimeModule } from '../modules/resolver.js';
import { isAccess, unwrap } from '../syntax/nodes.js';
import { Cell } from './graph.js';
import { Handle, type StreamSite, Token, type UseKind, type Write } from './stream-values.js';
import {
  BOOLEANS,
  type Call,
  callable,
  type Escape,
  type Modelled,
  numberOf,
  OUTSIDE,
  PRIMITIVE,
  UNDEFINED,
  type Unknown,
  type Value,
} from './values.js';
import type { World } from './world.js';

const PROPERTY_RIGHTS = ZX_RIGHT_GET_PROPERTY | ZX_RIGHT_SET_PROPERTY;

/** An operation on `handles`, whose own arguments start at `first`. */
type Operation = (handles: Cell, call: Call, first: number, module?: RuntimeModule) => void;

/** What the runtime's calls do with streams. */
export class Streams {
  readonly writes = new Map<ts.Node, Write>();
  readonly sites = new Map<ts.Node, StreamSite>();
  /** Receivers of `share()` that may be streams from out of view. */
  readonly unknownShares = new Map<ts.Node, Cell>();
  /** Which operation each modelled callee is, by its name as a member. */
  readonly operationOf = new Map<Value, { name: string; isMember: boolean }>();
  readonly #world: World;
  readonly #handles = new Map<StreamSite, Map<ts.Node | undefined, Handle>>();
  readonly #tokens = new Map<Handle, Token>();
  readonly #infos = new Map<StreamSite, Modelled>();
  readonly #operations: ReadonlyMap<string, Operation>;
  readonly #methods = new Map<string, Modelled>();

  constructor(world: World) {
    this.#world = world;
    this.#operations = this.#modelOperations();
    world.calls.onUnknownMethod = (receiver, name, call) => this.#onUnknownMethod(receiver, name, call);
  }

  /** The function form of the member `name`. */
  asFunction(name: string, module: RuntimeModule): Modelled {
    const callee = callable((call) => {
      this.#operations.get(name)?.(this.#world.calls.argument(call, 0), call, 1, module);
    });
    this.operationOf.set(callee, { name, isMember: false });
    return callee;
  }

  create(call: Call, module: RuntimeModule): void {
    const { graph, calls, operators } = this.#world;
    const site = this.#site(call.node, { call, options: new Cell(), modules: new Set() });
    const options = calls.argument(call, 0);
    site.creation?.modules.add(module);
    graph.flow(options, site.creation?.options ?? new Cell());
    operators.observe(...call.args.map((cell) => ({ cell, node: call.node })));
    graph.add(call.result, this.#handle(site, undefined));
  }

  attach(call: Call): void {
    const { graph, calls } = this.#world;
    graph.each(calls.argument(call, 0), (token) => {
      const handle = token instanceof Token ? token.handle : this.#handle(this.#site(call.node), undefined);
      handle.site.uses.push({ kind: 'shares', at: call.node });
      graph.add(call.result, handle);
    });
  }

  handles(): Handle[] {
    return [...this.#handles.values()].flatMap((handles) => [...handles.values()]);
  }

  escape(site: StreamSite, escape: Escape): void {
    this.#world.heap.escapes.record(site, escape);
  }

  memberOf(handle: Handle, name: string, at: ts.Node): readonly Value[] | undefined {
    const { graph } = this.#world;
    if (name === 'appendMode') {
      handle.site.uses.push({ kind: 'reads-mode', at });
      return BOOLEANS;
    }
    // The fewest and the most rights that a handle with the property rights may have.
    const bounds = [PROPERTY_RIGHTS, ZX_RIGHT_SAME_RIGHTS - 1].map((rights) => graph.constant(rights));
    if (name === 'rights') return handle.limitedAt ? [PRIMITIVE] : bounds;
    if (name === 'then') return [UNDEFINED];
    return this.#operations.has(name) ? [this.#method(name)] : undefined;
  }

  #method(name: string): Modelled {
    return remember(this.#methods, name, () => {
      const callee = callable((call) => {
        this.#operations.get(name)?.(call.self ?? new Cell(), call, 0);
      });
      this.operationOf.set(callee, { name, isMember: true });
      return callee;
    });
  }

  #site(node: ts.Node, creation?: StreamSite['creation']): StreamSite {
    return remember(this.sites, node, () => ({ node, creation, writes: new Set(), uses: [] }));
  }

  #handle(site: StreamSite, limitedAt: ts.Node | undefined): Handle {
    const handles = remember(this.#handles, site, () => new Map());
    return remember(handles, limitedAt, () => new Handle(this, site, limitedAt));
  }

  #eachHandle(handles: Cell, listen: (handle: Handle) => void): void {
    this.#world.graph.each(handles, (value) => value instanceof Handle && listen(value));
  }

  #modelOperations(): Map<string, Operation> {
    const { graph, calls, operators } = this.#world;
    const plain: Operation = (_, call, first) => {
      operators.observe(...call.args.slice(first).map((cell) => ({ cell, node: call.node })));
      graph.add(call.result, PRIMITIVE);
    };
    const using =
      (kind: UseKind): Operation =>
      (handles, call, ...rest) => {
        this.#eachHandle(handles, ({ site }) => site.uses.push({ kind, at: call.node }));
        plain(handles, call, ...rest);
      };
    const onProperty =
      (kind: UseKind): Operation =>
      (handles, call, first) => {
        plain(handles, call, first);
        graph.each(calls.argument(call, first), (property) => {
          const isMode = (numberOf(property) ?? ZX_PROP_STREAM_MODE_APPEND) === ZX_PROP_STREAM_MODE_APPEND;
          if (isMode) using(kind)(handles, call, first);
        });
      };
    const duplicate: Operation = (handles, call, first) =>
      this.#duplicate(handles, calls.argument(call, first), call);
    return new Map<string, Operation>([
      ...['readv', 'readvAt', 'writevAt', 'seek'].map((name): [string, Operation] => [name, plain]),
      ['writev', (...args) => this.#write(...args)],
      ['writevAppending', using('sets-mode')],
      ['getProperty', onProperty('reads-mode')],
      ['setProperty', onProperty('sets-mode')],
      ['getInfo', (handles, call) => this.#getInfo(handles, call)],
      ['close', using('closes')],
      ['@@dispose', using('closes')],
      ['duplicate', duplicate],
      [
        'replace',
        (handles, call, ...rest) => {
          this.#eachHandle(handles, ({ site }) => site.uses.push({ kind: 'closes', at: call.node }));
          duplicate(handles, call, ...rest);
        },
      ],
      [
        'share',
        (handles, call) =>
          this.#eachHandle(handles, (handle) => {
            handle.site.uses.push({ kind: 'shares', at: call.node });
            graph.add(
              call.result,
              remember(this.#tokens, handle, () => new Token(handle)),
            );
          }),
      ],
    ]);
  }

  #write(handles: Cell, call: Call, first: number, module?: RuntimeModule): void {
    const { graph, calls } = this.#world;
    const write = remember(this.writes, call.node, () => {
      const streams = new Cell();
      const made: Write = { ...shapeOf(call, first), streams, options: new Cell(), modules: new Set() };
      this.#eachHandle(streams, ({ site }) => site.writes.add(made));
      return made;
    });
    if (module) write.modules.add(module);
    graph.flow(handles, write.streams);
    const options = calls.argument(call, first);
    if (!write.options.inputs.includes(options)) graph.flow(options, write.options);
    graph.add(call.result, PRIMITIVE);
  }

  #getInfo(handles: Cell, call: Call): void {
    const info = (site: StreamSite): Modelled => ({
      kind: 'modelled',
      get: (name) => (name === 'seek' || name === 'contentSize' ? [PRIMITIVE] : undefined),
      escape: ({ at }) => site.uses.push({ kind: 'reads-mode', at }),
    });
    const infos = this.#world.graph.map(handles, (value) =>
      value instanceof Handle ? remember(this.#infos, value.site, () => info(value.site)) : OUTSIDE,
    );
    this.#world.graph.flow(infos, call.result);
  }

  #duplicate(handles: Cell, rights: Cell, call: Call): void {
    const { graph } = this.#world;
    graph.flow(
      graph.filter(handles, ({ kind }) => kind === 'unknown'),
      call.result,
    );
    const isOwnRights = call.argumentNodes.at(-1)?.getText() === `${receiverOf(call)?.getText()}.rights`;
    graph.each(rights, (value) => {
      const bits = numberOf(value) ?? (value.kind === 'unknown' && isOwnRights ? ZX_RIGHT_SAME_RIGHTS : 0);
      const keepsRights = (bits & ZX_RIGHT_SAME_RIGHTS) !== 0 || (bits & PROPERTY_RIGHTS) === PROPERTY_RIGHTS;
      if (value.kind === 'unknown' && value.unparsed) graph.add(call.result, value);
      graph.each(handles, (source) => {
        if (source instanceof Handle)
          graph.add(call.result, keepsRights ? source : this.#handle(source.site, call.node));
        else if (source.kind === 'unknown' && !keepsRights)
          graph.add(call.result, this.#handle(this.#site(call.node), call.node));
      });
    });
  }

  #onUnknownMethod(receiver: Unknown, name: string | undefined, call: Call): boolean {
    const { graph, heap, expressions } = this.#world;
    const streamNode = receiverOf(call);
    const receivers = (streamNode && expressions.get(streamNode)) ?? graph.cell(receiver);
    const [firstArgument] = call.args;
    if (name === 'share') this.unknownShares.set(call.node, receivers);
    if ((name === 'duplicate' || name === 'replace') && firstArgument && call.args.length === 1) {
      this.#duplicate(
        graph.filter(receivers, (value) => value === receiver),
        firstArgument,
        call,
      );
    }
    if (name !== 'writev') return false;
    this.#write(graph.cell(receiver), call, 0);
    // It may be another kind of object, which could keep whatever else it is given.
    for (const argument of [...call.args, call.spread ?? new Cell()]) {
      const kept =
        argument === firstArgument
          ? graph.filter(argument, ({ kind }) => kind === 'instance' || kind === 'modelled')
          : argument;
      heap.escapes.cell(kept, call.node, receiver);
    }
    graph.add(call.result, receiver);
    return true;
  }
}

function receiverOf({ node }: Call): ts.Expression | undefined {
  const callee = ts.isCallExpression(node) ? unwrap(node.expression) : undefined;
  return callee && isAccess(callee) ? callee.expression : undefined;
}

function shapeOf(call: Call, first: number): Pick<Write, 'call' | 'form' | 'streamNode' | 'optionsNode'> {
  const streamNode = first === 0 ? receiverOf(call) : call.argumentNodes[0];
  const optionsNode = call.argumentNodes[first];
  const isWrittenOut =
    call.isDirect && streamNode && optionsNode && streamNode.kind !== ts.SyntaxKind.SuperKeyword;
  if (!isWrittenOut) return { call: call.node, form: 'indirect', optionsNode };
  return { call: call.node, form: first === 0 ? 'member' : 'function', streamNode, optionsNode };
}
