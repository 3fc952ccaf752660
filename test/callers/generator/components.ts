import type { Language } from './imports.js';

const lang = (language: Language) => (language === 'ts' ? ' lang="ts"' : '');

/** A component around `script`. Its markup evaluates `action`, if there is one. ../setting.ts reads these forms. */
export const COMPONENTS = {
  vue: (script, language, action) =>
    `<template>\n  ${action ? `<button @click="${action}">Go</button>` : '<p>Café</p>'}\n</template>\n\n<script setup${lang(language)}>\n${script}</script>\n`,
  svelte: (script, language, action) =>
    `<script${lang(language)}>\n${script}</script>\n\n${action ? `<button on:click={() => ${action}}>Go</button>` : '<p>Café</p>'}\n`,
  astro: (script, _, action) =>
    `---\n${script}---\n\n${action ? `<output>{${action}}</output>` : '<p>Café</p>'}\n`,
} satisfies Record<string, (script: string, language: Language, action?: string) => string>;
