interface Host {
  process?: { getBuiltinModule?(name: string): unknown };
}

/** One of Node's modules, or undefined on another host. An import would keep the runtime out of browsers. */
export function nodeBuiltin<Module>(name: `node:${string}`): Module | undefined {
  return (globalThis as Host).process?.getBuiltinModule?.(name) as Module | undefined;
}
