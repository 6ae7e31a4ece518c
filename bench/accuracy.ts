// Scores the product on real tables whose answers are known, beside the usual estimators.
//
//   npm run accuracy -- [SECTION...] [--tables PART,...] [--reuse] [--cache FOLDER] [--seed N]
//                       [--detection D] [--habitat H] [--species S] [--backend B] [--threads N]
//                       [--model M] [--chains N] [--warmup N] [--draws N]
//
// Fits are saved under .cache/accuracy, and --reuse takes them from there.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { setPlatform } from '../src/device/compute.js';
import type { FitOptions } from '../src/fit/fit.js';
import { nodePlatform } from '../src/node/platform.js';
import type { DiversityOptions } from '../src/posterior/types.js';
import { deeperRichness, rarefiedTables } from './accuracy/common-depth.js';
import { Context, type Section } from './accuracy/context.js';
import { depthFigure } from './accuracy/depth-figure.js';
import { drift, mixedDepths, mockCommunity } from './accuracy/depth.js';
import { thinnedDiversity } from './accuracy/diversity.js';
import { knownFilters } from './accuracy/filters.js';
import { deeperForecasts, heldOutSamples } from './accuracy/forecasts.js';
import { topZeros, zeros } from './accuracy/zeros.js';
import { markdownTable, ROOT } from './support/validation/pages.js';

const SECTIONS: Record<string, Section> = {
  diversity: thinnedDiversity,
  zeros,
  'top-zeros': topZeros,
  drift,
  'mixed-depths': mixedDepths,
  mock: mockCommunity,
  'depth-figure': depthFigure,
  forecasts: deeperForecasts,
  filters: knownFilters,
  samples: heldOutSamples,
  rarefy: rarefiedTables,
  richness: deeperRichness,
};

const text = { type: 'string' } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    ...{ tables: text, cache: text, reuse: { type: 'boolean', default: false } },
    ...{ model: text, chains: text, warmup: text, draws: text },
    ...{ detection: text, habitat: text, species: text, seed: text, backend: text, threads: text },
  },
});
if (positionals.some((name) => !(name in SECTIONS))) {
  console.error(`The sections are ${Object.keys(SECTIONS).join(', ')}.`);
  process.exit(2);
}

setPlatform(nodePlatform);
const { model, detection, habitat, species, backend } = values;
const [seed, threads, chains, warmup, draws] = (
  ['seed', 'threads', 'chains', 'warmup', 'draws'] as const
).map((name) => (values[name] ? Number(values[name]) : undefined));
// `fit` and `diversity` check the values.
const context = new Context({
  tables: values.tables?.split(','),
  fit: { model, detection, habitat, seed, backend, threads, chains, warmup, draws } as FitOptions,
  diversity: { ...(species && { species }), seed, backend, threads } as DiversityOptions,
  cache: values.cache ?? join(ROOT, '.cache', 'accuracy'),
  reuse: values.reuse,
});
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) {
  for (const [title, rows] of Object.entries(await SECTIONS[name](context))) {
    if (rows.length === 0) continue;
    const header = [...new Set(rows.flatMap((row) => Object.keys(row)))];
    const cells = rows.map((row) => header.map((column) => row[column] ?? ''));
    console.log(`${title}\n\n${markdownTable(header, cells)}\n`);
  }
}
