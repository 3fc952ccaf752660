import type { ts } from 'ts-morph';

import { closure } from '../../model/collections.js';
import type { FileError } from '../../model/plan.js';
import type { Resolution } from './modules/resolver.js';
import { isSourceFile } from './names.js';
import type { Reach } from './reach.js';
import { survey } from './survey.js';
import { fileOf, parseFile } from './syntax/parse.js';

/** The files that have been parsed so far. To the analysis, all others are code out of view. */
export class Sources {
  readonly reach: Reach;
  readonly parsed = new Map<string, ts.SourceFile>();
  readonly broken = new Map<string, FileError>();

  constructor(reach: Reach) {
    this.reach = reach;
  }

  /** Whether `file` could still be parsed. */
  isPending(file: string): boolean {
    const isTried = this.parsed.has(file) || this.broken.has(file);
    return !isTried && isSourceFile(file) && !this.reach.resolver.isUsersRuntime(file);
  }

  parse(files: Iterable<string>): void {
    for (const file of files) {
      if (!this.isPending(file)) continue;
      const { source, error } = parseFile(this.reach.project, file);
      if (source) this.parsed.set(file, source);
      else this.broken.set(file, error);
    }
  }

  /** `files`, and every file that imports join to them, however indirectly. */
  connectedTo(files: Iterable<string>): Set<string> {
    return closure(files, (file) => [
      ...this.reach.imports.importsOf(file),
      ...this.importersOf(file).unparsed,
    ]);
  }

  resolve(specifier: string, at: ts.Node): Resolution {
    return this.reach.resolver.resolve(specifier, fileOf(at));
  }

  /** `isOpen`: code that will never be parsed may import `file`. */
  importersOf(file: string): { isOpen: boolean; unparsed: string[] } {
    const { imports, resolver, project } = this.reach;
    const importers = imports.importersOf(file);
    const unseen = [...importers.map((importer) => importer.file), ...imports.loadersOf(file)].filter(
      (importer) => !this.parsed.has(importer),
    );
    const isOpen =
      resolver.manifests.isPublished(file) ||
      survey(project).unreadable.length > 0 ||
      importers.some((importer) => !importer.isResolved && importer.file !== file) ||
      unseen.some((importer) => !this.isPending(importer));
    return { isOpen, unparsed: unseen.filter((importer) => this.isPending(importer)) };
  }
}
