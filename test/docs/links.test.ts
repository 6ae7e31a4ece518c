import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES, pageText, ROOT } from '../support/markdown.js';

/** The anchors that GitHub gives to a page's headings. */
const anchors = (page: string) =>
  Array.from(pageText(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(page: string, link: string) {
  const [file, anchor] = link.split('#');
  const target = file ? join(dirname(page), file) : page;
  return existsSync(join(ROOT, target)) && (!anchor || anchors(target).includes(anchor));
}

it.each(PAGES)('the links of %s lead to files and headings', (page) => {
  const prose = pageText(page).replaceAll(/```[^]*?```|`[^`\n]*`/g, '');
  const links = Array.from(prose.matchAll(/\]\((?!\w+:)([^)\s]+)/g), ([, link]) => link);
  expect(links.filter((link) => !leadsSomewhere(page, link))).toEqual([]);
});
