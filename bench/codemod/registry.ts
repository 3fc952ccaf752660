import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CACHE = join(tmpdir(), 'zircon-stream-bench-packages');
const AST_GREP = '@ast-grep/cli@0.51.3';

function run(folder: string, file: string, ...args: string[]): string {
  return execFileSync(file, args, { cwd: folder, encoding: 'utf8', stdio: ['ignore', 'pipe', 2] }).trim();
}

/** Fills a folder once and keeps it for later runs. One that was cut short is never taken for whole. */
function cached(spec: string, fill: (folder: string) => void): string {
  const folder = join(CACHE, spec.replace('/', '+'));
  if (existsSync(folder)) return folder;
  const staging = `${folder}-${process.pid}`;
  mkdirSync(staging, { recursive: true });
  fill(staging);
  renameSync(staging, folder);
  return folder;
}

/** The folder with the files of a published package, such as `rxjs@7.8.2`, without its dependencies. */
export function unpacked(spec: string): string {
  return cached(spec, (folder) => {
    const archive = run(folder, 'npm', 'pack', '--silent', spec);
    run(folder, 'tar', '-xzf', archive, '--strip-components=1');
    rmSync(join(folder, archive));
  });
}

/** The native binary, without the Node script that would start it. */
export function astGrepBinary(): string {
  const installed = cached(AST_GREP, (folder) => {
    writeFileSync(join(folder, 'package.json'), '{}');
    run(folder, 'npm', 'install', '--ignore-scripts', AST_GREP);
  });
  const builds = join(installed, 'node_modules/@ast-grep');
  const binary = readdirSync(builds)
    .filter((name) => name !== 'cli')
    .map((name) => join(builds, name, 'ast-grep'))
    .find((path) => existsSync(path));
  if (binary === undefined) throw new Error('@ast-grep/cli has no binary for this platform.');
  return binary;
}
