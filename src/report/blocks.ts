// The markup of the blocks of a section.
import { gzipSync, strToU8 } from 'fflate';
import { dataText, figureSvg } from './figure.js';
import { markup, prose, type Markup } from './markup.js';
import { fixed } from './numbers.js';
import { base64 } from './plots/png.js';
import type { Block, Cell, Figure, Table } from './section.js';

const USUAL_ROWS = 20;

/** The figures and tables so far. */
export interface Numbering {
  figure: number;
  table: number;
}

/** The data travel compressed, and download.js unpacks them. With no time stamp, one run gives one report. */
function packed(text: string): string {
  return base64(gzipSync(strToU8(text), { mtime: 0 }));
}

function heading({ kind, title, level }: Figure | Table, number: number): Markup {
  const name = `${kind === 'figure' ? 'Figure' : 'Table'} ${number}`;
  const button = (format: string, text: string) =>
    markup`<button type="button" data-format="${format}" aria-label="Download ${name} as ${format.toUpperCase()}">${text}</button>`;
  return markup`<header>
<h3><span class="number">${name}</span> ${title} ${level && markup`<span class="level">${level}</span>`}</h3>
<span class="downloads">${kind === 'figure' && button('svg', 'SVG')}${button('tsv', 'Data')}</span>
</header>`;
}

function figureMarkup(figure: Figure, number: number): Markup {
  const { caveats = [], pageCaveats = caveats } = figure;
  const whole =
    pageCaveats.length < caveats.length &&
    markup` data-figure="${packed(figureSvg(figure).source)}"`;
  return markup`<figure id="figure-${figure.id}" data-name="${figure.id}" data-table="${packed(dataText(figure.data))}"${whole}>
${heading(figure, number)}
<div class="scroll">${figureSvg({ ...figure, caveats: pageCaveats })}</div>
<figcaption>${prose(figure.caption)}</figcaption>
</figure>`;
}

function cellMarkup(cell: Cell): Markup {
  const { short, full = short, share } = typeof cell === 'string' ? { short: cell } : cell;
  const bar =
    share !== undefined &&
    markup`<span class="bar"><span style="width:${Math.round(100 * share)}%"></span></span>`;
  return full === short
    ? markup`${short}${bar}`
    : markup`<abbr title="${full}">${short}</abbr>${bar}`;
}

function tableMarkup(table: Table, number: number): Markup {
  const { limit = USUAL_ROWS } = table;
  const align = (column: number) => column >= table.textColumns && markup` class="numeric"`;
  const header = table.header.map((text, i) => markup`<th scope="col"${align(i)}>${text}</th>`);
  const rows = table.rows.slice(0, limit).map((row) => {
    return markup`<tr>${row.map((cell, i) => markup`<td${align(i)}>${cellMarkup(cell)}</td>`)}</tr>\n`;
  });
  const rest =
    table.rows.length > limit &&
    markup`<figcaption>The first ${limit} of ${fixed(table.rows.length)} rows. The data have them all.</figcaption>`;
  return markup`<figure id="table-${table.id}" data-name="${table.id}" data-table="${packed(dataText(table.data))}">
${heading(table, number)}
<div class="scroll"><table><thead><tr>${header}</tr></thead><tbody>${rows}</tbody></table></div>
${rest}
</figure>`;
}

/** A browser would otherwise break a line between the dashes of an option and its name. */
function commandMarkup(text: string): Markup {
  const parts = text.split(/(--[a-z-]+)/);
  const whole = parts.map((part, i) => (i % 2 === 0 ? part : markup`<span>${part}</span>`));
  return markup`<pre><code>${whole}</code></pre>`;
}

export function blockMarkup(block: Block, numbering: Numbering): Markup {
  switch (block.kind) {
    case 'figure':
      return figureMarkup(block, ++numbering.figure);
    case 'table':
      return tableMarkup(block, ++numbering.table);
    case 'facts':
      return markup`<dl class="facts">${block.facts.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
    case 'command':
      return commandMarkup(block.text);
    default:
      return markup`<p class="${block.kind}">${prose(block.text)}</p>`;
  }
}
