import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import type { Locator, Page } from 'playwright-core';
import { beforeAll, describe, expect, it } from 'vitest';
import { pageOpener, servedApp, WEBGPU_FLAGS } from '../support/browser.js';
import { phibp, scratchFolder } from '../support/cli.js';
import { EXAMPLE, FORMATS } from '../table/files.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const SAMPLES = [MARKUP, '=1+1', 'S3', 'S4', 'S5', 'S6'];
const SITES = ['gut', 'gut', 'gut', 'skin', 'skin', 'skin'];

const app = servedApp();
const scratch = scratchFolder();
const [table, metadata] = [join(scratch, 'my study.tsv'), join(scratch, 'sites.csv')];

beforeAll(() => {
  expect(phibp('simulate', '--groups', '6', '--species', '60', '--out', table).status).toBe(0);
  const text = readFileSync(table, 'utf8');
  writeFileSync(table, text.replace(/^.*/, ['feature', ...SAMPLES].join('\t')));
  writeFileSync(
    metadata,
    ['sample,site', ...SAMPLES.map((id, i) => `${id},${SITES[i]}`)].join('\n'),
  );
});

const upload = (name: string, contents: string | Uint8Array) => ({
  name,
  mimeType: 'text/plain',
  buffer: Buffer.from(contents),
});

async function loadStudy(page: Page) {
  await page.setInputFiles('#table', table);
  await page.setInputFiles('#metadata', metadata);
  await page.getByText('Sample metadata: 1 column').waitFor();
  await page.getByText('More options').click();
  await page.getByLabel('Chains').fill('2');
}

async function run(page: Page, draws: number) {
  await page.getByLabel('Draws per chain').fill(String(draws));
  await page.getByRole('button', { name: 'Run analysis' }).click();
}

/** Waits for the end of the analysis, and returns its summary. */
async function verdict(page: Page) {
  await page.locator('#running').waitFor({ state: 'hidden' });
  expect(await page.textContent('#run-error')).toBe('');
  return page.innerText('#verdict');
}

async function download(page: Page, control: Locator) {
  const [started] = await Promise.all([page.waitForEvent('download'), control.click()]);
  const path = join(scratch, started.suggestedFilename());
  await started.saveAs(path);
  return path;
}

const overflow = (page: Page) =>
  page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

describe('with WebGPU', () => {
  const open = pageOpener(WEBGPU_FLAGS);

  it('fits an uploaded table, shows the report and saves a run that the command opens', async (context) => {
    const page = await open(context, app.url);
    await loadStudy(page);
    expect(await page.locator('.counts thead th').allTextContents()).toEqual([
      'Feature',
      ...SAMPLES,
    ]);
    await page.getByLabel('Compare classes of').selectOption('site');
    await page.getByLabel('Test several terms').fill('~ site');
    await page.getByLabel('Failed samples').selectOption('true');
    await page.getByLabel('Compute on').selectOption('gpu');
    await run(page, 20);
    expect(await verdict(page)).toMatch(/2 chains of 20 draws on .*swiftshader/i);

    const report = page.frameLocator('#report');
    await report.locator('svg').first().waitFor();
    expect(await report.locator('body').textContent()).toContain(MARKUP);
    expect(await report.locator('img[src=x]').count()).toBe(0);
    expect(await page.locator('img[src=x]').count()).toBe(0);
    await report.getByRole('link', { name: 'Methods' }).first().click();
    const scrolled = () => report.locator('#methods').evaluate(() => scrollY);
    await expect.poll(scrolled, { timeout: 60_000 }).toBeGreaterThan(0);
    const figure = await download(page, report.getByRole('button', { name: /SVG/ }).first());
    expect(readFileSync(figure, 'utf8')).toContain('<svg');

    const archive = await download(page, page.getByText('Download the run'));
    const files = unzipSync(readFileSync(archive));
    const text = (name: string) => Buffer.from(files[`my-study-phibp/${name}`]).toString();
    const saved = await download(page, page.getByText('Download the report'));
    expect(readFileSync(saved, 'utf8')).toBe(text('report.html'));
    expect(JSON.parse(text('run.json')).backend).toBe('gpu');
    expect(text('groups.tsv')).toContain("\t'=1+1\t");
    expect(text('comparison.tsv')).toContain('skin');
    expect(text('comparison-terms.tsv')).toContain('bray_curtis\tsite\t1\t');
    expect(JSON.parse(text('analysis.json')).keepFailed).toBe(true);
    const out = join(scratch, 'opened');
    expect(phibp('diversity', archive, '--draws', '10', '--out', out).status).toBe(0);
    expect(readFileSync(join(out, 'alpha-diversity.tsv'), 'utf8')).toContain('S6\tshannon');
  });
});

