import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import Ajv from 'ajv';
import picocolors from 'picocolors';
import type { Log } from 'sarif';
import { describe, expect, test } from 'vitest';

import { formatGithub } from '../../codemods/cli/github.js';
import { formatSarif } from '../../codemods/cli/sarif.js';
import { formatText } from '../../codemods/cli/text.js';
import { applyEdits } from '../../codemods/model/edits.js';
import { LANGUAGES } from '../../codemods/rollout/languages.js';
import { migrate } from '../../codemods/index.js';
import { run } from '../../codemods/run/index.js';
import { zirconStream } from '../support/binary.js';
import { app, BROKEN, caller, MANUAL, SUPPRESSED } from '../support/callers.js';
import { ENCODINGS } from '../support/encodings.js';
import { commitAll, folder, HOSTILE_NAMES, read, repository, snapshot, write } from '../support/trees.js';

const require = createRequire(import.meta.url);
const ODD_FILES = HOSTILE_NAMES.map((name) => `${name}.js`).sort();
const oddTree = (step: 0 | 2 = 0) =>
  app(Object.fromEntries(ODD_FILES.map((file) => [file, caller(step).replace('[line]);', '$& // \x1b[2J')])));
const MIXED = app({ 'a.js': caller(), 'b.js': MANUAL, 'c.js': SUPPRESSED, 'd.js': BROKEN });
const checked = (cwd: string, baseline?: string) => run('check', { cwd, baseline }, LANGUAGES);

describe('text', () => {
  test('shows each use in its line, and ends with a summary and the next step', () => {
    const { status, stdout, stderr } = zirconStream(folder(app({ 'a.js': caller() })), ['check'], {
      CI: 'true',
    });
    expect([status, stderr]).toEqual([1, '']);
    expect(stdout.split('\n')).toEqual([
      'fixable a.js:5:17 (create-mode)',
      '  The stream can be created in append mode.',
      '  5 | stream.writev(ZX_STREAM_APPEND, [line]);',
      '    |               ^^^^^^^^^^^^^^^^',
      '  help: `zircon-stream migrate` makes this edit.',
      '',
      '1 use of ZX_STREAM_APPEND (1 file searched): 1 fixable.',
      expect.stringMatching(/^Next: run `zircon-stream migrate`/),
      '',
    ]);
  });

  test('keeps names and code from starting a line or steering the terminal', async () => {
    const text = await formatText(
      await checked(folder(oddTree())),
      {},
      { colours: picocolors.createColors(false) },
    );
    expect(text).not.toContain('\x1b');
    expect(text.match(/^\S+/gm)).toEqual([...ODD_FILES.map(() => 'fixable'), `${ODD_FILES.length}`, 'Next:']);
  });

  test('has colour and a progress line on a terminal', () => {
    const asTerminal = 'data:text/javascript,process.stdout.isTTY=process.stderr.isTTY=true';
    const env = { NODE_OPTIONS: `--import=${asTerminal}`, TERM: 'xterm', NO_COLOR: '' };
    const { stdout, stderr } = zirconStream(folder(app({})), ['check'], env);
    expect(stdout).toContain('\x1b[1mNo use');
    expect(stderr).toContain('Listing files');
    expect(stderr.endsWith('\r\x1b[2K')).toBe(true);
  });
});

describe('the diff of a dry run', () => {
  const apply = (cwd: string, input?: string) =>
    execFileSync('git', ['apply'], { cwd, input, stdio: 'pipe' });

  test('applies with any file name, report and all', () => {
    const root = repository(oddTree());
    apply(root, zirconStream(root, ['migrate', '--dry-run']).stdout);
    expect(snapshot(root)).toEqual(snapshot(folder(oddTree(2))));
  });

  test.each([
    ['in git', repository],
    ['in a SHA-256 repository', (tree = {}) => commitAll(folder(tree), '--object-format=sha256')],
    ['outside git', folder],
  ])('applies from a subfolder %s, by way of JSON', async (_, make) => {
    const tree = (step: 0 | 2) =>
      app({ 'src/a.js': caller(step), 'src/b.js': ENCODINGS['Latin-1']!(caller(step)) });
    const root = make(tree(0));
    const cwd = join(root, 'src');
    const report = JSON.parse(JSON.stringify(await migrate({ cwd, dryRun: true })));
    expect(report).toMatchObject({ exitCode: 0, changedFiles: ['a.js', 'b.js'] });
    apply(cwd, report.diff);
    expect(snapshot(root)).toEqual(snapshot(folder(tree(2))));
  });
});

