import { execFile, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';

export const HOST = fileURLToPath(new URL('host', import.meta.url));

const exec = promisify(execFile);
const scratch = mkdtempSync(join(tmpdir(), 'zircon-stream-native-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const cFlags = (isRemoved) => [
  '-Wall',
  '-Wextra',
  '-Werror',
  '-pthread',
  `-I${HOST}`,
  ...(isRemoved ? ['-DOPTION_REMOVED'] : []),
];

const cFamily = (compiler, standard) => ({
  compiler,
  isRequiredInCi: true,
  hostCommand: (isRemoved, host) => [
    'cc',
    [...cFlags(isRemoved), '-c', join(HOST, 'kernel.c'), '-o', `${host}/kernel.o`],
  ],
  flags: (isRemoved, host) => [`-std=${standard}`, ...cFlags(isRemoved), `${host}/kernel.o`],
});

const TOOLCHAINS = {
  '.c': cFamily('cc', 'c11'),
  '.cc': cFamily('c++', 'c++17'),
  'main.rs': {
    compiler: 'rustc',
    isRequiredInCi: false,
    hostCommand: (isRemoved, host) => [
      'rustc',
      [
        '--edition=2021',
        '--crate-type=lib',
        ...(isRemoved ? ['--cfg=option_removed'] : []),
        join(HOST, 'zx.rs'),
        '--out-dir',
        host,
      ],
    ],
    flags: (_, host) => ['--edition=2021', '-Dwarnings', `--extern=zx=${host}/libzx.rlib`],
  },
};

function programIn(folder) {
  const files = readdirSync(folder, { recursive: true });
  const [suffix, toolchain] = Object.entries(TOOLCHAINS).find(([end]) =>
    files.some((file) => file.endsWith(end)),
  );
  return { toolchain, sources: files.filter((file) => file.endsWith(suffix)) };
}

/** Skips the test, with a notice, if the program in `folder` has no compiler here. In CI, C and C++ fail instead. */
export function requireCompiler(folder, skip) {
  const { compiler, isRequiredInCi } = programIn(folder).toolchain;
  if (spawnSync(compiler, ['--version']).status === 0) return;
  if (process.env.CI && isRequiredInCi) throw new Error(`${compiler} must be installed in CI.`);
  console.warn(`Skipped compiling ${folder}: ${compiler} is not installed.`);
  skip(`${compiler} is not installed`);
}

const hosts = new Map();

function buildHost(toolchain, isRemoved) {
  const host = join(scratch, `${toolchain.compiler}-${isRemoved}`);
  if (!hosts.has(host)) {
    mkdirSync(host);
    hosts.set(
      host,
      exec(...toolchain.hostCommand(isRemoved, host)).then(() => host),
    );
  }
  return hosts.get(host);
}

/** Compiles the program in `folder` against the host implementation, with or without the option, and gives its output. */
export async function compileAndRun(folder, { isRemoved, defines = [] }) {
  const { toolchain, sources } = programIn(folder);
  const host = await buildHost(toolchain, isRemoved);
  const program = join(mkdtempSync(join(scratch, 'program-')), 'main');
  const args = [
    ...sources,
    ...toolchain.flags(isRemoved, host),
    ...defines.map((name) => `-D${name}`),
    '-o',
    program,
  ];
  await exec(toolchain.compiler, args, { cwd: folder });
  return (await exec(program, { maxBuffer: Infinity })).stdout;
}
