import { addTo, remember } from '../../../model/collections.js';
import { sortEdits } from '../../../model/edits.js';
import type { Edit } from '../../../model/plan.js';
import type { SyntaxNode } from '../syntax/node.js';
import { fileOf, type SourceFile } from '../syntax/source-file.js';
import type { Span } from '../syntax/spans.js';
import { deletionsOfItems, deletionsOfStatements } from './deletions.js';

interface FileDraft {
  readonly edits: Edit[];
  readonly statements: Span[];
  /** The items to remove, by the list that they are in. */
  readonly items: Map<SyntaxNode, SyntaxNode[]>;
}

/** The edits of one change, in any number of files. An edit inside text that another removes is forgotten. */
export class Draft {
  /** The nodes whose text is gone, in the order that they went. */
  readonly dropped = new Set<SyntaxNode>();
  /** The nodes whose text was copied elsewhere, so that what they name is still used. */
  readonly quoted = new Set<SyntaxNode>();
  /** Sets of files whose edits are only right together. */
  readonly links: string[][] = [];
  private readonly files = new Map<SourceFile, FileDraft>();

  constructor(private readonly isEditable: (file: string) => boolean) {}

  /** Whether the files of `nodes` may all be edited. If so, their edits are from now on kept together. */
  claim(nodes: readonly SyntaxNode[]): boolean {
    const paths = [...new Set(nodes.map((node) => fileOf(node).path))].sort();
    if (!paths.every(this.isEditable)) return false;
    if (paths.length > 1) this.links.push(paths);
    return true;
  }

  edit(file: SourceFile, { start, end }: Span, text: string): void {
    this.of(file).edits.push({ start, end, text });
  }

  insert(file: SourceFile, offset: number, text: string): void {
    this.edit(file, { start: offset, end: offset }, text);
  }

  replace(node: SyntaxNode, text: string): void {
    this.edit(fileOf(node), node, text);
    this.dropped.add(node);
  }

  /** Reduces `node` to `part`, which is somewhere inside it. */
  keepOnly(node: SyntaxNode, part: SyntaxNode): void {
    const file = fileOf(node);
    this.edit(file, { start: node.start, end: part.start }, '');
    this.edit(file, { start: part.end, end: node.end }, '');
    for (let kept = part; kept !== node && kept.parent; kept = kept.parent) {
      for (const sibling of kept.parent.parts) if (sibling !== kept) this.dropped.add(sibling);
    }
  }

  /** Removes a statement or a declaration, with its lines and the comments that are about nothing else. */
  remove(node: SyntaxNode): void {
    this.removeLines(fileOf(node), node);
    this.dropped.add(node);
  }

  /** As `remove`, for text that is not one node. */
  removeLines(file: SourceFile, span: Span): void {
    this.of(file).statements.push(span);
  }

  /** Removes an item of a list, with its comma. */
  removeItem(item: SyntaxNode): void {
    if (item.parent) addTo(this.of(fileOf(item)).items, item.parent, item);
    this.dropped.add(item);
  }

  /** The text of `node`, for use in another place. */
  quote(node: SyntaxNode): string {
    for (const each of node.descendants()) this.quoted.add(each);
    return fileOf(node).text.slice(node.start, node.end);
  }

  isDropped(node: SyntaxNode): boolean {
    return this.dropped.has(node) || (node.parent !== undefined && this.isDropped(node.parent));
  }

  edits(): Map<SourceFile, Edit[]> {
    const all = new Map<SourceFile, Edit[]>();
    for (const [file, { edits, statements, items }] of this.files) {
      const deletions = [
        ...deletionsOfStatements(file, statements),
        ...[...items].flatMap(([list, gone]) => deletionsOfItems(file, list, new Set(gone))),
      ];
      all.set(file, withoutOverlaps([...edits, ...deletions.map((span) => ({ ...span, text: '' }))]));
    }
    return all;
  }

  private of(file: SourceFile): FileDraft {
    return remember(this.files, file, () => ({ edits: [], statements: [], items: new Map() }));
  }
}

/** Sorts `edits`. Of two that nest the outer wins, of two that cover the same text the later, and repeats go. */
function withoutOverlaps(edits: readonly Edit[]): Edit[] {
  const keyOf = ({ start, end, text }: Edit): string => `${start} ${end} ${start === end ? text : ''}`;
  const distinct = [...new Map(edits.map((edit) => [keyOf(edit), edit])).values()];
  const isInsertion = ({ start, end }: Edit): number => Number(start === end);
  distinct.sort((a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end);
  const kept: Edit[] = [];
  let coveredTo = 0;
  for (const edit of distinct) {
    if (edit.start >= coveredTo) kept.push(edit);
    else if (edit.end > coveredTo) kept.push({ ...edit, start: coveredTo });
    coveredTo = Math.max(coveredTo, edit.end);
  }
  return sortEdits(kept.filter(({ start, end, text }) => start < end || text !== ''));
}
