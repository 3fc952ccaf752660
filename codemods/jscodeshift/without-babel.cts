// jscodeshift hooks `require` to run all that a transform loads through Babel. That fails on the engine's
// `import.meta`, and takes long over the compiler. This file is CommonJS, to have a `require` with or without the hook.
import type * as Transform from './transform.js';

/** A hook works by replacing `_compile` on each module as it loads. While `run` runs, that has no effect. */
function withoutHooks<T>(run: () => T): T {
  const { extensions } = require;
  const hooked = extensions['.js'];
  extensions['.js'] = (loading, filename): unknown => {
    const compile: unknown = Reflect.get(loading, '_compile');
    Object.defineProperty(loading, '_compile', { get: () => compile, set: () => {}, configurable: true });
    return hooked(loading, filename);
  };
  try {
    return run();
  } finally {
    extensions['.js'] = hooked;
  }
}

// The whole call is covered, since the engine loads some packages only once it needs them.
const runTransform: typeof Transform.transformFile = (...parameters) =>
  withoutHooks(() => (module.require('./transform.js') as typeof Transform).transformFile(...parameters));

export = runTransform;
