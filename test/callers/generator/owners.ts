import { caught } from './expressions.js';
import type { SourceFile } from './source-file.js';

export interface Member {
  readonly name: string;
  readonly parameters: string;
  readonly body: string;
  readonly kind?: 'async' | 'generator';
}

export interface Variable {
  readonly name: string;
  readonly initial: string;
  /** The annotation for a field whose type cannot be inferred from the constructor. */
  readonly type?: string;
}

/** All that an owner is made of, whatever its shape. */
export interface Parts {
  readonly name: string;
  /** Those through which it is given its stream and its flag, if it is. */
  readonly parameters: string;
  /** The names of those parameters, to hand them on. */
  readonly arguments: string;
  readonly variables: readonly Variable[];
  readonly setup: string;
  readonly members: readonly Member[];
  /** The code of the steps, which may assign to its variables. */
  readonly steps: string;
}

export interface Shape {
  /** `block`: among the steps. `module`: at the top of a file. `instance`: made by a call, any number of times. */
  readonly scope: 'block' | 'module' | 'instance';
  /** What comes before the name of a variable in the owner's own code. */
  readonly variablePrefix: string;
  /** Whether others in the project can get at its variables: freely, or only past TypeScript's `private`. */
  readonly access?: 'ordinary' | 'private';
  readonly isClass?: boolean;
  /** Whether its instances pass through code out of view. */
  readonly isLent?: boolean;
  /** The shape that stands in for this one in TypeScript. */
  readonly inTypeScript?: 'publicFields';
  /** How its setup calls a member. */
  callOwn(member: string, argument: string): string;
  /** How others call a member, unless as a method. `use` refers to one of the owner's declarations. */
  call?(
    file: SourceFile,
    owner: string,
    member: Member,
    argument: string,
    use: (name: string) => string,
  ): string | undefined;
  /** Its declarations, by name. */
  declare(file: SourceFile, parts: Parts): [name: string, code: string][];
}

/** A write that takes and gives nothing, so that an event or a message can stand for its call. */
const isCommand = ({ name, parameters, kind }: Member) => name.startsWith('write') && !parameters && !kind;
const sending =
  (method: string): Shape['call'] =>
  (_, owner, member) =>
    isCommand(member) ? `${owner}.${method}('${member.name}')` : undefined;
const listed = (...items: string[]) => items.filter(Boolean).join(', ');
const namesOf = (members: readonly Member[]) => `{ ${members.map(({ name }) => name).join(', ')} }`;
const propertiesOf = (variables: readonly Variable[]) =>
  variables.map(({ name, initial }) => `${name}: ${initial}`);

const signature = ({ name, parameters, body }: Member) => `${name}(${parameters}) {\n${body}\n}`;
const modifier = ({ kind }: Member) => (kind === 'async' ? 'async ' : '');
const star = ({ kind }: Member) => (kind === 'generator' ? '*' : '');
const asFunction = (member: Member) => `${modifier(member)}function${star(member)} ${signature(member)}`;
const asMethod = (member: Member) => `${modifier(member)}${star(member)}${signature(member)}`;
const asArrowField = (member: Member) =>
  member.kind === 'generator'
    ? asMethod(member)
    : `${member.name} = ${modifier(member)}(${member.parameters}) => {\n${member.body}\n};`;

function asVariables({ name, variables, setup, members, steps }: Parts): [string, string][] {
  const code = [setup, steps, ...members.map(({ body }) => body)].join('\n');
  const keyword = (variable: string) =>
    new RegExp(`${variable}(?: (?:\\^|\\?\\?)?= |\\+\\+)`).test(code) ? 'let' : 'const';
  return [
    ...variables.map(({ name, initial }): [string, string] => [
      name,
      `${keyword(name)} ${name} = ${initial};`,
    ]),
    [`setup of ${name}`, setup],
    ...members.map((member): [string, string] => [member.name, asFunction(member)]),
  ];
}

interface ClassForm {
  readonly modifiers?: string;
  readonly prefix?: string;
  readonly write?: (member: Member) => string;
  readonly base?: string;
}

