// Not seen is not absent: the places that may take an export by a route that the resolver does not know.
import { createRequire } from 'node:module';
import { knownPartOf, specifierOf } from '../syntax/loads.js';
import { unwrap } from '../syntax/nodes.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';
import { accessesNamed, isSpelt } from './by-name.js';
import { type Flow } from './flow.js';
import { isNode, type Place, type Read } from './wiring.js';

/** The expression that names the module which `holder` is, if it is plainly one. */
function specifierBehind(holder: Place, at: ts.Node): ts.Expression | undefined {
  if (ts.isImportSpecifier(at) || ts.isExportSpecifier(at))
    return specifierOf(ts.findAncestor(at, ts.isStatement) ?? at);
  const node = isNode(holder) && ts.isExpression(holder) ? unwrap(holder) : undefined;
  const binding = node && bindingOf(node);
  const given = fixedInitializer(binding) ?? node;
  const load = given && (ts.isAwaitExpression(given) ? given.expression : given);
  return (
    (load && specifierOf(load)) ??
    (binding && specifierOf(ts.findAncestor(binding.declaration, ts.isStatement) ?? at))
  );
}

function isExportOfBuiltIn(specifier: string, name: string): boolean {
  try {
    return name in (createRequire(import.meta.url)(specifier) as object);
  } catch {
    return false;
  }
}

/**
 * The places that may take the export `name` though they do not seem to: a bundler can give a package's or a
 * built-in's name to a file of the project, and can import for code that declares nothing.
 */
export function doubtfulImportsOf(flow: Flow, name: string): (Read | ts.Node)[] {
  if (!isSpelt(name) || name === 'default') return [];
  const { reads, globals } = accessesNamed(flow, { name, use: 'read' });
  const isDoubtful = ({ holder, at }: Read): boolean => {
    const specifier = specifierBehind(holder, at);
    if (!specifier) return false;
    const { text } = knownPartOf(specifier);
    const { other } = flow.codebase.resolve(text, specifier);
    return other === 'package' || (other === 'platform' && !isExportOfBuiltIn(text, name));
  };
  return [...reads.filter(isDoubtful), ...(name in globalThis ? [] : globals)];
}
