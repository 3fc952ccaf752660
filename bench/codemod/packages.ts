import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { ADDED_CALLERS, withCallers } from './added-callers.js';
import { migrate } from './commands.js';
import { measure, megabytes, ratio, seconds } from './measure.js';
import type { Part } from './part.js';
import { unpacked } from './registry.js';
import { committed, type Tree, write } from './trees.js';

interface Host {
  readonly spec: string;
  /** The file that declares `owner`. Its top folder is the one that is copied, unless `isWhole`. */
  readonly file: string;
  readonly owner: string;
  readonly style: keyof typeof ADDED_CALLERS;
  /** All that is published is copied, bundles included. */
  readonly isWhole?: boolean;
}

const host = (spec: string, file: string, owner: string, style: Host['style'] = 'typeScriptClass'): Host => ({
  spec,
  file,
  owner,
  style,
});

/** Published packages of different styles, each with an owner that much of its code handles. */
const HOSTS = {
  rxjs: host('rxjs@7.8.2', 'src/internal/Subject.ts', 'Subject'),
  three: host('three@0.170.0', 'src/core/Object3D.js', 'Object3D', 'javaScriptClass'),
  'three-whole': {
    ...host('three@0.170.0', 'src/core/Object3D.js', 'Object3D', 'javaScriptClass'),
    isWhole: true,
  },
  mobx: host('mobx@6.13.7', 'src/core/reaction.ts', 'Reaction'),
  webpack: host('webpack@5.97.1', 'lib/Compiler.js', 'Compiler', 'commonJsClass'),
  mongoose: host('mongoose@8.9.5', 'lib/document.js', 'Document', 'constructorFunction'),
  theia: host('@theia/core@1.57.1', 'src/common/command.ts', 'CommandRegistry'),
  effect: host('effect@3.12.0', 'src/internal/fiberRuntime.ts', 'FiberRuntime'),
  tiptap: host('@tiptap/core@2.11.0', 'src/Editor.ts', 'Editor'),
};

/** For TypeScript sources that are published without their own. */
const TSCONFIG = {
  compilerOptions: { target: 'es2022', module: 'preserve', strict: true, experimentalDecorators: true },
  include: ['src'],
};

function addCallers(folder: string, { file, owner, style }: Omit<Host, 'spec'>): Tree {
  const read = (path: string): string => readFileSync(join(folder, path), 'utf8');
  const writeJson = (path: string, value: object): void =>
    write(join(folder, path), `${JSON.stringify(value, null, 2)}\n`);
  const manifest = JSON.parse(read('package.json')) as { dependencies?: object };
  writeJson('package.json', {
    ...manifest,
    dependencies: { ...manifest.dependencies, 'zircon-stream': '*' },
  });
  if (file.endsWith('.ts') && !existsSync(join(folder, 'tsconfig.json')))
    writeJson('tsconfig.json', TSCONFIG);
  write(join(folder, file), withCallers(read(file), owner, ADDED_CALLERS[style]));
  return committed(folder, 2);
}

function hostTree(folder: string, { spec, ...place }: Host): Tree {
  const sources = [place.file.split('/')[0]!, 'index.js', 'package.json', 'tsconfig.json'];
  for (const path of place.isWhole ? ['.'] : sources) {
    const from = join(unpacked(spec), path);
    if (existsSync(from)) cpSync(from, join(folder, path), { recursive: true });
  }
  return addCallers(folder, place);
}

function emptyTree(folder: string): Tree {
  const file = 'src/index.ts';
  write(join(folder, 'package.json'), JSON.stringify({ name: 'empty', type: 'module', main: file }));
  write(join(folder, file), 'export class Empty {\n}\n');
  return addCallers(folder, { file, owner: 'Empty', style: 'typeScriptClass' });
}

let empty: Tree | undefined;

function row(host: Host): Part['rows'][string] {
  return (folder) => {
    const base = (empty ??= emptyTree(join(folder, '../empty')));
    const tree = hostTree(folder, host);
    return () => {
      const { alone, within } = measure({ alone: () => migrate(base), within: () => migrate(tree) });
      return [
        [
          `${host.spec}, ${tree.files} files`,
          host.owner,
          within.outcomes.join(', '),
          seconds(within.processorSeconds),
          ratio(within.processorSeconds, alone.processorSeconds),
          megabytes(within.megabytes),
        ],
      ];
    };
  };
}

/** `migrate` on two callers in a published package, against the same two in an empty class. */
export const packages: Part = {
  header: ['sources', 'owner', 'rewrites', 'processor time', 'against an empty class', 'peak memory'],
  rows: Object.fromEntries(Object.entries(HOSTS).map(([name, each]) => [name, row(each)])),
};
