import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { format, resolveConfig } from 'prettier';
import { writeAtomically } from '../../../src/node/atomic.js';

/** Studies run from .cache/bench/NAME, and their shared code may be a chunk in the same folder. */
export const ROOT = join(import.meta.dirname, '../../..');
export const FIGURES = join(ROOT, 'docs', 'figures');
const PAGE = join(ROOT, 'docs', 'methods', 'validation.md');

export function markdownTable(header: string[], rows: (string | number)[][]): string {
  return [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

export async function writeFormatted(path: string, text: string): Promise<void> {
  await writeAtomically(
    path,
    await format(text, { ...(await resolveConfig(path)), filepath: path }),
  );
}

/** Replaces what stands between `<!-- NAME -->` and `<!-- /NAME -->` in docs/methods/validation.md. */
export async function rewriteSection(name: string, text: string): Promise<void> {
  const page = await readFile(PAGE, 'utf8');
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  if (!page.includes(open) || !page.includes(close)) throw new Error(`${PAGE} lacks ${open}.`);
  const before = page.slice(0, page.indexOf(open) + open.length);
  await writeFormatted(PAGE, `${before}\n\n${text}\n\n${page.slice(page.indexOf(close))}`);
}

export async function writeFigure(name: string, options: Plot.PlotOptions): Promise<void> {
  const { document } = parseHTML('<html></html>');
  const svg = Plot.plot({ ...options, document });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('style', 'background: white; color: #222; font-size: 11px');
  const rounded = svg.outerHTML.replace(/(\d\.\d\d)\d{4,}/g, '$1');
  await writeAtomically(join(FIGURES, name), `${rounded}\n`);
}
