// Makes docs/figures/report.png from the report of the simulated example:
//   npm start && npm run study -- report-picture out/example/report.html /usr/bin/chromium
// Reducing the picture to 128 colours makes it a third of the size.
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const [report = 'out/example/report.html', executablePath] = process.argv.slice(2);

/** The top of the page, and beside it two figures from farther down. */
const LAYOUT = `
  body { display: grid; grid-template-columns: 1fr 1fr; gap: 3rem; max-width: none; padding: 2rem; }
  .findings li:nth-child(n + 6), figcaption { display: none; }
  .findings li:nth-child(5) { border: none; }
  figure { margin: 0 0 1.25rem; }
  svg { min-width: 0; }`;

const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1500, height: 100 } });
await page.goto(pathToFileURL(report).href);
await page.evaluate(
  (columns) => {
    const parts = columns.map((selector) => {
      const column = document.createElement('div');
      column.append(...document.querySelectorAll(selector));
      return column;
    });
    document.body.replaceChildren(...parts);
  },
  ['body > header, #findings', '#figure-alpha-diversity, #figure-accumulation'],
);
await page.addStyleTag({ content: LAYOUT });
await page.screenshot({ path: 'docs/figures/report.png', fullPage: true });
await browser.close();
