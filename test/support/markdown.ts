import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/** The README and the manual, as paths from the project's root. */
export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`),
].filter((page) => existsSync(join(ROOT, page)));

export function pageText(page: string) {
  return readFileSync(join(ROOT, page), 'utf8');
}

/** A page's fenced code, in order. */
export function fences(page: string) {
  const matches = pageText(page).matchAll(/^( *)```(\w*)\n([^]*?)^\1```$/gm);
  return Array.from(matches, ([, indent, language, code]) => ({
    language: language.toLowerCase(),
    code: code.replaceAll(new RegExp(`^${indent}`, 'gm'), ''),
  }));
}
