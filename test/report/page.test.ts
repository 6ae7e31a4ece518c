// Reports of awkward studies, as a browser shows them.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { beforeAll, describe, expect, it, type TestContext } from 'vitest';
import { pageOpener } from '../support/browser.js';
import { scratchFolder } from '../support/cli.js';
import { layoutProblems } from './layout.js';
import { BRIEFLY, cellsOf, numbered, recordsOf, succeed, textOf, writeStudy } from './support.js';

const folder = scratchFolder();
const openPage = pageOpener();
const reportOf = (name: string) => join(folder, name, 'report.html');
const open = (context: TestContext, name: string, width?: number) =>
  openPage(context, pathToFileURL(reportOf(name)).href, width);

const MARK = 'window.ran=1';
const MARKUP = [
  `<script>${MARK}</script>`,
  `</title></text></svg><img src=x onerror=${MARK}>`,
  `" onmouseover="${MARK}`,
  "]]>&amp;<!--'",
];
const FORMULAS = ['=1+1', '@SUM(A1)', '+A1', '-A1'];
const ODD_CLASSES = ['<b>W&W</b>', `=${'W'.repeat(70)}`];
const ODD_COLUMN = '<i>site</i>';

/** Sequences that differ only in the middle. */
const sequence = (row: number) =>
  'TACGGAGGGT'.repeat(12) +
  row.toString(4).replace(/\d/g, (d) => 'ACGT'[+d]) +
  'GGCTTAAC'.repeat(15);

async function analyze(name: string, design: Parameters<typeof writeStudy>[2], flags: string[]) {
  const table = await writeStudy(folder, name, design);
  succeed('analyze', ...table, '--out', join(folder, name), ...BRIEFLY, ...flags);
}

beforeAll(async () => {
  await analyze('single', { samples: ['only'] }, ['--chains', '1']);
  await analyze(
    'chains',
    {
      samples: numbered(8),
      species: 25,
      metadata: { site: (i) => `土壌サンプル ${'WM'.repeat(20)} ${i % 4}` },
    },
    ['--group-by', 'site', '--chains', '1024', '--superchains', '16', '--warmup', '2'],
  );
  await analyze(
    'odd',
    {
      samples: [...MARKUP, ...FORMULAS],
      metadata: { [ODD_COLUMN]: (i) => ODD_CLASSES[i % 2] },
      feature: (row) => `=${sequence(row)}`,
      taxonomy: (row) => `=Bacteria; ${MARKUP[row % MARKUP.length].replaceAll(';', '')}`,
    },
    ['--by', ODD_COLUMN, '--chains', '2', '--figures', join(folder, 'odd')],
  );
  const table = await writeStudy(folder, 'large', {
    samples: numbered(
      500,
      (i) => `10333.Puerto.Almendras.house-${i}.bathroom.floor.swab.R1.lane-7`,
    ),
    species: 120,
    metadata: {
      village: (i) => (i % 50 === 0 ? '' : `a village with a long name, number ${i % 10}`),
    },
  });
  succeed('fit', ...table, '--out', join(folder, 'large'), ...BRIEFLY, '--chains', '2');
  const flags = ['--by', 'village', '--keep-failed', '--draws', '4', '--backend', 'cpu'];
  succeed('report', join(folder, 'large'), ...flags);
});

async function download(page: Page, id: string, format: string) {
  const button = page.locator(`[id="${id}"] button[data-format=${format}]`);
  // Chromium silently drops a page's downloads beyond ten a second.
  await page.waitForTimeout(120);
  const [file] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await file.path(), 'utf8');
}

const idsOf = (page: Page, selector: string) =>
  page.$$eval(selector, (elements) => elements.map(({ id }) => id));

describe.for([
  { name: 'single', figures: 6, megabytes: 0.3 },
  { name: 'chains', figures: 9, megabytes: 0.3 },
  { name: 'odd', figures: 13, megabytes: 0.5 },
  { name: 'large', figures: 11, megabytes: 3.5 },
])('the report of the $name study', ({ name, figures, megabytes }) => {
  it('is small, and no label is clipped or meets another', async (context) => {
    expect(statSync(reportOf(name)).size).toBeLessThan(megabytes * 1e6);
    const page = await open(context, name);
    expect(await page.locator('figure svg').count()).toBe(figures);
    expect(await page.locator('main').innerText()).not.toMatch(/NaN|undefined|\[object/);
    expect(await page.evaluate(layoutProblems)).toEqual([]);
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate(layoutProblems)).toEqual([]);
  });

  it('fits the width and height of a printed page', async (context) => {
    // A4 within the margins, in pixels.
    const [width, height] = [680, 1000];
    const page = await open(context, name, width);
    await page.emulateMedia({ media: 'print' });
    expect(await page.evaluate(layoutProblems)).toEqual([]);
    expect(await page.locator('button:visible').count()).toBe(0);
    const heights = await page.$$eval('figure', (all) => all.map((one) => one.offsetHeight));
    expect(Math.max(...heights)).toBeLessThan(height);
  });
});

