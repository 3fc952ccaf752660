const NAMES = '{ Stream, Vmo, ZX_STREAM_APPEND, ZX_STREAM_MODE_WRITE }';
const CREATED = 'Stream.create(ZX_STREAM_MODE_WRITE, Vmo.create(4096))';

/** Two callers for an existing owner: a stream whose writes all append, and one whose writes follow a flag. */
export interface AddedCallers {
  readonly importLine: string;
  /** What goes at the start of the body of the class or the constructor function, indented by two spaces. */
  readonly inBody: string;
  /** What goes at the end of the file. */
  atEnd?(owner: string): string;
}

const IMPORT = `import ${NAMES} from 'zircon-stream/legacy';`;
const REQUIRE = `const ${NAMES} = require('zircon-stream/legacy');`;

function classMembers(prefix: string, isTyped: boolean): string {
  const typed = (code: string): string => (isTyped ? code : '');
  return `
  ${typed('private readonly ')}${prefix}auditLog = ${CREATED};
  ${typed('private readonly ')}${prefix}journal = ${CREATED};
  ${typed('private ')}${prefix}appending = false;

  audit(line${typed(': Uint8Array')})${typed(': number')} {
    return this.${prefix}auditLog.writev(ZX_STREAM_APPEND, [line]);
  }

  setAppending(on${typed(': boolean')})${typed(': void')} {
    this.${prefix}appending = on;
  }

  record(data${typed(': Uint8Array')})${typed(': number')} {
    return this.${prefix}journal.writev(this.${prefix}appending ? ZX_STREAM_APPEND : 0, [data]);
  }
`;
}

export const ADDED_CALLERS = {
  typeScriptClass: { importLine: IMPORT, inBody: classMembers('', true) },
  javaScriptClass: { importLine: IMPORT, inBody: classMembers('#', false) },
  commonJsClass: { importLine: REQUIRE, inBody: classMembers('_', false) },
  constructorFunction: {
    importLine: REQUIRE,
    inBody: `
  this._auditLog = ${CREATED};
  this._journal = ${CREATED};
  this._appending = false;
`,
    atEnd: (owner) => `
${owner}.prototype.audit = function (line) {
  return this._auditLog.writev(ZX_STREAM_APPEND, [line]);
};

${owner}.prototype.setAppending = function (on) {
  this._appending = on;
};

${owner}.prototype.record = function (data) {
  return this._journal.writev(this._appending ? ZX_STREAM_APPEND : 0, [data]);
};
`,
  },
} satisfies Record<string, AddedCallers>;

/** `source` with the callers added to its class or function `owner`, in that owner's indentation. */
export function withCallers(source: string, owner: string, callers: AddedCallers): string {
  const head = new RegExp(`^(?:export )?(?:class|function) ${owner}\\b[^{]*\\{$`, 'm').exec(source);
  if (head === null) throw new Error(`${owner} is not declared where it was expected.`);
  const bodyStart = head.index + head[0].length;
  const indent = /^[ \t]+/m.exec(source.slice(bodyStart))?.[0] ?? '  ';
  const indented = (code: string): string =>
    code.replace(/^ +/gm, (spaces) => indent.repeat(spaces.length / 2));
  const firstImport = /^(?:import |const .* = require\()/m.exec(source)?.index ?? 0;
  return [
    source.slice(0, firstImport),
    `${callers.importLine}\n`,
    source.slice(firstImport, bodyStart),
    indented(callers.inBody),
    source.slice(bodyStart),
    indented(callers.atEnd?.(owner) ?? ''),
  ].join('');
}
