import fc from 'fast-check';

import type { Setting } from '../setting.js';
import { COMPONENTS } from './components.js';
import { caught } from './expressions.js';
import type { Language } from './imports.js';
import { overwrite } from './meddling.js';
import { type Drawn, mostly, pick } from './pick.js';
import { fileForms, SourceFile, specifierOf } from './source-file.js';
import type { Subject } from './subject.js';

/** The two modules' paths, and the name of the export that the importer takes. */
interface Ends {
  readonly target: string;
  readonly importer: string;
  readonly name: string;
  readonly language: Language;
}

/** What a route adds to a project. An object among `files` is JSON, which is merged into the file of that name. */
export interface Additions {
  readonly files?: Record<string, string | object>;
  readonly setting?: Setting;
}

interface Route {
  /** The paths of the two modules, without an extension. */
  readonly target?: string;
  readonly importer?: string;
  /** What the importer writes, if not the target's relative path. `null` stands for no import at all. */
  readonly specifier?: string | null | ((language: Language) => string);
  /** Set if no other module imports the importer, which then runs after them. */
  readonly runsLast?: true;
  /** Set if the analysis is not given the importer's text. */
  readonly isUnseen?: true;
  readonly component?: keyof typeof COMPONENTS;
  add?(ends: Ends): Additions;
}

const DEPENDENCIES = { harness: '*', 'zircon-stream': '*' };

const paths = (specifier: string, target: string) => ({
  compilerOptions: { paths: { [specifier]: [target] } },
});

/** A module with the same export, to which a resolver that stops at its first answer is led. */
const decoy = ({ name, language }: Ends) => ({
  [`decoy.${language}`]: `${language === 'cjs' ? 'exports.' : 'export const '}${name} = {};\n`,
});

const aliased = (specifier: string, files: Additions['files'] = {}): Route => ({
  specifier,
  add: ({ target }) => ({
    files: {
      ...files,
      'vite.config.mjs': `export default { resolve: { alias: { '${specifier}': '/${target}' } } };\n`,
    },
  }),
});

const renamedDependency = (range: string, manifest: object = {}): Route => ({
  target: 'store/part0',
  importer: 'app/importer',
  specifier: 'journal',
  add: ({ language }) => ({
    files: {
      'package.json': manifest,
      'store/package.json': {
        name: 'record-store',
        private: true,
        exports: `./part0.${language}`,
        dependencies: DEPENDENCIES,
      },
      'app/package.json': { name: 'app', private: true, dependencies: { ...DEPENDENCIES, journal: range } },
    },
  }),
});

const absent = (listed: (importer: string) => string): Route => ({
  importer: 'tools/importer',
  runsLast: true,
  isUnseen: true,
  add: ({ importer }) => ({ setting: { absentFiles: [listed(importer)] } }),
});

