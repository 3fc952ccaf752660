import { closure, groupBy, memoized, once, only, remember } from '../../../model/collections.js';
import { wordPattern } from '../../native/search/words.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { holding, type Span, startingIn } from '../../native/syntax/spans.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { type Declaration, declarationAt, isConstant, isMarked } from '../syntax/declarations.js';
import { conditionsOf, type Macro, macroOf } from '../syntax/preprocessor.js';
import { type Source, sourceOf } from '../syntax/source.js';
import { localAt, type Variable } from '../syntax/variables.js';
import { type Sources, sourcesAround } from './sources.js';

interface FoundDeclaration extends Declaration {
  readonly source: Source;
}

export const macrosIn = memoized(({ code, directives }: Source) =>
  directives.flatMap((each) => macroOf(code, each) ?? []),
);

const macrosByName = memoized((source: Source) => groupBy(macrosIn(source), ({ name }) => name));

/** A file together with the project's headers that it includes: what its names mean, and who else can use them. */
export class Unit {
  private readonly declarations = new Map<string, FoundDeclaration[]>();
  private readonly constants = new Map<string, Variable | undefined>();
  private readonly closed = new Map<Variable, boolean>();
  private readonly hiddenMentions = new Map<string, Span[]>();

  private readonly macros = new Map<string, Macro[]>();
  readonly sources: Sources;

  constructor(readonly source: Source) {
    this.sources = sourcesAround(source);
  }

  private readonly visiblePaths = once(() => this.sources.includes.seenFrom([this.source.path]));

  /** This file and those of its headers whose text matches `pattern`. The others are never parsed. */
  visible(pattern: RegExp): Source[] {
    return this.sources.matching(this.visiblePaths(), pattern);
  }

  /** As `visible`, for a question about one name. This file is not searched for it, since it has its own index. */
  withHeaders(pattern: RegExp): Source[] {
    return [this.source, ...this.sources.matching(this.visiblePaths().slice(1), pattern)];
  }

  macrosNamed(name: string): readonly Macro[] {
    return remember(this.macros, name, () =>
      this.withHeaders(new RegExp(String.raw`define\s+${wordPattern(name).source}`)).flatMap(
        (source) => macrosByName(source).get(name) ?? [],
      ),
    );
  }

  /** The macros whose bodies name `word` by themselves, not as a parameter or a member. */
  private macrosUsing(word: string): string[] {
    const inDefinition = new RegExp(String.raw`define\s(?:.*\\\r?\n)*.*${wordPattern(word).source}`);
    return this.withHeaders(inDefinition)
      .flatMap(macrosIn)
      .filter(({ parameters, body }) => body.includes(word) && !parameters?.includes(word))
      .filter(({ body }) => wordsIn(body.replace(/(?:\.|->)\s*\w+|\w+(?:\s*::\s*\w+)+/g, ' ')).includes(word))
      .map(({ name }) => name);
  }

  /** The declarations of `name` outside functions, in this file and its headers. */
  declarationsOf(name: string): readonly FoundDeclaration[] {
    return remember(this.declarations, name, () =>
      this.withHeaders(wordPattern(name))
        .filter((source) => source === this.source || wordPattern(name).test(source.code))
        .flatMap((source) =>
          source.nodesNamed(name).flatMap((node) => {
            const declaration = declarationAt(node);
            const isOuter = !localAt(node) && !node.enclosing('parameter_list');
            return declaration && isOuter ? { ...declaration, source } : [];
          }),
        ),
    );
  }

  /** The local, parameter or constant that `node` names. */
  variableAt(node: SyntaxNode): Variable | undefined {
    if (!node.is('identifier') && !(node.is('field_identifier') && declarationAt(node))) return undefined;
    return localAt(node) ?? remember(this.constants, node.text, () => this.constantNamed(node.text));
  }

  /** Whether `mentions` are all the uses of `variable`, and each is what it seems. */
  isClosed(variable: Variable): boolean {
    return remember(this.closed, variable, () => {
      const { source, scope, declarations, mentions } = variable;
      if (source !== this.source || (!scope.parent && !this.isPrivate(declarations))) return false;
      if (scope.parent && startingIn(source.directives, scope).some(({ keyword }) => keyword === 'include'))
        return false;
      return (
        !this.hasHiddenMention(variable.name, scope) &&
        [...declarations.map(({ name }) => name), ...mentions].every((node) => source.isSound(node)) &&
        mentions.every((mention) => this.isDeclaredFor(mention, declarations))
      );
    });
  }

  /** Whether no other file can name what `declarations` declare outside any function. */
  isPrivate(declarations: readonly Declaration[]): boolean {
    const isInternal = (declaration: Declaration): boolean => {
      const { owner } = declaration;
      if (owner.is('field_declaration')) return declaration.isPlain && isConstant(declaration);
      if (owner.enclosing('field_declaration_list') || isMarked(owner, 'extern')) return false;
      if (owner.ancestors().some((outer) => outer.is('namespace_definition') && !outer.child('name')))
        return true;
      return (
        isMarked(owner, 'static') || (declaration.isPlain && isConstant(declaration) && !this.source.isC)
      );
    };
    return declarations.some(isInternal) && !this.sources.isIncluded(this.source);
  }

  /** Whether `scope` uses `name` where the tree does not show it: through a macro, or in text left out. */
  hasHiddenMention(name: string, scope: SyntaxNode): boolean {
    const hidden = remember(this.hiddenMentions, name, () => {
      const usersOf = (word: string): string[] => this.macrosUsing(word);
      const macroUses = this.source.allTokens().named(...closure(usersOf(name), usersOf));
      const expansions = macroUses.filter(({ start }) => !holding(this.source.directives, start));
      return [...expansions, ...this.source.unparsedWords(name)].sort((a, b) => a.start - b.start);
    });
    return this.macrosNamed(name).length > 0 || startingIn(hidden, scope).length > 0;
  }

  private constantNamed(name: string): Variable | undefined {
    const declaration = only(this.declarationsOf(name));
    if (!declaration?.value || !isConstant(declaration)) return undefined;
    const { source, owner } = declaration;
    // A constructor may give a field another value than its default.
    if (owner.is('field_declaration') && !isMarked(owner, 'static')) return undefined;
    const mentions = source.nodesNamed(name).filter((node) => node !== declaration.name && !localAt(node));
    return { name, source, scope: source.tree().root, declarations: [declaration], mentions };
  }

  /** Whether one of `declarations` is compiled whenever `mention` is. */
  private isDeclaredFor(mention: SyntaxNode, declarations: readonly Declaration[]): boolean {
    const holds = new Set(this.source.branchesAt(mention.start).flatMap(conditionsOf));
    const unmet = declarations.map(({ name }) =>
      this.source
        .branchesAt(name.start)
        .filter((branch) => !conditionsOf(branch).every((test) => holds.has(test))),
    );
    if (unmet.some((branches) => branches.length === 0)) return true;
    const alternatives = unmet.map(only);
    const conditional = alternatives[0]?.conditional;
    return (
      conditional?.hasElse === true && conditional.branches.every((branch) => alternatives.includes(branch))
    );
  }
}

export const unitOf = memoized((source: Source) => new Unit(source));

export const unitAt = (node: SyntaxNode): Unit => unitOf(sourceOf(node));
