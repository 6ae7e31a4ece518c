// How often does `compare --formula` reject a term that has no effect?
//
//   npm run study -- formula-shuffled RUN COLUMN [--subject COLUMN] [--samples 100] [--shuffles 1000]
//     [--only PATTERN]
//
// RUN must have one group per sample and the tables of `phibp diversity`. COLUMN should hold
// classes that really differ. Each shuffle takes some of the samples at random and makes up
// a term x, which mostly follows COLUMN.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { placesOf } from '../src/common/places.js';
import { modelOf } from '../src/comparison/terms/model.js';
import { shuffled } from '../src/comparison/terms/permutation.js';
import { testTerms } from '../src/comparison/terms/tests.js';
import { distinctLevels } from '../src/formula/variables.js';
import { readRun } from '../src/node/run-folder.js';
import { mean, median } from '../src/numeric/summary.js';
import { groupDepths } from '../src/posterior/failed.js';
import type { Diversity } from '../src/posterior/types.js';
import { Stream } from '../src/random/stream.js';
import { normal } from '../src/random/variates.js';
import { metadataColumn } from '../src/table/columns.js';

const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    subject: { type: 'string' },
    samples: { type: 'string', default: '100' },
    shuffles: { type: 'string', default: '1000' },
    only: { type: 'string', default: '' },
  },
});
const [path, column] = positionals;
if (!column) {
  console.error('Name a run and a metadata column.');
  process.exit(2);
}
const run = await readRun(path);
const ids = run.study.table.sampleIds;
const classes = metadataColumn(run.study, column, 'COLUMN');
const subjects = flags.subject ? metadataColumn(run.study, flags.subject, '--subject') : ids;
const MEASURES = ['shannon', 'inverse_simpson', 'bray_curtis'];

function savedRows(name: string) {
  const [header, ...rows] = readFileSync(join(path, name), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'));
  const [measure, observed, centre] = ['measure', 'observed', 'mean'].map((key) =>
    header.indexOf(key),
  );
  return rows
    .filter((row) => MEASURES.includes(row[measure]))
    .map((row) => ({
      measure: row[measure],
      observed: Number(row[observed]),
      mean: Number(row[centre]),
    }));
}

const [alpha, beta] = ['alpha-diversity.tsv', 'beta-diversity.tsv'].map(savedRows);
const result = { groups: ids, alpha, beta } as Diversity;
const stream = new Stream(1, 0);

const levels = distinctLevels(classes);
const lean = (i: number) => (levels.indexOf(classes[i]) < levels.length / 2 ? -1 : 1);
const label = (value: number) => (value > 0 ? 'A' : 'B');
/** A sample's place among its subject's, in the order of their names, which is often that of time. */
const visits = new Map(
  [...placesOf(subjects).values()].flatMap((places) =>
    places
      .toSorted((a, b) => ids[a].localeCompare(ids[b]))
      .map((i, rank) => [i, rank / places.length - 0.5]),
  ),
);

const logDepths = groupDepths(run.counts).map(Math.log);

/** x for sample i, given a normal variate of its subject and how deep that subject's samples are. */
type Design = { formula: string; x(i: number, own: number, depth: number): string | number };

const DESIGNS: Record<string, Design> = {
  'random classes': { formula: '~ x', x: (_, own) => label(own) },
  'confounded classes': { formula: '~ real + x', x: (i, own) => label(0.7 * lean(i) + own) },
  'confounded number': {
    formula: '~ real + x',
    x: (i, own) => lean(i) + own + 0.5 * normal(stream),
  },
  ...(flags.subject && {
    'classes that follow depth': {
      formula: '~ log(depth) + x',
      x: (_, own, depth) => label(depth + own),
    },
    'classes within subjects': {
      formula: '~ real + x',
      x: (i) => label(0.7 * lean(i) + normal(stream)),
    },
    'time, forwards or backwards by subject': {
      formula: '~ real + x',
      x: (i, own) => Math.sign(own) * (visits.get(i) ?? 0),
    },
  }),
};

async function pValues({ formula, x }: Design, seed: number) {
  const taken = new Set(shuffled(stream, [...ids.keys()]).slice(0, Number(flags.samples)));
  const own = new Map(subjects.map((name) => [name, normal(stream)]));
  const centre = median([...taken].map((i) => logDepths[i]));
  const depthOf = (name: string) =>
    median([...taken].filter((i) => subjects[i] === name).map((i) => logDepths[i])) - centre;
  const made = subjects.map((name, i) =>
    taken.has(i) ? String(x(i, own.get(name) ?? 0, depthOf(name))) : '',
  );
  const columns = Object.entries({ real: classes, x: made, subjects }).map(([name, values]) => {
    return { name, values };
  });
  const study = { ...run.study, metadata: { columns } };
  // By chance x may be the real classes themselves, which no test can tell from it.
  const pairs = new Set([...taken].map((i) => `${classes[i]}\t${made[i]}`));
  if (pairs.size === levels.length) return [];
  const model = modelOf({ ...run, study }, formula, { subject: 'subjects' });
  const { rows } = await testTerms({ ...model, terms: model.terms.slice(-1) }, result, { seed });
  return rows.flatMap(({ measure, p_value, p_across_subjects: across }) => [
    { name: measure, p: p_value },
    ...(across === undefined ? [] : [{ name: `${measure}, across subjects`, p: across }]),
  ]);
}

for (const [name, design] of Object.entries(DESIGNS)) {
  if (!new RegExp(flags.only).test(name)) continue;
  const all: { name: string; p: number }[] = [];
  for (let seed = 0; seed < Number(flags.shuffles); seed++)
    all.push(...(await pValues(design, seed)));
  console.log(name);
  for (const [measure, places] of placesOf(all.map((test) => test.name))) {
    const rate = mean(places.map((i) => Number(all[i].p < 0.05)));
    const error = Math.sqrt((rate * (1 - rate)) / places.length);
    console.log(
      `  ${measure}: ${(100 * rate).toFixed(1)}% ± ${(100 * error).toFixed(1)} of ${places.length}`,
    );
  }
}