it('the check of labels finds one that is moved onto another, or out of the figure', async (context) => {
  const page = await open(context, 'single');
  await page.$$eval('#figure-depth text', (texts) => {
    texts.at(-1)?.setAttribute('transform', 'translate(-20,50)');
    texts[0].setAttribute('transform', texts[1].getAttribute('transform') ?? '');
  });
  expect((await page.evaluate(layoutProblems)).join()).toMatch(/meets.*is clipped/);
});

it('opens with the warnings, and says what its figures describe', async (context) => {
  const page = await open(context, 'chains');
  const opening = await page.locator('#findings > :nth-child(2)').innerText();
  expect(opening).toMatch(/^Warnings[^]*not converged/);
  expect(opening).toContain('not draws from one community');
  expect(await page.locator('#figure-alpha-diversity .level').innerText()).toBe('Pooled community');
  expect(await page.locator('#figure-depth .level').innerText()).toBe('Per sample');
  expect(await page.locator('#figure-traces').innerText()).toContain('95% of all 1,024 chains');
});

it('shows markup in names as text', async (context) => {
  const page = await open(context, 'odd');
  expect(await page.evaluate('window.ran')).toBeUndefined();
  expect(await page.locator('script').count()).toBe(1);
  expect(await page.locator('img, b, i, [onmouseover], [onerror]').count()).toBe(0);
  const names = await page.locator('#figure-depth title').allTextContents();
  expect(names).toEqual(expect.arrayContaining([...MARKUP, ...FORMULAS]));
  expect(await page.locator('#figure-class-means h3').innerText()).toContain(ODD_COLUMN);
});

it('downloads every figure as an SVG that holds its data', async (context) => {
  const page = await open(context, 'odd');
  for (const id of await idsOf(page, 'figure:has(svg)')) {
    const [svg, data] = [await download(page, id, 'svg'), await download(page, id, 'tsv')];
    const name = id.replace('figure-', '');
    expect(data).toBe(textOf(folder, 'odd', `${name}.tsv`));
    expect(cellsOf(data).length).toBeGreaterThan(1);
    for (const file of [svg, textOf(folder, 'odd', `${name}.svg`)]) {
      const parsed = await page.evaluate((text) => {
        const xml = new DOMParser().parseFromString(text, 'image/svg+xml');
        const strays = xml.querySelectorAll('parsererror, script, img').length;
        const { namespaceURI } = xml.documentElement;
        return { namespaceURI, strays, data: xml.querySelector('metadata')?.textContent };
      }, file);
      expect(parsed).toEqual({ namespaceURI: 'http://www.w3.org/2000/svg', strays: 0, data });
    }
  }
});

it('never gives a spreadsheet a formula', async (context) => {
  const page = await open(context, 'odd');
  const files = readdirSync(join(folder, 'odd')).filter((name) => name.endsWith('.tsv'));
  const tables = files.map((name) => textOf(folder, 'odd', name));
  for (const id of await idsOf(page, 'figure:has(table)'))
    tables.push(await download(page, id, 'tsv'));
  const cells = new Set(tables.flatMap(cellsOf).flat());
  expect([...cells].filter((cell) => /^[=+\-@]/.test(cell) && Number.isNaN(Number(cell)))).toEqual(
    [],
  );
  for (const name of [...FORMULAS, ODD_CLASSES[1]]) expect(cells).toContain(`'${name}`);
});

it('gives the forecast its caveats wherever it goes', async (context) => {
  const page = await open(context, 'odd');
  const caveat = 'its forecasts are rough';
  expect(await page.locator('.findings li:has(a[href="#forecast"])').innerText()).toContain(caveat);
  expect((await page.locator('main').textContent()).split(caveat)).toHaveLength(2);
  expect(await download(page, 'figure-accumulation', 'svg')).toMatch(/Caution: .*rough/);
  const rows = recordsOf(await download(page, 'table-forecast', 'tsv'));
  expect(rows.filter((row) => !row.caveat.includes(caveat))).toEqual([]);
});

it('tells long sequences apart', async (context) => {
  const page = await open(context, 'odd');
  const cells = await page.$$eval('#table-zeros td:first-child abbr', (all) =>
    all.map((cell) => [cell.textContent, cell.getAttribute('title')]),
  );
  const [short, full] = [0, 1].map((i) => new Set(cells.map((cell) => cell[i])).size);
  expect(full).toBeGreaterThan(2);
  expect(short).toBe(full);
});

it('draws the distances of 500 samples as a picture, and keeps them all in its data', async (context) => {
  const page = await open(context, 'large');
  const side = await page.$eval('#figure-distances image', async (image: SVGImageElement) => {
    const picture = Object.assign(new Image(), { src: image.href.baseVal });
    await picture.decode();
    return picture.naturalWidth;
  });
  expect(side).toBe(1000);
  const rows = cellsOf(await download(page, 'figure-distances', 'tsv'));
  expect([rows.length, rows[500].length]).toEqual([501, 501]);
});
