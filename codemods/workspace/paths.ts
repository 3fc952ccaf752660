import { dirname, isAbsolute, relative, sep } from 'node:path';

/** The way from one absolute path to another, with `/`. It is '' from a path to itself. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, '/');
}

/** Whether a relative path leads out of the folder that it starts from. */
export function leadsOutside(path: string): boolean {
  return path === '..' || path.startsWith('../') || isAbsolute(path);
}

/** Whether the absolute `path` is `folder` or lies under it. */
export function contains(folder: string, path: string): boolean {
  return !leadsOutside(relativePath(folder, path));
}

/** An absolute path and each folder above it, nearest first. */
export function ancestors(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [path] : [path, ...ancestors(parent)];
}

/** A relative path and each folder above it, nearest first, ending with '' unless the path leads outside. */
export function relativeAncestors(path: string): string[] {
  const paths = [path];
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
    paths.push(path.slice(0, end));
  }
  return path === '' || leadsOutside(path) ? paths : [...paths, ''];
}