describe('without WebGPU', () => {
  const open = pageOpener(['--disable-gpu', '--disable-software-rasterizer']);

  it('says that it uses the CPU, shows traces, cancels and runs again, on a phone', async (context) => {
    const page = await open(context, app.url, 360);
    await loadStudy(page);
    expect(await page.innerText('#device')).toMatch(/no WebGPU.*CPU/);
    await page.getByLabel('Estimate diversity for').selectOption('site');
    // Enough chains to be shared among threads.
    await page.getByLabel('Chains').fill('128');
    await run(page, 2000);
    await page.locator('#traces svg').first().waitFor();
    await page.getByText(/about .* left/).waitFor();
    const threaded = page.workers().some((worker) => worker.url().includes('cpu-worker'));
    expect(threaded).toBe(await page.evaluate(() => navigator.hardwareConcurrency > 1));
    expect(await overflow(page)).toBe(0);

    await page.getByRole('button', { name: 'Cancel' }).click();
    await page.getByText('The analysis was cancelled.').waitFor();
    await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
    expect(await page.isVisible('#results')).toBe(false);

    await page.getByLabel('Chains').fill('2');
    await run(page, 20);
    expect(await verdict(page)).toMatch(/pooled into 2 groups[^]*on the CPU/);
    expect(await overflow(page)).toBe(0);
  });

  it('fits with a filter and the habitats of a column', async (context) => {
    const page = await open(context, app.url);
    await loadStudy(page);
    await page.getByLabel('Small counts were dropped').selectOption('cell');
    await page.getByLabel('Habitats of similar samples').selectOption('site');
    await run(page, 4);
    await verdict(page);
    const report = page.frameLocator('#report');
    await report.locator('#figure-detection svg').waitFor();
    expect(await report.locator('#table-habitats').textContent()).toContain('skin');
    expect(await report.locator('img[src=x]').count()).toBe(0);
  });

  it('names the fault in a bad file, and reads the corrected one when it is dropped', async (context) => {
    const page = await open(context, app.url);
    const text = 'feature\tgut\tskin\nasv1\t5\t-3\nasv2\t1\t2\nasv3\t0\t7\n';
    await page.setInputFiles('#table', upload('counts.tsv', text));
    await page.locator('#read-error').waitFor();
    expect(await page.innerText('#read-error')).toMatch(/counts\.tsv.*-3/);
    expect(await page.isVisible('#analysis')).toBe(false);

    const dataTransfer = await page.evaluateHandle(
      (contents) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([contents], 'counts.tsv'));
        return transfer;
      },
      text.replace('-3', '3'),
    );
    await page.dispatchEvent('#table-drop', 'drop', { dataTransfer });
    await page.locator('#analysis').waitFor();
    expect(await page.locator('.figures dd').allTextContents()).toEqual([
      '2',
      '3',
      '18',
      '9',
      '16.7%',
    ]);
    expect(await page.isVisible('#read-error')).toBe(false);
  });

  it.for(['qza', 'xlsx'] as const)('loads the reader of %s files', async (format, context) => {
    const page = await open(context, app.url);
    const [, write] = FORMATS[format];
    await page.setInputFiles('#table', upload(`table.${format}`, await write(EXAMPLE)));
    await page.locator('#analysis:visible, #read-error:visible').waitFor();
    expect(await page.textContent('#read-error')).toBe('');
    const header = await page.locator('.counts thead th').allTextContents();
    expect(header).toEqual(['Feature', ...EXAMPLE.samples]);
  });

  it('offers an example', async (context) => {
    const page = await open(context, app.url);
    await page.getByRole('button', { name: 'Try a simulated study' }).click();
    await page.locator('#analysis').waitFor();
    expect(await page.locator('#by option').count()).toBeGreaterThan(1);
  });
});
