import { bytes, hidden } from './expressions.js';
import { FLAG_CHANGES, flagKind, OUTSIDE_CHANGES } from './flags.js';
import { type Keeper, KEEPERS, NAMING_REACHES, REACHES } from './instances.js';
import { CLOSINGS, MEDDLING, overwrite, SPIES } from './meddling.js';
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
import type { SourceFile } from './source-file.js';
import type { Spec } from './spec.js';
import { foreignStream, HOLDERS, newStream, routed } from './streams.js';
import { BRANCHINGS, kindOf, type Write, writeCode } from './writes.js';

/** Something that a step can do. `code` is an expression if the operation has a `kind`, and statements otherwise. */
export interface Operation {
  readonly kind?: Member['kind'];
  code(instance: number, on: boolean): string;
}

const block = (code: string) => `{\n${code}\n}`;

/** A stream, its owner, and all that is done to it. The steps, in `main`, ask for its members as they need them. */
export class Subject {
  readonly operations: Operation[];
  readonly #members = new Map<string, Member>();
  readonly #shape: Shape;
  readonly #keeper: Keeper;
  readonly #file: SourceFile;
  readonly #hasFlag: boolean;
  readonly #held: string;
  readonly #stream: string;
  readonly #flag: string;
  readonly #borrowed?: string;
  /** Whether code out of view has had the owner, and so may call its members. */
  #isLent: boolean;

