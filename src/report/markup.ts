// The only way in which text gets into the page: it is escaped unless it is already `Markup`.
import { printable } from '../common/wording.js';

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Safe in the text and quoted attributes of HTML and XML. Tabs and newlines stay as they are. */
export function escapeText(text: string): string {
  return text
    .replace(/[^\t\n]+/g, printable)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(sourceOf).join('') : escapeText(String(content));
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + sourceOf(contents[i])).join(''));
}

/** A sentence, with any `phibp …` in backticks set as code. */
export function prose(text: string): Markup {
  const parts = text.split(/`(phibp [^`]*)`/);
  return markup`${parts.map((part, i) => (i % 2 === 0 ? part : markup`<code>${part}</code>`))}`;
}
