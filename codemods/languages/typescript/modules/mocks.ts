// Stand-ins that tests put in the place of the runtime. They know only the names that the code used so far.
import { closure, remember } from '../../../model/collections.js';
import type { Entry } from '../../../model/language.js';
import { HELPER, isSourceFile, MODE } from '../names.js';
import { searchForClues } from '../search/clues.js';
import { visit } from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import type { Codebase } from './codebase.js';

const MOCK_FILE = /(?:^|\/)__mocks__\/zircon-stream(?:\/(legacy|transition|index))?\.\w+$/;
const MOCKER = /\.(?:mock|doMock|setMock|unstable_mockModule|module)$/;
const KEEPS_REAL_NAMES = /\.\.\.|export \*|requireActual|importActual|importOriginal|spy:\s*true/;

export interface Mock {
  readonly at: ts.Node;
  /** Whether it stands in for the runtime when `file` runs. */
  readonly affects: (file: string) => boolean;
  readonly offers: (name: string) => boolean;
  /** It is a file at the path of the legacy entry, so change 1 cannot be made. */
  readonly isLeftBehind?: boolean;
}

/** The files in `__mocks__` folders, which apply by their path, with the entry that each stands for. */
function mockFilesOf({ project }: Codebase): Map<string, Entry> {
  const entryIn = (file: string): Entry => {
    const name = MOCK_FILE.exec(file)?.[1];
    return name === 'legacy' || name === 'transition' ? name : 'main';
  };
  const files = project.files.filter((file) => MOCK_FILE.test(file) && isSourceFile(file));
  return new Map(files.map((file) => [file, entryIn(file)]));
}

/** The mock files that would no longer apply once the imports have moved to `to`. */
export function mocksLeftBehind(codebase: Codebase, to: Entry): string[] {
  const files = mockFilesOf(codebase);
  const older = to === 'main' ? ['legacy', 'transition'] : ['legacy'];
  const hasMoved = [...files.values()].includes(to);
  return hasMoved ? [] : [...files].filter(([, entry]) => older.includes(entry)).map(([file]) => file);
}

/** A fake `writev` among real names is content with the mode at creation, unless the test looks at what it is passed. */
function offersOf(mock: ts.Node): Mock['offers'] {
  const text = mock.getText();
  const hasFake = /\bwritev\b|zx_stream_writev/.test(text);
  const looksAtOptions = /ZX_STREAM_APPEND|CalledWith|mock\.calls|writev\W*\(?\s*(?!_)\w+\s*[,:)]/.test(
    mock.getSourceFile().text,
  );
  return (name) =>
    text.includes(name) || (KEEPS_REAL_NAMES.test(text) && (!hasFake || (name === MODE && !looksAtOptions)));
}

const isBarrel = ({ texts }: Codebase, file: string): boolean =>
  /\bexport\b[^;]*from ['"]zircon-stream|exports = require\(['"]zircon-stream/.test(texts.of(file));

function mocksCalledIn(codebase: Codebase, file: string): Mock[] {
  const mocks: Mock[] = [];
  const source = /mock/i.test(codebase.texts.of(file)) ? codebase.sourceOf(file) : undefined;
  const importersOf = (each: string): string[] => codebase.importers.of(each).map((other) => other.file);
  const affects = (other: string): boolean => /setup/i.test(file) || closure([other], importersOf).has(file);
  const look = (node: ts.Node): void => {
    if (!ts.isCallExpression(node) || !MOCKER.test(node.expression.getText())) return;
    const [name, factory] = node.arguments;
    const specifier = /['"`](.*)['"`]/.exec(name?.getText() ?? '')?.[1] ?? '';
    const { runtime, files } = codebase.resolve(specifier, node);
    if (!runtime && !(factory && files.some((each) => isBarrel(codebase, each)))) return;
    // An automatic mock keeps the constants, and makes every function do nothing.
    mocks.push({
      at: node,
      affects,
      offers: factory ? offersOf(factory) : (each) => each !== HELPER,
    });
  };
  if (source) visit(source, look);
  return mocks;
}

const known = new WeakMap<Codebase, Mock[]>();

export function mocksOf(codebase: Codebase): readonly Mock[] {
  return remember(known, codebase, () => {
    const stale = mocksLeftBehind(codebase, 'transition');
    const byPath = [...mockFilesOf(codebase)].flatMap(([file, entry]): Mock[] => {
      const at = entry === 'transition' || stale.includes(file) ? codebase.sourceOf(file) : undefined;
      return at
        ? [{ at, affects: () => true, offers: offersOf(at), isLeftBehind: stale.includes(file) }]
        : [];
    });
    const { clues } = searchForClues(codebase.project);
    const ofBarrels = [...clues.keys()].flatMap((file): Mock[] => {
      const at =
        file.includes('__mocks__/') && isBarrel(codebase, file.replace('__mocks__/', ''))
          ? codebase.sourceOf(file)
          : undefined;
      return at ? [{ at, affects: () => true, offers: offersOf(at) }] : [];
    });
    const called = [...clues.keys()].flatMap((file) => mocksCalledIn(codebase, file));
    // Without a factory, a call takes the file.
    const hasFactory = ({ at }: Mock): boolean => ts.isCallExpression(at) && at.arguments.length > 1;
    return [...byPath, ...ofBarrels, ...called.filter((mock) => byPath.length === 0 || hasFactory(mock))];
  });
}
