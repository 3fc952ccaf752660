import { spaces } from '../../native/syntax/spans.js';

const LEXEME = new RegExp(
  [
    String.raw`//(?:\\\r?\n|[^\r\n])*`,
    String.raw`/\*[^]*?\*/`,
    String.raw`(?:u8|[uUL])?R"([^\s()\\]{0,16})\([^]*?\)\1"`,
    String.raw`"(?:\\\r\n|\\[^]|[^"\\\r\n])*"`,
    String.raw`'(?:\\.|[^'\\\r\n])+'`,
    // Numbers and names are consumed whole, so that neither 1'000 nor NAMER"…" starts a literal.
    String.raw`\d(?:'?\w)*|\w+`,
  ].join('|'),
  'g',
);

/** `text` with comments and the insides of literals as spaces. Line breaks in them go too, as for a compiler. */
export function maskCommentsAndStrings(text: string): string {
  return text.replace(LEXEME, (lexeme) => {
    if (lexeme.startsWith('/')) return spaces(lexeme);
    return /["']$/.test(lexeme) ? `"${spaces(lexeme.slice(2))}"` : lexeme;
  });
}

const ARGUMENTS = String.raw`(?:\((?:[^()]|\([^()]*\))*\))?`;
const ANY_MACRO = String.raw`_*[A-Z][A-Z\d_]{2,}\b${ARGUMENTS}`;

const ANNOTATIONS = [
  String.raw`_*(?:[A-Z]+_)*(?:TA_[A-Z_]+|GUARDED_BY|LOCKS_(?:REQUIRED|EXCLUDED)|NO_THREAD_SAFETY_ANALYSIS)\b${ARGUMENTS}`,
  String.raw`ZX_(?:AVAILABLE|DEPRECATED|REMOVED)_SINCE\b${ARGUMENTS}`,
  String.raw`PRI[diouxX]\w+|__(?:(?:BEGIN|END)_(?:CDECLS|DECLS)|EXPORT|LOCAL|WEAK|UNUSED|WARN_UNUSED_RESULT|NO_INLINE|ALWAYS_INLINE)\b`,
  // Others are known by their place: between a function's head and its body, or before the name of a class.
  String.raw`(?<=\)\s*(?:(?:const|noexcept|override|final|mutable)\s+)*)(?:${ANY_MACRO}\s*){1,4}(?=\{)`,
  String.raw`(?<=\bclass\s+)(?:${ANY_MACRO}\s+){1,4}(?!final\b)(?=\w)`,
];
const ANNOTATION = new RegExp(String.raw`\b(?=[A-Z_])(?:${ANNOTATIONS.join('|')})`, 'g');

const BASE_OF_UNNAMED_ENUM = /\b(enum\s*)(:[\w\s:]+)(?=\{)/g;

/** Blanks what the grammar cannot know: macros for attributes or parts of a format string, and `: T` in `enum : T`. */
export const maskAnnotations = (code: string): string =>
  code
    .replace(ANNOTATION, spaces)
    .replace(BASE_OF_UNNAMED_ENUM, (_, keyword: string, base: string) => keyword + spaces(base));

const CPP_KEYWORD =
  /\b(?:new|delete|class|this|template|typename|namespace|using|private|public|protected|virtual|operator|try|catch|throw|friend|explicit|mutable|concept|requires)\b/g;

/** Lets the C++ grammar read C, where its keywords are ordinary names. */
export const maskCppKeywords = (code: string): string =>
  code.replace(CPP_KEYWORD, (word) => word.toUpperCase());

const VALUE_NAME = String.raw`(?!(?:void|bool|char|short|int|long|unsigned|float|double|\w+_t)\b)[a-z]\w*`;
const CONSTRUCTION = new RegExp(
  String.raw`([;{}]\s*(?:const\s+)?(?:\w+::)*[A-Z]\w*(?:<[^;(){}]*>)?\s+[a-z]\w*)\((${VALUE_NAME}(?:,\s*${VALUE_NAME})*)\)(?=;)`,
  'g',
);

/** The grammar takes `Log log(stream);` for a prototype, so it is shown `Log log{stream};`. */
export const withBracedArguments = (code: string): string => code.replace(CONSTRUCTION, '$1{$2}');
