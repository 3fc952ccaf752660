import fc from 'fast-check';

import { bytes } from './expressions.js';
import { FLAG_CHANGES, FLAG_KINDS, flagKind } from './flags.js';
import { MEDDLING } from './meddling.js';
import {
  ALWAYS,
  CHOICES,
  dynamicallyImportedOption,
  NEVER,
  type Options,
  optionsFromData,
  SPELLINGS,
} from './options.js';
import { type Member, type Shape, SHAPES, type Variable } from './owners.js';
import { type Calm, type Drawn, mostly, oneOrTwo, pick, rarely, sometimes } from './pick.js';
import { fileForms, type SourceFile } from './source-file.js';
import { foreignStream, HOLDERS, newStream, routed, streamSources } from './streams.js';
import { kindOf, type Write, writeCode, writes } from './writes.js';

const subjectsWith = (calm: Calm) =>
  fc.record({
    writes: oneOrTwo(writes(calm)),
    // The shapes that hide their stream occur more often, since they leave the better rewrites open.
    shape: fc.oneof(
      mostly(0, 'locals', 'module', 'closure', 'privateFields', 'parameterProperty'),
      pick(SHAPES),
    ),
    appends: mostly(
      0,
      'always',
      'always',
      'always',
      'byFlag',
      'byFlag',
      'byFlag',
      'byFlag',
      'byFlag',
      'byOptionsArgument',
    ),
    source: streamSources(calm),
    holder: pick(HOLDERS, calm(0.25)),
    /** `borrowed`: it is given the stream of the subject before it. */
    supply: mostly(0, 'own', 'own', 'own', 'own', 'own', 'given', 'given', 'given', 'borrowed'),
    /** What a second instance of the owner is given. */
    twin: mostly(calm(0.6), 'none', 'newStream', 'sameStream', 'foreignStream'),
    setup: mostly(0.65, 'none', 'header', 'header', 'appendThenHeader', 'flipFlag', 'seekByMember'),
    flag: fc.record({ kind: pick(FLAG_KINDS, 0.4), startsOn: fc.boolean(), change: pick(FLAG_CHANGES, 0.6) }),
    meddling: sometimes(1 - calm(0.6), fc.record({ kind: pick(MEDDLING), isFromOutside: rarely(0.3) })),
    replacement: sometimes(1 - calm(0.15), streamSources(calm)),
    isClosed: rarely(0.1),
    hasOwnFile: rarely(0.35),
    fileForm: fileForms,
  });

/** One hazard rules out the better rewrites, so most subjects have few: each guard must be met alone to be tested. */
export const subjects = fc.oneof(
  { weight: 4, arbitrary: subjectsWith((share) => 1 - share / 7) },
  { weight: 1, arbitrary: subjectsWith((share) => 1 - share) },
);

type Spec = Drawn<typeof subjects>;

/** Something that a step can do. `code` is an expression if the operation has a `kind`, and statements otherwise. */
export interface Operation {
  readonly kind?: Member['kind'];
  code(instance: number, on: boolean): string;
}

/** A stream, its owner, and all that is done to it. The steps, in `main`, ask for its members as they need them. */
export class Subject {
  readonly operations: Operation[];
  readonly #members = new Map<string, Member>();
  readonly #shape: Shape;
  readonly #file: SourceFile;
  readonly #hasFlag: boolean;
  readonly #held: string;
  readonly #stream: string;
  readonly #flag: string;
  readonly #borrowed?: string;