/** The ways by which a second module gets at an export. */
export const IMPORT_ROUTES = {
  relative: {},
  tsconfigPaths: {
    specifier: '@journal',
    add: ({ target }) => ({ files: { 'tsconfig.json': paths('@journal', `./${target}`) } }),
  },
  bundlerAlias: aliased('@journal'),
  aliasOfBuiltIn: aliased('path'),
  aliasOfDependency: aliased('journal', { 'package.json': { dependencies: { journal: '^1.0.0' } } }),
  autoImport: {
    specifier: null,
    add({ name, importer, language }) {
      const specifier = specifierOf('importer', 'part0', language);
      const declaration = `export {};\ndeclare global {\n  const ${name}: typeof import('${specifier}').${name};\n}\n`;
      const line =
        language === 'cjs'
          ? `const { ${name} } = require('${specifier}');`
          : `import { ${name} } from '${specifier}';`;
      return {
        files: language === 'ts' ? { 'auto-imports.d.ts': declaration } : undefined,
        setting: { autoImports: { [importer]: line } },
      };
    },
  },
  fileDependency: renamedDependency('file:../store'),
  workspaceDependency: renamedDependency('workspace:record-store@*', { workspaces: ['app', 'store'] }),
  secondTsconfig: {
    specifier: '@journal',
    add: (ends) => ({
      files: {
        ...decoy(ends),
        'tsconfig.json': paths('@journal', `./decoy.${ends.language}`),
        'tsconfig.app.json': paths('@journal', `./${ends.target}`),
      },
    }),
  },
  configDir: {
    specifier: '@journal',
    add: ({ target }) => ({
      files: {
        'tsconfig.json': { extends: './config/base.json' },
        'config/base.json': paths('@journal', `\${configDir}/${target}`),
      },
    }),
  },
  baseUrlNamedLikeBuiltIn: {
    target: 'src/events',
    specifier: 'events',
    add: () => ({ files: { 'tsconfig.json': { compilerOptions: { baseUrl: 'src' } } } }),
  },
  importsField: {
    specifier: '#journal',
    add: (ends) => ({
      files: {
        ...decoy(ends),
        'package.json': {
          imports: { '#journal': { worker: `./${ends.target}`, default: `./decoy.${ends.language}` } },
        },
      },
    }),
  },
  browserField: {
    specifier: (language) => specifierOf('importer', 'decoy', language),
    add: (ends) => ({
      files: {
        ...decoy(ends),
        'package.json': { browser: { [`./decoy.${ends.language}`]: `./${ends.target}` } },
      },
    }),
  },
  otherLetterCase: { specifier: (language) => specifierOf('importer', 'Part0', language) },
  sparseCheckout: absent((importer) => importer),
  emptySubmodule: absent(() => 'tools/'),
  userOfPackage: {
    specifier: 'case',
    runsLast: true,
    isUnseen: true,
    add: ({ target }) => ({ files: { 'package.json': { private: false, exports: { '.': `./${target}` } } } }),
  },
  vue: { component: 'vue', runsLast: true },
  svelte: { component: 'svelte', runsLast: true },
  astro: { component: 'astro', runsLast: true },
} satisfies Record<string, Route>;

export const importers = fc.record({
  route: pick(IMPORT_ROUTES),
  /** None has a member named with `_`, from which the users of a package keep away. */
  shape: mostly(
    0.5,
    'module',
    'publicFields',
    'privateFields',
    'hashFields',
    'objectLiteral',
    'closure',
    'constructorFunction',
  ),
  isByFunction: fc.boolean(),
  form: fileForms,
});

/** A second module, which overwrites the start of a stream that it gets from the first subject's module. */
export class Importer {
  readonly #route: Route;

  constructor(private readonly spec: Drawn<typeof importers>) {
    this.#route = IMPORT_ROUTES[spec.route];
  }

  get targetName(): string {
    return this.#route.target ?? 'part0';
  }

  get component(): Route['component'] {
    return this.#route.component;
  }

  /** Whether nothing narrows down which exports it may use. */
  get mayTakeAnyExport(): boolean {
    return this.#route.isUnseen || ['namespace', 'required'].includes(this.spec.form.imports);
  }

  /** Writes the importer. Gives the step by which `main` runs it, and all that it adds to the project. */
  write(
    main: SourceFile,
    home: SourceFile,
    subject: Subject,
    styled: (code: string) => string,
  ): { step: string; additions: Additions[] } {
    const [route, { context }] = [this.#route, main];
    const { language } = context;
    const file = new SourceFile(route.importer ?? 'importer', context, this.spec.form);
    const specifier = typeof route.specifier === 'function' ? route.specifier(language) : route.specifier;
    let name = '';
    const stream = subject.exported(file, this.spec.isByFunction, (exported) => {
      name = exported;
      home.export(name);
      return specifier === null ? name : file.use(home, name, specifier);
    });
    // The stream may be closed by now, or one that cannot write.
    const code = caught(file, overwrite(file, stream));
    file.declare('seal', route.runsLast ? code : `function seal() {\n${code}\n}`);
    const step = route.runsLast ? '' : `${main.use(file, 'seal')}();`;

    const [target, importer] = [`${home.name}.${language}`, `${file.name}.${route.component ?? language}`];
    const text = styled(file.code());
    const setting: Setting = {
      aliases: specifier ? { [specifier]: target } : undefined,
      unseen: route.isUnseen && [importer],
      runLast: route.runsLast && [importer],
    };
    const files = { [importer]: route.component ? COMPONENTS[route.component](text, language) : text };
    return { step, additions: [{ files, setting }, route.add?.({ target, importer, name, language }) ?? {}] };
  }
}
