// Templates reach an object's members by name, once a framework has been handed the object.
import { isComponentFile } from '../names.js';
import { patternOf } from '../search/texts.js';
import { componentOf } from '../syntax/parse.js';
import { ts } from '../syntax/ts.js';
import type { Flow, Member } from './flow.js';

/** Where a template may use `member`: as `file.append` in any component, or as `append` in its own class's template. */
export function templateUsing(flow: Flow, { owner, name }: Member): ts.Node | undefined {
  const { texts } = flow.codebase;
  const word = patternOf(name);
  const decorator = ts.isClassLike(owner.node)
    ? ts.getDecorators(owner.node)?.find((each) => /\btemplate(?:Url)?\b/.test(each.getText()))
    : undefined;
  if (decorator) {
    const pages = texts.filesWith(name).filter((file) => /\.html?$/i.test(file));
    const inExpression = new RegExp(String.raw`(?:="[^"]*|\{\{[^}]*)${word}`);
    if ([decorator.getText(), ...pages.map((file) => texts.of(file))].some((text) => inExpression.test(text)))
      return decorator;
  }
  const asMember = new RegExp(String.raw`[\w\])]\??\.${word}`);
  const files = texts
    .filesWith(name)
    .filter((file) => isComponentFile(file) && asMember.test(texts.of(file)));
  return flow.parse(files).find((source) => asMember.test(componentOf(source)?.markup ?? ''));
}