  constructor(
    private readonly spec: Spec,
    private readonly id: number,
    private readonly main: SourceFile,
    home: SourceFile,
    previous?: Subject,
  ) {
    this.#shape = SHAPES[spec.shape];
    this.#file = this.#shape.scope === 'block' ? main : home;
    this.#hasFlag = spec.writes.some((write) => this.#appends(write) === 'byFlag');
    this.#held = `${this.#shape.variablePrefix}stream${id}`;
    this.#stream = HOLDERS[spec.holder].take(this.#file, this.#held);
    this.#flag = `${this.#shape.variablePrefix}flag${id}`;
    if (spec.supply === 'borrowed' && this.#shape.scope !== 'module' && previous)
      this.#borrowed = previous.#exposed(0);
    if (spec.setup === 'seekByMember') this.#seekMember();
    this.operations = [
      ...spec.writes.map((write, index) => this.#write(write, index)),
      ...this.#meddling(),
      ...this.#replacement(),
    ];
  }

  seek(instance: number, offset: number): string {
    if (this.#shape.scope === 'block') return `${this.#stream}.seek(0, ${offset});`;
    return `${this.#call(instance, this.#seekMember(), offset)};`;
  }

  setFlag(instance: number, on: boolean): string {
    if (!this.#hasFlag) return '';
    const { kind, change } = this.spec.flag;
    const fromOutside =
      this.#file === this.main || this.main.hasLibrary ? flagKind(kind).assignFromOutside : undefined;
    if (fromOutside) return `${fromOutside(this.main, on)};`;
    const assign = (value: string) => flagKind(kind).assign(this.#flag, value);
    if (this.spec.shape === 'publicFields' && change === 'inArgument')
      return `${assign(String(on)).replaceAll('this.', `${this.#instance(instance)}.`)};`;
    if (this.#shape.scope === 'block' && change === 'statement') return `${assign(String(on))};`;
    return `${this.#call(instance, this.#memberTakingOn('setFlag', FLAG_CHANGES[change](assign, `stream${this.id}`)), on)};`;
  }

  /** The last thing done to it, if it is closed at all. */
  close(): string | undefined {
    if (!this.spec.isClosed) return undefined;
    return `${this.#call(0, this.#member('close', '', `${this.#stream}.close();`))};`;
  }

  /** Declares the owner, once all steps are written, and gives the statements that must come before them. */
  declare(steps: string): string {
    const { spec, id, main } = this;
    const [file, shape] = [this.#file, this.#shape];
    const isGiven = shape.scope === 'instance' && spec.supply !== 'own';
    const supplied = (user: SourceFile) =>
      this.#borrowed ? routed(user, this.#borrowed, spec.source) : newStream(user, spec.source);
    const variables: Variable[] = [
      { name: `stream${id}`, initial: HOLDERS[spec.holder].hold(isGiven ? 'given' : supplied(file)) },
    ];
    if (this.#hasFlag)
      variables.push({
        name: `flag${id}`,
        type: file.typed(`: ${flagKind(spec.flag.kind).type}`),
        initial: flagKind(spec.flag.kind).initial(spec.flag.startsOn, file),
      });
    const name = `Owner${id}`;
    const parameter = isGiven ? `given${file.typed(`: ${file.streamType()}`)}` : '';
    const members = [...this.#members.values()];
    const declarations = shape.declare(file, {
      name,
      parameter,
      variables,
      setup: this.#setup(),
      members,
      steps,
    });
    if (shape.scope === 'block') return declarations.map(([, code]) => code).join('\n');
    for (const declaration of declarations) file.declare(...declaration);
    if (shape.scope === 'module') return '';

    const make = (instance: number, stream: () => string) =>
      `const ${this.#instance(instance)} = ${shape.isClass ? 'new ' : ''}${main.use(file, name)}(${isGiven ? stream() : ''});`;
    if (!this.#usesTwin) return make(0, () => supplied(main));
    if (isGiven && spec.twin === 'sameStream')
      return [
        `const common${id} = ${supplied(main)};`,
        ...[0, 1].map((each) => make(each, () => `common${id}`)),
      ].join('\n');
    const second = () => (spec.twin === 'foreignStream' ? foreignStream(main) : supplied(main));
    return `${make(0, () => supplied(main))}\n${make(1, second)}`;
  }

  get #usesTwin(): boolean {
    return this.#shape.scope === 'instance' && this.spec.twin !== 'none';
  }

  get instances(): number[] {
    return this.#usesTwin ? [0, 1] : [0];
  }

  #instance(instance: number): string {
    return `${instance > 0 && this.#usesTwin ? 'twin' : 'owner'}${this.id}`;
  }

  #appends(write: Write) {
    return write.appends === 'asOwner' ? this.spec.appends : write.appends;
  }

  #member(stem: string, parameters: string, body: string, kind?: Member['kind']): string {
    const name = `${stem}${this.id}`;
    this.#members.set(name, { name, parameters, body, kind });
    return name;
  }

  #memberTakingOn(stem: string, body: string, kind?: Member['kind']): string {
    return this.#member(
      stem,
      `${/\bon\b/.test(body) ? '' : '_'}on${this.#file.typed(': boolean')}`,
      body,
      kind,
    );
  }

  #seekMember(): string {
    return this.#member('seek', `offset${this.#file.typed(': number')}`, `${this.#stream}.seek(0, offset);`);
  }

  #call(instance: number, member: string, argument: string | number | boolean = ''): string {
    const callee =
      this.#shape.scope === 'instance'
        ? `${this.#instance(instance)}.${member}`
        : this.main.use(this.#file, member);
    return `${callee}(${argument})`;
  }

  #exposed(instance: number): string {
    if (this.#shape.scope === 'block') return this.#stream;
    return this.#call(instance, this.#member('expose', '', `return ${this.#stream};`));
  }

  #flipFlag(): string | undefined {
    const kind = flagKind(this.spec.flag.kind);
    return this.#hasFlag ? kind.assign(this.#flag, `!(${kind.test(this.#flag)})`) : undefined;
  }

  #setup(): string {
    const header = () => `${this.#stream}.writev(0, ${bytes(this.#file, 'H')});`;
    switch (this.spec.setup) {
      case 'none':
        return '';
      case 'header':
        return header();
      case 'appendThenHeader':
        return `${this.#stream}.writev(${SPELLINGS.direct(this.#file)}, ${bytes(this.#file, 'A')});\n${this.#stream}.seek(0, 0);\n${header()}`;
      case 'flipFlag':
        return this.#hasFlag ? `${this.#flipFlag()};` : '';
      case 'seekByMember':
        return `${this.#shape.memberPrefix}${this.#seekMember()}(1);`;
    }
  }

  #options(write: Write): Options {
    const file = this.#file;
    const append = () =>
      write.importsDynamically && kindOf(write) === 'async'
        ? dynamicallyImportedOption
        : SPELLINGS[write.spelling](file);
    switch (this.#appends(write)) {
      case 'always':
        return ALWAYS[write.always](append());
      case 'never':
        return NEVER[write.never](file);
      case 'byFlag':
        return CHOICES[write.choice](flagKind(this.spec.flag.kind).test(this.#flag), append());
      case 'byArgument':
        return CHOICES[write.choice]('on', append());
      case 'byOptionsArgument':
        if (file.context.isPublished && file !== this.main) file.context.excuses.add('dynamic-options');
        return { value: 'options' };
      case 'byData':
        return optionsFromData(file, 'on');
    }
  }

  #write(write: Write, index: number): Operation {
    const [file, kind, appends] = [this.#file, kindOf(write), this.#appends(write)];
    const surroundings = { file, stream: this.#stream, flipFlag: this.#flipFlag() };
    const body = writeCode(write, surroundings, this.#options(write), 'abcd'[this.id * 2 + index]);
    const stem = `write${'AB'[index]}`;
    const end = kind ? '' : ';';
    if (appends === 'byOptionsArgument') {
      const name = this.#member(stem, `options${file.typed(': number')}`, body, kind);
      return {
        kind,
        code: (instance, on) =>
          this.#call(instance, name, on ? SPELLINGS[write.spelling](this.main) : 0) + end,
      };
    }
    if (appends === 'byArgument' || appends === 'byData') {
      const name = this.#memberTakingOn(stem, body, kind);
      return { kind, code: (instance, on) => this.#call(instance, name, on) + end };
    }
    if (write.isInlined && !kind && this.#shape.scope === 'block')
      return { code: () => (/^(?:const|let) /m.test(body) ? `{\n${body}\n}` : body) };
    const name = this.#member(stem, '', body, kind);
    return { kind, code: (instance) => this.#call(instance, name) + end };
  }

  #meddling(): Operation[] {
    if (!this.spec.meddling) return [];
    const meddle: (file: SourceFile, stream: string, on: string) => string =
      MEDDLING[this.spec.meddling.kind];
    if (this.spec.meddling.isFromOutside)
      return [{ code: (instance, on) => `{\n${meddle(this.main, this.#exposed(instance), String(on))}\n}` }];
    const name = this.#memberTakingOn('meddle', meddle(this.#file, this.#stream, 'on'));
    return [{ code: (instance, on) => `${this.#call(instance, name, on)};` }];
  }

  #replacement(): Operation[] {
    const { replacement, holder } = this.spec;
    if (!replacement) return [];
    const name = this.#member(
      'reopen',
      '',
      HOLDERS[holder].replace(this.#held, newStream(this.#file, replacement)),
    );
    return [{ code: (instance) => `${this.#call(instance, name)};` }];
  }
}
