// How often does `compare --formula` reject a term that has no effect?
//
//   npm run study -- formula-shuffled RUN COLUMN [--subject COLUMN] [--samples 100] [--shuffles 1000]
//
// RUN must have one group per sample, and COLUMN should hold classes that really differ. Each
// shuffle takes some of the samples at random and makes up a term x, which mostly follows COLUMN.
import { parseArgs } from 'node:util';
import { placesOf } from '../src/comparison/columns.js';
import { modelOf } from '../src/comparison/terms/model.js';
import { shuffled } from '../src/comparison/terms/permutation.js';
import { testTerms } from '../src/comparison/terms/tests.js';
import { setPlatform } from '../src/device/compute.js';
import { distinctLevels } from '../src/formula/variables.js';
import { nodePlatform } from '../src/node/platform.js';
import { readRun } from '../src/node/run-folder.js';
import { mean } from '../src/numeric/summary.js';
import { diversity } from '../src/posterior/diversity.js';
import { Stream } from '../src/random/stream.js';
import { normal } from '../src/random/variates.js';
import { metadataColumn } from '../src/table/columns.js';

const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    subject: { type: 'string' },
    samples: { type: 'string', default: '100' },
    shuffles: { type: 'string', default: '1000' },
    draws: { type: 'string', default: '20' },
    only: { type: 'string', default: '' },
  },
});
const [path, column] = positionals;
if (!column) {
  console.error('Name a run and a metadata column.');
  process.exit(2);
}
setPlatform(nodePlatform);
const run = await readRun(path);
const ids = run.study.table.sampleIds;
const classes = metadataColumn(run.study, column, 'COLUMN');
const subjects = flags.subject ? metadataColumn(run.study, flags.subject, '--subject') : ids;
const result = await diversity(run, { draws: Number(flags.draws), hill: [], backend: 'cpu' });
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

/** x for sample i, given a normal variate of its subject. */
type Design = { formula: string; x(i: number, own: number): string | number };

const DESIGNS: Record<string, Design> = {
  'random classes': { formula: '~ x', x: (_, own) => label(own) },
  'confounded classes': { formula: '~ real + x', x: (i, own) => label(0.7 * lean(i) + own) },
  'confounded number': {
    formula: '~ real + x',
    x: (i, own) => lean(i) + own + 0.5 * normal(stream),
  },
  ...(flags.subject && {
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
  const made = subjects.map((name, i) => (taken.has(i) ? String(x(i, own.get(name) ?? 0)) : ''));
  const columns = Object.entries({ real: classes, x: made, subjects }).map(([name, values]) => {
    return { name, values };
  });
  const study = { ...run.study, metadata: { columns } };
  const model = modelOf({ ...run, study }, formula, { subject: 'subjects' });
  const { rows } = await testTerms({ ...model, terms: model.terms.slice(-1) }, result, { seed });
  return rows.flatMap(({ measure, p_value, p_across_subjects: across }) => [
    { name: measure, p: p_value },
    ...(across === undefined ? [] : [{ name: `${measure}, across subjects`, p: across }]),
  ]);
}

for (const [name, design] of Object.entries(DESIGNS)) {
  if (!name.includes(flags.only)) continue;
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
