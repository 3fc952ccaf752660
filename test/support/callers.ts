import type { Tree } from './trees.js';

/** A caller at each step of the rollout: as it starts, after change 1, after change 2, and after change 3. */
export const caller = (step: 0 | 1 | 2 | 3 = 0): string => {
  const entry = ['/legacy', '/transition', '/transition', ''][step];
  const migrated = step >= 2;
  return `import { Stream, ${migrated ? 'ZX_STREAM_MODE_APPEND' : 'ZX_STREAM_APPEND'}, ZX_STREAM_MODE_WRITE } from 'zircon-stream${entry}';

export function log(vmo, line) {
  const stream = Stream.create(ZX_STREAM_MODE_WRITE${migrated ? ' | ZX_STREAM_MODE_APPEND' : ''}, vmo); // café
  stream.writev(${migrated ? '0' : 'ZX_STREAM_APPEND'}, [line]);
}
`;
};

/** A use that no rewrite can remove. */
export const MANUAL = `import { ZX_STREAM_APPEND } from 'zircon-stream/transition';

console.log(ZX_STREAM_APPEND);
`;

export const SUPPRESSED = caller(1).replace(
  '  stream.writev',
  '  // zircon-stream-ignore-next-line: later\n$&',
);

/** A file that holds a use and does not parse, from line 7 on. */
export const BROKEN = `${caller()}const = ;\n`;

/** A private package with `files` in it. */
export const app = (files: Tree): Tree => ({
  'package.json': '{ "private": true, "type": "module" }\n',
  ...files,
});
