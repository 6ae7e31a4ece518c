import { version } from '../../package.json';
import { inspectStudy } from '../table/inspect.js';
import { blockMarkup, type Numbering } from './blocks.js';
import { withCautionsOnce } from './cautions.js';
import script from './download.js?raw';
import { Markup, markup, prose } from './markup.js';
import { fixed, percent } from './numbers.js';
import { inRankWords } from './rank-words.js';
import type { Outline } from './section.js';
import { zeroShare } from './sections/table.js';
import style from './style.css?raw';
import type { Results } from './types.js';

/** The page can load nothing and reach nowhere. */
const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'; " +
  "base-uri 'none'; form-action 'none'";

function masthead({ run }: Results): Markup {
  const table = inspectStudy(run.study);
  const groups = run.counts.groupNames.length;
  const plural = (amount: number, noun: string) => [
    fixed(amount),
    amount === 1 ? noun : `${noun}s`,
  ];
  const totals = [
    plural(table.samples, 'sample'),
    ...(groups < table.samples ? [plural(groups, 'pooled group')] : []),
    [fixed(table.features), inRankWords('species', run.settings.speciesRank)],
    plural(table.reads, 'read'),
    [percent(zeroShare(table)), 'zeros'],
  ];
  return markup`<header>
<p class="kicker">${inRankWords('Diversity, zeros and unseen species', run.settings.speciesRank)}</p>
<h1>${run.study.source.name}</h1>
<dl class="totals">${totals.map(([value, name]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>
</header>`;
}

function findingMarkup(finding: Outline['findings'][number], i: number, all: Outline['findings']) {
  const { headline, detail, caveats = [], section } = finding;
  const link =
    section !== all[i - 1]?.section && markup`<a href="#${section.id}">${section.title}</a>`;
  return markup`<li><div>${link}</div><div>
<h3>${headline}</h3>
<p>${prose(detail)}</p>
${caveats.map((text) => markup`<p class="caveat">${prose(text)}</p>`)}
</div></li>`;
}

function opening({ warnings, findings }: Outline): Markup {
  const items = warnings.map((text) => markup`<li>${prose(text)}</li>`);
  const title = warnings.length === 1 ? 'Warning' : 'Warnings';
  return markup`<section id="findings">
<h2>Findings</h2>
${warnings.length > 0 && markup`<div class="warnings"><h3>${title}</h3><ul>${items}</ul></div>`}
<ul class="findings">${findings.map(findingMarkup)}</ul>
</section>`;
}

export function pageText(results: Results, whole: Outline): string {
  const outline = withCautionsOnce(whole);
  const numbering: Numbering = { figure: 0, table: 0 };
  const sections = outline.sections.map(({ id, title, blocks }) => {
    const body = blocks.map((block) => markup`${blockMarkup(block, numbering)}\n`);
    return markup`<section id="${id}">\n<h2>${title}</h2>\n${body}</section>\n`;
  });
  const links = [{ id: 'findings', title: 'Findings' }, ...outline.sections].map(
    ({ id, title }) => markup`<a href="#${id}">${title}</a>`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${results.run.study.source.name} · phibp report</title>
<link rel="icon" href="data:,">
<style>${new Markup(style)}</style>
</head>
<body>
${masthead(results)}
<nav aria-label="Contents">${links}</nav>
<main>
${opening(outline)}
${sections}</main>
<footer>Made by phibp ${version}. This file holds all its figures and their data, and needs no network.</footer>
<script type="module">${new Markup(script)}</script>
</body>
</html>
`.source;
}