describe('SARIF', () => {
  const ajv = new Ajv({ schemaId: 'auto' }).addMetaSchema(require('ajv/lib/refs/json-schema-draft-04.json'));
  const validate = ajv.compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'));
  const parse = (text: string) => {
    const log: Log = JSON.parse(text);
    validate(log);
    expect(validate.errors).toBeNull();
    return log.runs[0]!;
  };
  const resultsIn = async (cwd: string) => parse(formatSarif(await checked(cwd), cwd)).results!;

  test('is valid, and has no result for a use that is suppressed or in the baseline', () => {
    const known = { version: 1, uses: [{ file: 'b.js', code: 'console.log(ZX_STREAM_APPEND);' }] };
    const root = folder({ ...MIXED, 'known.json': JSON.stringify(known) });
    const { status, stdout } = zirconStream(root, ['check', '--format', 'sarif', '--baseline', 'known.json']);
    const { results, invocations } = parse(stdout);
    expect(status).toBe(2);
    expect(results).toMatchObject([
      {
        baselineState: 'new',
        suppressions: [],
        locations: [{ physicalLocation: { region: { startLine: 5 } } }],
      },
    ]);
    expect(invocations).toMatchObject([
      { executionSuccessful: false, toolExecutionNotifications: [{ level: 'error' }] },
    ]);
  });

  test('names any file by a valid URI', async () => {
    const results = await resultsIn(folder(oddTree()));
    const uris = results.map(({ locations }) => locations![0]!.physicalLocation!.artifactLocation!.uri!);
    expect(uris.map(decodeURIComponent)).toEqual(ODD_FILES);
  });

  test('has a fix that does what migrate does, across the files that belong together', async () => {
    const cwd = folder(
      app({
        'alone.js': caller(),
        'open.js': `import { Stream, Vmo, ZX_STREAM_MODE_WRITE } from 'zircon-stream/legacy';
export const stream = Stream.create(ZX_STREAM_MODE_WRITE, Vmo.create(1));\n`,
        'write.js': `import { ZX_STREAM_APPEND } from 'zircon-stream/legacy';
import { stream } from './open.js';
stream.writev(ZX_STREAM_APPEND, []);\n`,
      }),
    );
    const fixed = (await resultsIn(cwd)).map(({ fixes }) =>
      fixes![0]!.artifactChanges.map(({ artifactLocation: { uri }, replacements }) => {
        const text = read(cwd, uri!);
        const offset = (line = 0, column = 0) => text.split(/(?<=\n)/, line - 1).join('').length + column - 1;
        const edits = replacements.map(({ deletedRegion: region, insertedContent }) => ({
          start: offset(region.startLine, region.startColumn),
          end: offset(region.endLine, region.endColumn),
          text: insertedContent!.text!,
        }));
        return applyEdits(text, edits);
      }),
    );
    await migrate({ cwd });
    expect(fixed).toEqual([[caller(2)], [read(cwd, 'open.js'), read(cwd, 'write.js')]]);
  });

  test('has fingerprints that differ between uses and outlast moving', async () => {
    const twice = `${MANUAL}console.log(ZX_STREAM_APPEND);\n`;
    const cwd = folder(app({ 'a.js': twice, 'b.js': MANUAL }));
    const fingerprints = async () =>
      (await resultsIn(cwd)).map((result) => JSON.stringify(result.partialFingerprints));
    const before = await fingerprints();
    write(cwd, { 'a.js': `\n\n${twice.replaceAll('console', '  console')}` });
    expect(new Set(before).size).toBe(3);
    expect(await fingerprints()).toEqual(before);
  });
});

describe('github', () => {
  test('annotates open uses and errors, by their paths in a checkout that is reached through a link', () => {
    const root = folder(
      Object.fromEntries(Object.entries(MIXED).map(([file, text]) => [`app/${file}`, text])),
    );
    const link = join(folder({ work: { link: root } }), 'work');
    const { stdout } = zirconStream(join(link, 'app'), ['check', '--format', 'github'], {
      GITHUB_WORKSPACE: link,
    });
    expect(stdout.match(/^::.*?(?=,title)/gm)).toEqual([
      '::error file=app/a.js,line=5,col=17,endColumn=33',
      '::error file=app/b.js,line=3,col=13,endColumn=29',
      '::error file=app/d.js,line=7',
    ]);
  });

  test('gives one command for each use, whatever the file is called', async () => {
    const cwd = folder(oddTree());
    const lines = formatGithub(await checked(cwd), cwd)
      .split('\n')
      .slice(0, -2);
    const files = lines.map((line) => decodeURIComponent(/^::error file=([^,:]*),line=5,/.exec(line)![1]!));
    expect(files).toEqual(ODD_FILES.map((file) => file.replace('\x1b', '\\u001b')));
  });
});
