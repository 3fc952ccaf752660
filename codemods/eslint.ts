// `zircon-stream/eslint`. Its types are spelt out here, so that users need not have ESLint's.
import { MANIFEST } from './workspace/manifest.js';
import { noAppendOption } from './eslint/rule.js';

export interface PluginRule {
  readonly meta?: object;
  create(context: object): { Program?(node: unknown): void };
}

export interface FlatConfig {
  readonly name: string;
  readonly plugins: { readonly 'zircon-stream': Omit<Plugin, 'configs'> };
  readonly rules: { readonly 'zircon-stream/no-append-option': 'error' };
}

export interface Plugin {
  readonly meta: { readonly name: string; readonly version: string; readonly namespace: string };
  readonly rules: { readonly 'no-append-option': PluginRule };
  readonly configs: { readonly recommended: FlatConfig };
}

const base: Omit<Plugin, 'configs'> = {
  meta: { name: 'zircon-stream', version: MANIFEST.version, namespace: 'zircon-stream' },
  rules: { 'no-append-option': noAppendOption },
};

// It names no files and no parser, so it applies to whatever the rest of the user's config lints.
const recommended: FlatConfig = {
  name: 'zircon-stream/recommended',
  plugins: { 'zircon-stream': base },
  rules: { 'zircon-stream/no-append-option': 'error' },
};

// ESLint refuses two objects under one plugin's name, so every way of loading it must give this very one.
const plugin: Plugin = Object.assign(base, { configs: { recommended } });
Object.defineProperty(plugin, 'default', { value: plugin });

export default plugin;
export { plugin as 'module.exports' };
