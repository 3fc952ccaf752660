import { HELPER_STEM } from '../search/patterns.js';

export const HELPER_NAMES = new RegExp(String.raw`\b${HELPER_STEM}\w*`, 'g');

export interface HelperShape {
  readonly name: string;
  /** It takes a `const zx::stream&` rather than a handle. */
  readonly takesObject: boolean;
}

/**
 * The first line of the helper's definition, by which a later run knows it. It is inline so that it may go unused:
 * in a header, in a template that is never instantiated, or in an assertion that is compiled out.
 */
function helperHead({ name, takesObject }: HelperShape): string {
  const stream = takesObject ? 'const zx::stream& stream' : 'zx_handle_t handle';
  return `static inline zx_status_t ${name}(${stream}, uint32_t append,`;
}

/** Matches the head of the helper's definition, however a formatter has wrapped it. */
export function helperPattern(shape: HelperShape): RegExp {
  const tokens = helperHead(shape).match(/\w+|\S/g) ?? [];
  return new RegExp(tokens.join(String.raw`\s*`).replace('(', String.raw`\(`));
}

/** The names that the helper declares, which a macro of the same name would break. */
export const HELPER_LOCALS =
  /\b(?:stream(?=[,.])|handle|append|vector|count|actual|was_on|turn_on|status|restored)\b/g;

export const HELPER_COMMENT = [
  '/* Writes to the stream, in append mode if `append` is set, and leaves the mode as it was.',
  ' * Needs both property rights, and is not safe on a stream that threads share. */',
];

/** The lines of the definition, valid as C and as C++, with a tab for each level of indentation. */
export function helperLines(shape: HelperShape): string[] {
  const head = helperHead(shape);
  const hanging = ' '.repeat(head.indexOf('(') + 1);
  const write = 'zx_stream_writev(handle, 0, vector, count, actual)';
  const property = (verb: string, value: string): string =>
    `zx_object_${verb}_property(handle, ZX_PROP_STREAM_MODE_APPEND, &${value}, sizeof(${value}))`;
  return [
    head,
    `${hanging}const zx_iovec_t* vector, size_t count,`,
    `${hanging}size_t* actual) {`,
    ...(shape.takesObject ? ['\tconst zx_handle_t handle = stream.get();'] : []),
    '\tconst uint8_t turn_on = 1;',
    '\tuint8_t was_on = 0;',
    '\tzx_status_t status, restored;',
    `\tif (!append) return ${write};`,
    `\tstatus = ${property('get', 'was_on')};`,
    '\tif (status != ZX_OK) return status;',
    `\tif (was_on) return ${write};`,
    `\tstatus = ${property('set', 'turn_on')};`,
    '\tif (status != ZX_OK) return status;',
    `\tstatus = ${write};`,
    `\trestored = ${property('set', 'was_on')};`,
    '\treturn status != ZX_OK ? status : restored;',
    '}',
  ];
}
