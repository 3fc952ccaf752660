// Most of Flow's annotations parse as TypeScript's do. Each that does not is blanked, and all offsets stay as they are.
import { ts } from './ts.js';

type Span = readonly [start: number, end: number];

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|(['"])(?:\\.|(?!\1).)*\1|=>|[\w$]+|\S/g;
const TYPE_DECLARATION = /^(?:export\s+)?(?:declare|opaque|type|interface)\s+(?!in\b|instanceof\b)\w/;
/** Variance, `%checks`, the `typeof` of an import, and an arrow function's type parameters, which read as JSX. */
const SMALL_MARK =
  /(?<=^\s*(?:static\s+)?)[+-](?=#?[\w$]+\??:)|%checks\b|(?<=(?:^\s*|\bimport\s+|[{,]\s*))typeof(?=\s+(?:\{|\*|[\w$]+\s*(?:[,}]|from\b|as\b|$)))|(?<=(?:=|async)\s*)<[A-Z][^<>]*>(?=\()/g;

/** Where the type, or the declaration of one, that starts at `start` ends. */
function endOfType(text: string, start: number, endsAt: RegExp): number {
  let [depth, end, isComplete] = [0, start, false];
  TOKEN.lastIndex = start;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    if (/^\/[/*]/.test(token)) continue;
    const startsLine = text.slice(end, match.index).includes('\n');
    const isOver = endsAt.test(token) || (startsLine && !/^(?:[|&=]|=>)$/.test(token));
    if (depth === 0 && (/^[)\]}>;]$/.test(token) || (isComplete && isOver))) break;
    if ('([{<'.includes(token)) depth++;
    else if (')]}>'.includes(token)) depth--;
    isComplete = /[\w$'"*)\]}]$|^>$/.test(token);
    end = TOKEN.lastIndex;
  }
  return end;
}

/** The part of Flow's that `node` has or is: a declaration, an annotation or a list of type parameters. */
function spansOf(node: ts.Node): Span[] {
  const { text } = node.getSourceFile();
  const start = node.getStart();
  if (ts.isStatement(node) && TYPE_DECLARATION.test(text.slice(start, start + 40)))
    return [[start, endOfType(text, start, /^;$/)]];
  const { type, typeParameters, typeArguments } = node as Partial<
    ts.FunctionDeclaration & ts.NodeWithTypeArguments
  >;
  const lists = [typeParameters, typeArguments].flatMap((list): Span[] =>
    list ? [[list.pos - 1, text.indexOf('>', endOfType(text, list.pos, /^>$/)) + 1]] : [],
  );
  if (!type || text[type.pos - 1] !== ':') return lists;
  const endsAt = ts.isArrowFunction(node) ? /^(?:[,={%]|=>)$/ : /^[,={%]$/;
  return [...lists, [type.pos - 1, endOfType(text, type.pos, endsAt)]];
}

/** The annotation in which, or right after which, the parser first failed. */
function annotationAt(source: ts.SourceFile, fault: number): Span | undefined {
  const { text } = source;
  const search = (node: ts.Node): Span | undefined =>
    node.pos > fault
      ? undefined
      : (spansOf(node).find(([start, end]) => start <= fault && /^[\s)]*$/.test(text.slice(end, fault))) ??
        ts.forEachChild(node, search));
  const inTree = ts.forEachChild(source, search);
  if (inTree) return inTree;
  // A cast: `(value: Type)`.
  if (text[fault] === ':') {
    const end = endOfType(text, fault + 1, /^,$/);
    if (/^\s*\)/.test(text.slice(end, end + 200))) return [fault, end];
  }
  const lineStart = text.lastIndexOf('\n', fault) + 1;
  const line = /.*/.exec(text.slice(lineStart))?.[0] ?? '';
  if (/^(?:export )?opaque type /.test(line)) return [lineStart, endOfType(text, lineStart, /^;$/)];
  const [mark] = line.matchAll(SMALL_MARK);
  return mark && [lineStart + mark.index, lineStart + mark.index + mark[0].length];
}

/** `<T>` in `make<T>(value)`, which in JavaScript parses as two comparisons, with or without a fault. */
function typeArgumentsIn(node: ts.Node, fault: number): Span | undefined {
  if (node.pos > fault) return undefined;
  const { text } = node.getSourceFile();
  if (node.kind !== ts.SyntaxKind.LessThanToken || text[node.pos] !== '<')
    return ts.forEachChild(node, (child) => typeArgumentsIn(child, fault));
  const end = endOfType(text, node.end, /^>$/);
  const closer = /^\s*>(?=\()/.exec(text.slice(end, end + 200));
  const isComparison = /&&|\s\|\|\s|\w\(/.test(text.slice(node.end, end));
  return closer && !isComparison ? [node.pos, end + closer[0].length] : undefined;
}

/** The text of `source` without the first annotation that the parser misread or failed on, and that annotation. */
export function withoutAnnotation(
  source: ts.SourceFile,
  fault: number | undefined,
): { text: string; annotation: string } | undefined {
  const [start, end] = typeArgumentsIn(source, fault ?? Infinity) ??
    (fault === undefined ? undefined : annotationAt(source, fault)) ?? [0, 0];
  const annotation = source.text.slice(start, end);
  // A wrong guess must not hide a write.
  if (annotation === '' || /\.writev\(|ZX_|zircon-stream|appendMode/.test(annotation)) return undefined;
  const blank = annotation.replace(/[^\r\n]/g, ' ');
  // Empty statements stand at both ends of a declaration, so that no edit takes its lines for blank ones.
  const filler = TYPE_DECLARATION.test(annotation) ? `;${blank.slice(1, -1)};` : blank;
  return { text: source.text.slice(0, start) + filler + source.text.slice(end), annotation };
}