/** Fields are filled in the constructor where it has parameters, and where they are declared otherwise. */
function classCode(file: SourceFile, parts: Parts, form: ClassForm): string {
  const { name, parameters, variables, setup, members } = parts;
  const { modifiers = '', prefix = '', write = asMethod, base } = form;
  const fields = variables.map(
    ({ name, initial, type = '' }) =>
      `${file.typed(modifiers)}${prefix}${name}${parameters ? type : ` = ${initial}`};`,
  );
  const fills = parameters ? variables.map(({ name, initial }) => `this.${prefix}${name} = ${initial};`) : [];
  const constructor =
    parameters || setup ? [`constructor(${parameters}) {`, base ? 'super();' : '', ...fills, setup, '}'] : [];
  const head = `class ${name}${base ? ` extends ${base}` : ''} {`;
  return [head, ...fields, ...constructor, ...members.map(write), '}'].join('\n');
}

const onThis = {
  scope: 'instance',
  variablePrefix: 'this.',
  access: 'ordinary',
  callOwn: (member: string, argument: string) => `this.${member}(${argument})`,
} as const;

const classShape = (form: ClassForm): Shape => ({
  ...onThis,
  variablePrefix: `this.${form.prefix ?? ''}`,
  access: form.prefix === '#' ? undefined : form.modifiers ? 'private' : 'ordinary',
  isClass: true,
  declare: (file, parts) => [[parts.name, classCode(file, parts, form)]],
});

const PRIVATE = { modifiers: 'private ' };

const emitter = (form: ClassForm, listener: (member: string) => string): Shape => ({
  ...classShape(form),
  isLent: true,
  call: sending('emit'),
  declare(file, parts) {
    const listening = parts.members
      .filter(isCommand)
      .map(({ name }) => `this.on('${name}', ${listener(name)});`);
    const setup = [parts.setup, ...listening, "this.emit('open', this);"].join('\n');
    const base = file.imported('node:events', 'EventEmitter');
    return [[parts.name, classCode(file, { ...parts, setup }, { ...form, base })]];
  },
});

const constructorFunction = (prefix: string): Shape => ({
  ...classShape({ prefix }),
  inTypeScript: 'publicFields',
  declare(_, { name, parameters, variables, setup, members }) {
    const fills = variables.map(({ name, initial }) => `this.${prefix}${name} = ${initial};`);
    const methods = members.map(
      (member) => `${name}.prototype.${member.name} = ${asFunction({ ...member, name: '' })};`,
    );
    return [
      [name, [`function ${name}(${parameters}) {`, ...fills, setup, '}'].join('\n')],
      [`methods of ${name}`, methods.join('\n')],
    ];
  },
});

const plain = {
  variablePrefix: '',
  callOwn: (member: string, argument: string) => `${member}(${argument})`,
  declare: (_: SourceFile, parts: Parts) => asVariables(parts),
};

