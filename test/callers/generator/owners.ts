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
  /** The parameter through which it is given its stream, if it is. */
  readonly parameter: string;
  readonly variables: readonly Variable[];
  readonly setup: string;
  readonly members: readonly Member[];
  /** The code of the steps, which may assign to its variables. */
  readonly steps: string;
}

export interface Shape {
  /** `block`: among the steps. `module`: at the top of a file. `instance`: made by a call, any number of times. */
  readonly scope: 'block' | 'module' | 'instance';
  /** What comes before the name of a variable, and of a member, in the owner's own code. */
  readonly variablePrefix: string;
  readonly memberPrefix: string;
  readonly isClass?: boolean;
  /** Its declarations, by name. */
  declare(file: SourceFile, parts: Parts): [name: string, code: string][];
}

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
    new RegExp(`${variable}(?: \\^?= |\\+\\+)`).test(code) ? 'let' : 'const';
  return [
    ...variables.map(({ name, initial }): [string, string] => [
      name,
      `${keyword(name)} ${name} = ${initial};`,
    ]),
    [`setup of ${name}`, setup],
    ...members.map((member): [string, string] => [member.name, asFunction(member)]),
  ];
}

/** Fields are filled in the constructor where they need its parameter, and where they are declared otherwise. */
function classCode(parts: Parts, modifiers: string, prefix: string, members: readonly string[]): string {
  const { name, parameter, variables, setup } = parts;
  const fields = variables.map(
    ({ name, initial, type = '' }) => `${modifiers}${prefix}${name}${parameter ? type : ` = ${initial}`};`,
  );
  const fills = parameter ? variables.map(({ name, initial }) => `this.${prefix}${name} = ${initial};`) : [];
  const constructor = parameter || setup ? [`constructor(${parameter}) {`, ...fills, setup, '}'] : [];
  return [`class ${name} {`, ...fields, ...constructor, ...members, '}'].join('\n');
}

const classShape = (modifiers: string, prefix: string, write = asMethod): Shape => ({
  scope: 'instance',
  variablePrefix: `this.${prefix}`,
  memberPrefix: 'this.',
  isClass: true,
  declare: (file, parts) => [
    [parts.name, classCode(parts, file.typed(modifiers), prefix, parts.members.map(write))],
  ],
});

const plain = {
  variablePrefix: '',
  memberPrefix: '',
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
      const result = `return { ${parts.members.map(({ name }) => name).join(', ')} };`;
      return [
        [parts.name, [`function ${parts.name}(${parts.parameter}) {`, ...body, result, '}'].join('\n')],
      ];
    },
  },
  objectLiteral: {
    scope: 'instance',
    variablePrefix: 'this.',
    memberPrefix: 'this.',
    declare(_, { name, parameter, variables, setup, members }) {
      const properties = [
        ...variables.map(({ name, initial }) => `${name}: ${initial}`),
        ...members.map(asMethod),
      ];
      const body = `const self = {\n${properties.join(', ')}\n};\n${setup.replaceAll('this.', 'self.')}`;
      return [[name, `function ${name}(${parameter}) {\n${body}\nreturn self;\n}`]];
    },
  },
  publicFields: classShape('', ''),
  privateFields: classShape('private ', ''),
  hashFields: classShape('', '#'),
  arrowFields: classShape('', '#', asArrowField),
  parameterProperty: {
    ...classShape('private ', ''),
    declare(file, parts) {
      const [stream, ...variables] = parts.variables;
      const isKeptAsGiven = file.context.language === 'ts' && stream.initial === 'given';
      const parameter = `private ${parts.parameter.replace('given', stream.name)}`;
      return classShape('private ', '').declare(
        file,
        isKeptAsGiven ? { ...parts, parameter, variables } : parts,
      );
    },
  },
  subclass: {
    ...classShape('', ''),
    declare(file, parts) {
      const base = `${parts.name}Base`;
      // The first member is the one that the setup may call.
      const [first, ...rest] = parts.members.map(asMethod);
      return [
        [base, classCode({ ...parts, name: base }, file.typed('protected '), '', [first])],
        [parts.name, [`class ${parts.name} extends ${base} {`, ...rest, '}'].join('\n')],
      ];
    },
  },
} satisfies Record<string, Shape>;
