import { ts } from '../syntax/ts.js';

import { remember } from '../../../model/collections.js';
import { indentationAt } from '../../../model/lines.js';
import { visit } from '../syntax/nodes.js';

/** The habits of one file. */
export interface Style {
  readonly quote: string;
  readonly semicolon: ';' | '';
  readonly indent: string;
  /** What stands between braces and the names in them. */
  readonly braceGap: ' ' | '';
}

const styles = new WeakMap<ts.SourceFile, Style>();

export function styleOf(source: ts.SourceFile): Style {
  return remember(styles, source, () => {
    const { text } = source;
    let [quote, indent, braceGap]: (string | undefined)[] = [];
    let semicolonLead = 0;
    visit(source, (node) => {
      if (
        ts.isStringLiteral(node) &&
        !ts.isExpressionStatement(node.parent) &&
        !ts.isJsxAttribute(node.parent)
      )
        quote ??= text[node.end - 1];
      if (ts.isNamedImports(node) || ts.isObjectBindingPattern(node))
        braceGap ??= /\s/.test(text.charAt(node.end - 2)) ? ' ' : '';
      if (
        ts.isExpressionStatement(node) ||
        ts.isVariableStatement(node) ||
        ts.isImportDeclaration(node) ||
        ts.isReturnStatement(node)
      ) {
        semicolonLead += /\S;/.test(text.slice(node.end - 2, node.end)) ? 1 : -1;
      }
      const [first] =
        (!indent && (ts.isBlock(node) ? node.statements : ts.isClassLike(node) ? node.members : [])) || [];
      if (first)
        indent = indentationAt(text, first.getStart()).slice(indentationAt(text, node.end - 1).length);
    });
    return {
      quote: quote ?? "'",
      semicolon: semicolonLead < 0 ? '' : ';',
      indent: indent || '  ',
      braceGap: braceGap === '' ? '' : ' ',
    };
  });
}