export const SHAPES = {
  locals: { ...plain, scope: 'block' },
  module: { ...plain, scope: 'module' },
  closure: {
    ...plain,
    scope: 'instance',
    declare(_, parts) {
      const body = asVariables(parts).map(([, code]) => code);
      const result = `return ${namesOf(parts.members)};`;
      return [
        [parts.name, [`function ${parts.name}(${parts.parameters}) {`, ...body, result, '}'].join('\n')],
      ];
    },
  },
  generator: {
    ...plain,
    scope: 'instance',
    call: (file, owner, member, argument) =>
      isCommand(member)
        ? `${owner}.next('${member.name}')`
        : `${owner}.next().value${file.typed('!')}.${member.name}(${argument})`,
    declare(file, parts) {
      const commands = parts.members.filter(isCommand);
      const members = parts.members.filter((member) => !isCommand(member));
      const steps = commands.map(({ body }) => body).join('\n');
      const body = [
        ...asVariables({ ...parts, members, steps }).map(([, code]) => code),
        'for (;;) {',
        `${commands.length > 0 ? `const command${file.typed(': unknown')} = ` : ''}yield ${namesOf(members)};`,
        // An error that left the generator would end it.
        ...commands.map(
          ({ name, body }) =>
            `if (command === '${name}') {\n${file.context.mayThrow ? caught(file, body) : body}\n}`,
        ),
        '}',
      ];
      const running = `function* run${parts.name}(${parts.parameters}) {\n${body.join('\n')}\n}`;
      const start = `const running = run${parts.name}(${parts.arguments});\nrunning.next();\nreturn running;`;
      return [
        [`run${parts.name}`, running],
        [parts.name, `function ${parts.name}(${parts.parameters}) {\n${start}\n}`],
      ];
    },
  },
  objectLiteral: {
    ...onThis,
    declare(_, { name, parameters, variables, setup, members }) {
      const properties = [...propertiesOf(variables), ...members.map(asMethod)];
      const body = `const self = {\n${properties.join(', ')}\n};\n${setup.replaceAll('this.', 'self.')}`;
      return [[name, `function ${name}(${parameters}) {\n${body}\nreturn self;\n}`]];
    },
  },
  /** A table of plain records, whose users hold only a number. */
  recordInMap: {
    scope: 'instance',
    variablePrefix: 'record.',
    callOwn: (member, argument) => `${member}(${listed('key', argument)})`,
    call: (_, owner, member, argument, use) => `${use(member.name)}(${listed(owner, argument)})`,
    declare(file, parts) {
      const { name, parameters, variables, setup, members } = parts;
      const [table, make] = [`tableOf${name}`, `recordOf${name}`];
      const opening = `const key = ${table}.size;\nconst record = ${make}(${parts.arguments});\n${table}.set(key, record);`;
      return [
        [make, `function ${make}(${parameters}) {\nreturn { ${propertiesOf(variables).join(', ')} };\n}`],
        [table, `const ${table} = new Map${file.typed(`<number, ReturnType<typeof ${make}>>`)}();`],
        [name, `function ${name}(${parameters}) {\n${opening}\n${setup}\nreturn key;\n}`],
        ...members.map((member): [string, string] => [
          member.name,
          asFunction({
            ...member,
            parameters: listed(`key${file.typed(': number')}`, member.parameters),
            body: `const record = ${table}.get(key)${file.typed('!')};\n${member.body}`,
          }),
        ]),
      ];
    },
  },
  constructorFunction: constructorFunction(''),
  constructorFunctionWithUnderscores: constructorFunction('_'),
  publicFields: classShape({}),
  underscoreFields: classShape({ prefix: '_' }),
  privateFields: classShape(PRIVATE),
  hashFields: classShape({ prefix: '#' }),
  arrowFields: classShape({ prefix: '#', write: asArrowField }),
  parameterProperty: {
    ...classShape(PRIVATE),
    declare(file, parts) {
      const kept = parts.variables.filter(
        ({ initial }) => file.context.language === 'ts' && /^(?:given|wanted)$/.test(initial),
      );
      const parameters = kept.reduce(
        (list, { name, initial }) => list.replace(initial, `private ${name}`),
        parts.parameters,
      );
      const variables = parts.variables.filter((variable) => !kept.includes(variable));
      return [[parts.name, classCode(file, { ...parts, parameters, variables }, PRIVATE)]];
    },
  },
  subclass: {
    ...classShape({ modifiers: 'protected ' }),
    declare(file, parts) {
      const base = `${parts.name}Base`;
      // The first member is the one that the setup may call.
      const [first, ...rest] = parts.members;
      return [
        [base, classCode(file, { ...parts, name: base, members: [first] }, { modifiers: 'protected ' })],
        [parts.name, [`class ${parts.name} extends ${base} {`, ...rest.map(asMethod), '}'].join('\n')],
      ];
    },
  },
  emitter: emitter(PRIVATE, (member) => `() => this.${member}()`),
  /** The emitter supplies each listener's `this`. */
  emitterOfMethods: emitter({}, (member) => `this.${member}`),
  writable: {
    ...classShape(PRIVATE),
    isLent: true,
    call: sending('write'),
    declare(file, parts) {
      const calls = parts.members
        .filter(isCommand)
        .map(({ name }) => `if (command === '${name}') this.${name}();`);
      const write: Member = {
        name: '_write',
        parameters: `chunk${file.typed(': unknown')}, _encoding${file.typed(': string')}, done${file.typed(': () => void')}`,
        body: `const command = String(chunk);\ntry {\nconsole.log(command);\n${calls.join('\n')}\n} finally {\ndone();\n}`,
      };
      const base = file.imported('node:stream', 'Writable');
      return [
        [parts.name, classCode(file, { ...parts, members: [...parts.members, write] }, { ...PRIVATE, base })],
      ];
    },
  },
  decorated: {
    ...classShape(PRIVATE),
    isLent: true,
    declare(file, parts) {
      const [code, injectable] = [classCode(file, parts, PRIVATE), file.harness('injectable')];
      const isTyped = file.context.language === 'ts';
      return [[parts.name, isTyped ? `@${injectable}\n${code}` : `${code}\n${injectable}(${parts.name});`]];
    },
  },
} satisfies Record<string, Shape>;