  constructor(
    private readonly spec: Spec,
    private readonly id: number,
    private readonly main: SourceFile,
    home: SourceFile,
    previous?: Subject,
  ) {
    const drawn: Shape = SHAPES[spec.shape];
    this.#shape = main.context.language === 'ts' && drawn.inTypeScript ? SHAPES[drawn.inTypeScript] : drawn;
    this.#keeper = KEEPERS[this.#shape.scope === 'instance' ? spec.keeper : 'variable'];
    this.#isLent = this.#shape.isLent || this.#keeper.isLent || false;
    this.#file = this.#shape.scope === 'block' ? main : home;
    this.#hasFlag = spec.writes.some((write) => this.#appends(write) === 'byFlag');
    this.#held = `${this.#shape.variablePrefix}stream${id}`;
    this.#stream = HOLDERS[spec.holder].take(this.#file, this.#held);
    this.#flag = `${this.#shape.variablePrefix}flag${id}`;
    if (spec.supply === 'borrowed' && this.#shape.scope !== 'module' && previous)
      this.#borrowed = previous.exposed(0);
    if (spec.setup === 'seekByMember') this.#seekMember();
    this.operations = [
      ...spec.writes.map((write, index) => this.#write(write, index)),
      ...this.#meddling(),
      ...this.#spying(),
      ...this.#reaching(),
      ...this.#replacement(),
    ];
  }

  get instances(): number[] {
    return this.#usesTwin ? [0, 1] : [0];
  }

  get isClosed(): boolean {
    return this.spec.closing !== undefined;
  }

  get isNullable(): boolean {
    return this.spec.holder === 'nullable';
  }

  seek(instance: number, offset: number): string {
    if (this.#shape.scope === 'block') return `${this.#stream}.seek(0, ${offset});`;
    return `${this.#call(instance, this.#seekMember(), offset)};`;
  }

  setFlag(instance: number, on: boolean): string {
    const { main } = this;
    const { change, outsideChange, isFixed, isSetByLibrary } = this.spec.flag;
    if (!this.#hasFlag || isFixed) return '';
    const kind = this.#flagKind;
    if (kind.assignFromOutside && (this.#file === main || main.hasLibrary))
      return `${kind.assignFromOutside(main, on)};`;
    const owner = this.#owner(instance);
    if (outsideChange && this.#access === 'ordinary') {
      const assign = (flag: string) => kind.assign(flag, String(on));
      return `${OUTSIDE_CHANGES[outsideChange](main, owner, this.#keyOf(this.#flag), assign, () => kind.initial(on, main))};`;
    }
    const assign = (value: string) => kind.assign(this.#flag, value);
    if (this.#shape.scope === 'block' && change === 'statement') return `${assign(String(on))};`;
    const setter = this.#memberTakingOn('setFlag', FLAG_CHANGES[change](assign, `stream${this.id}`));
    if (!isSetByLibrary || !this.#shape.isClass) return `${this.#call(instance, setter, on)};`;
    this.#isLent = true;
    return `${main.harness('invoke')}(${owner}, '${setter.name}', ${on});`;
  }

  close(): string {
    const { kind, isFromOutside } = this.spec.closing!;
    if (isFromOutside) return CLOSINGS[kind](this.main, this.exposed(0));
    const body = `${CLOSINGS[kind](this.#file, this.#stream)}\n${this.#release}`;
    return `${this.#call(0, this.#member('close', '', body))};`;
  }

  /** The stream, as the steps can get it. */
  exposed(instance: number): string {
    return this.#shape.scope === 'block' ? this.#stream : this.#call(instance, this.#exposeMember());
  }

  /** A stream that `user` gets through an export of the owner's file. `refer` gives `user`'s name for that export. */
  exported(user: SourceFile, isByFunction: boolean, refer: (name: string) => string): string {
    const { take } = HOLDERS[this.spec.holder];
    if (this.#shape.scope === 'module')
      return isByFunction ? `${refer(this.#exposeMember().name)}()` : take(user, refer(this.#held));
    const owner = `${this.#shape.isClass ? 'new ' : ''}${refer(`Owner${this.id}`)}()`;
    return isByFunction || this.#access !== 'ordinary'
      ? `${owner}.${this.#exposeMember().name}()`
      : take(user, `${owner}.${this.#keyOf(this.#held)}`);
  }

  /** Declares the owner, once all steps are written, and gives the statements that must come before them. */
  declare(steps: string): string {
    const { spec, id, main } = this;
    const [file, shape] = [this.#file, this.#shape];
    const isGivenStream = shape.scope === 'instance' && spec.supply !== 'own';
    const isGivenFlag = shape.scope === 'instance' && this.#hasFlag && spec.flag.isGiven;
    const supplied = (user: SourceFile) =>
      this.#borrowed ? routed(user, this.#borrowed, spec.source) : newStream(user, spec.source);
    const variables: Variable[] = [
      {
        name: `stream${id}`,
        initial: HOLDERS[spec.holder].hold(isGivenStream ? 'given' : supplied(file), file),
      },
    ];
    if (this.#hasFlag)
      variables[spec.flag.isBeforeStream ? 'unshift' : 'push'](this.#flagVariable(isGivenFlag));
    const inputs = [
      ...(isGivenStream ? [['given', file.streamType()]] : []),
      ...(isGivenFlag ? [['wanted', 'boolean']] : []),
    ];
    const name = `Owner${id}`;
    const declarations = shape.declare(file, {
      name,
      parameters: inputs.map(([input, type]) => input + file.typed(`: ${type}`)).join(', '),
      arguments: inputs.map(([input]) => input).join(', '),
      variables,
      setup: this.#setup(),
      members: [...this.#members.values()],
      steps,
    });
    if (this.#isLent && spec.writes.some((write) => this.#appends(write) === 'byOptionsArgument'))
      main.context.excuses.add('dynamic-options').add('option-escapes');
    if (shape.scope === 'block') return declarations.map(([, code]) => code).join('\n');
    for (const declaration of declarations) file.declare(...declaration);
    if (shape.scope === 'module') return '';

    const make = (instance: number, stream: () => string) =>
      this.#keeper.declare(main, this.#instanceName(instance), {
        maker: main.use(file, name),
        isClass: shape.isClass ?? false,
        inputs: [
          ...(isGivenStream ? [stream()] : []),
          ...(isGivenFlag ? [String(spec.flag.startsOn === (instance === 0))] : []),
        ],
      });
    if (!this.#usesTwin) return make(0, () => supplied(main));
    if (isGivenStream && spec.twin === 'sameStream')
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

  get #flagKind() {
    return flagKind(this.spec.flag.kind);
  }

  get #access(): Shape['access'] {
    const { access } = this.#shape;
    return access && this.main.context.language !== 'ts' ? 'ordinary' : access;
  }

  get #release(): string {
    return this.isNullable ? `${this.#held} = null;` : '';
  }

  #keyOf(variable: string): string {
    return variable.replace('this.', '');
  }

  #instanceName(instance: number): string {
    return `${instance > 0 && this.#usesTwin ? 'twin' : 'owner'}${this.id}`;
  }

  #owner(instance: number): string {
    const name = this.#instanceName(instance);
    return this.#keeper.refer?.(this.main, name) ?? name;
  }

  #appends(write: Write) {
    return write.appends === 'asOwner' ? this.spec.appends : write.appends;
  }

  #member(stem: string, parameters: string, body: string, kind?: Member['kind']): Member {
    const member = { name: `${stem}${this.id}`, parameters, body, kind };
    this.#members.set(member.name, member);
    return member;
  }

  #memberTakingOn(stem: string, body: string, kind?: Member['kind']): Member {
    return this.#member(
      stem,
      `${/\bon\b/.test(body) ? '' : '_'}on${this.#file.typed(': boolean')}`,
      body,
      kind,
    );
  }

  #seekMember(): Member {
    return this.#member('seek', `offset${this.#file.typed(': number')}`, `${this.#stream}.seek(0, offset);`);
  }

  #exposeMember(): Member {
    return this.#member('expose', '', `return ${this.#stream};`);
  }

  #call(instance: number, member: Member, argument: string | number | boolean = ''): string {
    const use = (name: string) => this.main.use(this.#file, name);
    if (this.#shape.scope !== 'instance') return `${use(member.name)}(${argument})`;
    const owner = this.#owner(instance);
    return (
      this.#shape.call?.(this.main, owner, member, String(argument), use) ??
      `${owner}.${member.name}(${argument})`
    );
  }

  #flagVariable(isParameter: boolean): Variable {
    const [file, kind, { startsOn, isGiven }] = [this.#file, this.#flagKind, this.spec.flag];
    const variable = { name: `flag${this.id}`, type: file.typed(`: ${kind.type}`) };
    if (!isGiven) return { ...variable, initial: kind.initial(startsOn, file) };
    const on = isParameter ? 'wanted' : hidden(file, startsOn);
    const chosen = () => `${on} ? ${kind.initial(true, file)} : ${kind.initial(false, file)}`;
    return { ...variable, initial: kind.from?.(on, file) ?? chosen() };
  }

  #flipFlag(): string | undefined {
    if (!this.#hasFlag || this.spec.flag.isFixed) return undefined;
    const kind = this.#flagKind;
    return kind.assign(this.#flag, `!(${kind.guard?.(this.#flag) ?? kind.test(this.#flag, this.#file)})`);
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
        return this.#flipFlag()?.concat(';') ?? '';
      case 'seekByMember':
        return `${this.#shape.callOwn(this.#seekMember().name, '1')};`;
    }
  }

  #writeBody(write: Write, text: string): string {
    const file = this.#file;
    const code = (options: Options, written = text) =>
      writeCode(write, { file, stream: this.#stream, flipFlag: this.#flipFlag() }, options, written);
    const append = () =>
      write.importsDynamically && kindOf(write) === 'async'
        ? dynamicallyImportedOption
        : SPELLINGS[write.spelling](file);
    const chosen = (test: string) =>
      write.branching
        ? BRANCHINGS[write.branching](
            test,
            code({ value: append() }),
            code({ value: '0' }, text.toUpperCase()),
          )
        : code(CHOICES[write.choice](test, append()));
    switch (this.#appends(write)) {
      case 'always':
        return code(ALWAYS[write.always](append()));
      case 'never':
        return code(NEVER[write.never](file));
      case 'byFlag': {
        const body = chosen(this.#flagKind.test(this.#flag, file));
        const guard = this.#flagKind.guard?.(this.#flag);
        return guard ? `if (${guard}) ${block(body)}` : body;
      }
      case 'byArgument':
        return chosen('on');
      case 'byOptionsArgument':
        if (file.context.exportsEscape && file !== this.main) file.context.excuses.add('dynamic-options');
        return code({ value: 'options' });
      case 'byData':
        return code(optionsFromData(file, 'on'));
    }
  }

  #write(write: Write, index: number): Operation {
    const [file, kind, appends] = [this.#file, kindOf(write), this.#appends(write)];
    const body = this.#writeBody(write, 'abcd'[this.id * 2 + index]);
    const stem = `write${'AB'[index]}`;
    const end = kind ? '' : ';';
    if (appends === 'byOptionsArgument') {
      const member = this.#member(stem, `options${file.typed(': number')}`, body, kind);
      return {
        kind,
        code: (instance, on) =>
          this.#call(instance, member, on ? SPELLINGS[write.spelling](this.main) : 0) + end,
      };
    }
    if (appends === 'byArgument' || appends === 'byData') {
      const member = this.#memberTakingOn(stem, body, kind);
      return { kind, code: (instance, on) => this.#call(instance, member, on) + end };
    }
    if (write.isInlined && !kind && this.#shape.scope === 'block')
      return { code: () => (/^(?:const|let) /m.test(body) ? block(body) : body) };
    const member = this.#member(stem, '', body, kind);
    return { kind, code: (instance) => this.#call(instance, member) + end };
  }

  #meddling(): Operation[] {
    if (!this.spec.meddling) return [];
    const meddle: (file: SourceFile, stream: string, on: string) => string =
      MEDDLING[this.spec.meddling.kind];
    if (this.spec.meddling.isFromOutside)
      return [{ code: (instance, on) => block(meddle(this.main, this.exposed(instance), String(on))) }];
    const member = this.#memberTakingOn('meddle', meddle(this.#file, this.#stream, 'on'));
    return [{ code: (instance, on) => `${this.#call(instance, member, on)};` }];
  }

  #spying(): Operation[] {
    const { spy } = this.spec;
    return spy ? [{ code: (instance) => block(SPIES[spy](this.main, this.exposed(instance))) }] : [];
  }

  #reaching(): Operation[] {
    const { main, spec } = this;
    if (!spec.reach || !this.#access) return [];
    const reach = this.#access === 'ordinary' || spec.reach in NAMING_REACHES ? spec.reach : 'cast';
    if (reach === 'afterLibrary') this.#isLent = true;
    const held = (instance: number) => REACHES[reach](main, this.#owner(instance), this.#keyOf(this.#held));
    return [{ code: (instance) => block(overwrite(main, HOLDERS[spec.holder].take(main, held(instance)))) }];
  }

  /** The flag changes while the owner has no stream, or a closed one. */
  #replacement(): Operation[] {
    const { replacement, holder } = this.spec;
    if (!replacement) return [];
    const ending = [replacement.closesOld ? `${this.#stream}.close();` : '', this.#release].join('\n').trim();
    const release = ending ? this.#member('release', '', ending) : undefined;
    const opening = HOLDERS[holder].replace(this.#held, newStream(this.#file, replacement.source));
    const reopen = this.#member('reopen', '', opening);
    const meanwhile = (instance: number, on: boolean) =>
      release ? `${this.#call(instance, release)};\n${this.setFlag(instance, on)}\n` : '';
    return [{ code: (instance, on) => `${meanwhile(instance, on)}${this.#call(instance, reopen)};` }];
  }
}
