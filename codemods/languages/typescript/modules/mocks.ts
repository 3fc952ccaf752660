// Stand-ins that tests put in the place of the runtime. They know only the names that the code used so far.
import { closure, memoized, memoizedByName } from '../../../model/collections.js';
import type { Entry } from '../../../model/language.js';
import { HELPER, isSourceFile, MODE } from '../names.js';
import { searchForClues } from '../search/clues.js';
import { knownPartOf } from '../syntax/loads.js';
import { visit } from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import type { Codebase } from './codebase.js';
import { ignoresMode, ignoresOptions } from './fakes.js';

const MOCK_FILE = /(?:^|\/)__mocks__\/zircon-stream(?:\/(legacy|transition|index))?\.\w+$/;
const MOCKER = /\.(?:mock|doMock|setMock|unstable_mockModule|module)$/;
const KEEPS_REAL_NAMES = /\.\.\.|export \*|requireActual|importActual|importOriginal|spy:\s*true/;
const CHECKS_CALLS =
  /CalledWith|CalledExactlyOnceWith|calledWith|\.(?:calls|lastCall|args|arguments)\b|(?:mock|with)Implementation|Snapshot/;

export interface Mock {
  readonly at: ts.Node;
  /** Whether it stands in for the runtime when `file` runs. */
  readonly affects: (file: string) => boolean;
  readonly offers: (name: string) => boolean;
  /** Neither its fakes nor its tests look at the options of a write or a creation. */
  readonly isBlind?: boolean;
  /** What keeps it at the legacy entry, so that change 1 cannot be made. */
  readonly leftBehind?: string;
}

/** The files in `__mocks__` folders, which apply by their path, with the entry that each stands for. */
const mockFilesOf = memoized(({ project }: Codebase): Map<string, Entry> => {
  const entryIn = (file: string): Entry => {
    const name = MOCK_FILE.exec(file)?.[1];
    return name === 'legacy' || name === 'transition' ? name : 'main';
  };
  const files = project.files.filter((file) => MOCK_FILE.test(file) && isSourceFile(file));
  return new Map(files.map((file) => [file, entryIn(file)]));
});

/** The mock files that would no longer apply once the imports have moved to `to`. */
export function mockFilesLeftBehind(codebase: Codebase, to: Entry): string[] {
  const files = mockFilesOf(codebase);
  const older = to === 'main' ? ['legacy', 'transition'] : ['legacy'];
  const hasMoved = [...files.values()].includes(to);
  return hasMoved ? [] : [...files].filter(([, entry]) => older.includes(entry)).map(([file]) => file);
}

/** A fake `writev` is content with a mode, at creation or as a property, unless something looks at what it is passed. */
function offersOf(mock: ts.Node, tests: readonly string[]): Pick<Mock, 'offers' | 'isBlind'> {
  const text = mock.getText();
  const hasFake = /\bwritev\b|zx_stream_writev/.test(text);
  const keepsRealNames = KEEPS_REAL_NAMES.test(text);
  const isBlind =
    ignoresOptions(mock) &&
    (keepsRealNames || ignoresMode(mock)) &&
    !tests.some((test) => CHECKS_CALLS.test(test));
  const offers = (name: string): boolean =>
    text.includes(name) ||
    (name === 'appendMode' && isBlind) ||
    (keepsRealNames && (!hasFake || (name === MODE && isBlind)));
  return { offers, isBlind };
}

const isBarrel = ({ texts }: Codebase, file: string): boolean =>
  /\bexport\b[^;]*from ['"]zircon-stream|exports = require\(['"]zircon-stream/.test(texts.of(file));

const loadersOf = memoizedByName((codebase: Codebase, file) =>
  closure([file], (each) => codebase.importers.of(each).map((other) => other.file)),
);

/** The texts that may check the calls to a mock which applies everywhere. */
const testsIn = ({ texts }: Codebase): string[] =>
  ['writev', 'zx_stream_writev', 'Stream']
    .flatMap((word) => texts.filesWith(word))
    .map((file) => texts.of(file));

function mocksCalledIn(codebase: Codebase, file: string): Mock[] {
  const mocks: Mock[] = [];
  const text = codebase.texts.of(file);
  const source = /mock/i.test(text) ? codebase.sourceOf(file) : undefined;
  const isSetup = /setup/i.test(file);
  const affects = (other: string): boolean => isSetup || loadersOf(codebase, other).has(file);
  const look = (at: ts.Node): void => {
    if (!ts.isCallExpression(at) || !MOCKER.test(at.expression.getText())) return;
    const [name, factory] = at.arguments;
    if (!name) return;
    const known = knownPartOf(name);
    const specifier = known.isWhole ? known.text : (/['"`](.*)['"`]/.exec(name.getText())?.[1] ?? '');
    const { runtime, files } = codebase.resolve(specifier, at);
    if (!runtime && !known.isWhole && /zircon-stream|\blegacy\b/.test(name.getText())) {
      const leftBehind = 'A mock must first name its module by a plain string.';
      mocks.push({ at, affects, offers: () => false, leftBehind });
    } else if (factory && (runtime || files.some((each) => isBarrel(codebase, each)))) {
      mocks.push({ at, affects, ...offersOf(factory, isSetup ? testsIn(codebase) : [text]) });
    } else if (runtime && mockFilesOf(codebase).size === 0) {
      // An automatic mock keeps the constants, and makes every function do nothing.
      mocks.push({ at, affects, offers: (each) => each !== HELPER });
    }
  };
  if (source) visit(source, look);
  return mocks;
}

export const mocksOf = memoized((codebase: Codebase): readonly Mock[] => {
  const stale = mockFilesLeftBehind(codebase, 'transition');
  const suspects = [...searchForClues(codebase.project).clues.keys()];
  const files = [
    ...stale,
    ...[...mockFilesOf(codebase)].flatMap(([file, entry]) => (entry === 'transition' ? file : [])),
    ...suspects.filter(
      (file) => file.includes('__mocks__/') && isBarrel(codebase, file.replace('__mocks__/', '')),
    ),
  ];
  const byPath = files.flatMap((file): Mock[] => {
    const at = codebase.sourceOf(file);
    const copy = file.replace(/legacy(?=\.\w+$)/, 'transition');
    const leftBehind = stale.includes(file) ? `A mock must first be copied to ${copy}.` : undefined;
    return at ? [{ at, affects: () => true, ...offersOf(at, testsIn(codebase)), leftBehind }] : [];
  });
  return [...byPath, ...suspects.flatMap((file) => mocksCalledIn(codebase, file))];
});
