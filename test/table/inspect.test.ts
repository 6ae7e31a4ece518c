import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fit } from '../../src/fit/fit.js';
import { readStudyFile } from '../../src/node/read-study.js';
import { runFiles } from '../../src/store/codec.js';
import { groupCounts } from '../../src/table/groups.js';
import { inspectStudy } from '../../src/table/inspect.js';
import { lacksSingletons } from '../../src/table/singletons.js';
import { phibp, scratchFolder } from '../support/cli.js';
import { readRecords, sharedFile } from '../support/shared.js';
import { EXAMPLE, FORMATS } from './files.js';

const folder = scratchFolder();

async function written(format, table = EXAMPLE) {
  const path = join(folder, `${format}.table`);
  writeFileSync(path, await FORMATS[format][1](table));
  return path;
}

const totals = (found) => [
  found.features,
  found.samples,
  found.reads,
  found.nonzeroCells,
  found.maxCount,
];

describe('the command', () => {
  it('prints the figures as JSON or as text', async () => {
    const path = await written('qza');
    const found = JSON.parse(phibp('inspect', path, '--json', '--samples', '007,Köln').stdout);
    expect(totals(found)).toEqual([5, 2, 100030, 7, 100000]);
    expect(found).toMatchObject({ format: 'qza', sampleIds: ['007', 'Köln'], warnings: [] });
    expect(phibp('inspect', path).stdout).toMatch(/Reads +100,080.*Samples are the columns/s);
  });

  it('exits 2 with one line for a missing, misnamed or damaged file', async () => {
    const cut = await written('hdf5');
    writeFileSync(cut, readFileSync(cut).subarray(0, 3000));
    for (const [path, cause] of [
      [join(folder, 'no.tsv'), 'does not exist'],
      [folder, 'is a folder'],
      [cut, 'truncated'],
    ]) {
      const { status, stderr } = phibp('inspect', path);
      expect(status).toBe(2);
      expect(stderr).toMatch(new RegExp(`^error: .*${cause}.*\n$`));
    }
  });
});

describe('a fit', () => {
  it('gives the same draws from every format, whatever the order of the features', async () => {
    // One of each reader. That all their variants give equal tables is tested without fitting.
    const formats = [
      'tsv',
      'write.csv',
      'mothur',
      'bracken',
      'long, by feature',
      'sparse JSON',
      'qza',
      'xlsx',
    ];
    const draws = new Set();
    const turn = (values, by) => values.map((_, i) => values[(i + by) % values.length]);
    for (const [index, format] of formats.entries()) {
      const table = {
        ...EXAMPLE,
        features: turn(EXAMPLE.features, index),
        counts: turn(EXAMPLE.counts, index),
      };
      const study = await readStudyFile(await written(format, table));
      const run = await fit(study, { backend: 'cpu', chains: 1, warmup: 10, draws: 10 });
      draws.add([...runFiles(run)['draws.csv']].join(''));
    }
    expect(draws.size).toBe(1);
  });
});

describe('public tables', () => {
  const data = (context, name) => sharedFile(context, `data/${name}`);

  it('have the totals that an independent reader found', async (context) => {
    const sources = readRecords(data(context, 'SOURCES.tsv')).filter((source) => source.reads);
    expect(sources.length).toBeGreaterThan(15);
    for (const { file, features, samples, reads, nonzero_cells, largest_count } of sources) {
      const found = inspectStudy(await readStudyFile(data(context, file)));
      expect(totals(found), file).toEqual(
        [features, samples, reads, nonzero_cells, largest_count].map(Number),
      );
    }
    const mothur = await readStudyFile(data(context, 'formats/esophagus.fn.shared.gz'), {
      label: '0.03',
    });
    expect(totals(inspectStudy(mothur))).toEqual([87, 3, 677, 137, 103]);
  });

  it.for([
    ['not-a-table-taxonomy.qza', /FeatureData\[Taxonomy\]/],
    ['mpa3-merged_abundance_table.txt', /percentages/],
    ['kraken2-mpa-merge.txt', /nested ranks.*--rank/],
  ])('exit 2 if they are %s', ([name, cause], context) => {
    const { status, stderr } = phibp('inspect', data(context, `formats/${name}`), '--json');
    expect(status).toBe(2);
    expect(stderr).toMatch(cause);
  });

  it.for([
    ['moving-pictures.qza', 'moving-pictures-samples.tsv', 'BodySite', 4, true],
    ['ibd.qza', 'ibd-samples.tsv', 'ibd', 2, false],
    ['dorado.tsv', 'dorado-samples.tsv', 'char', 2, true],
    ['global-patterns.tsv.gz', 'global-patterns-samples.tsv', 'SampleType', 9, false],
    ['formats/wetland-otu_table_raw.txt', 'formats/wetland-sample_info.csv', 'Group', 3, true],
    ['formats/easyamplicon-otutab.txt', 'formats/easyamplicon-metadata.txt', 'Group', 3, true],
    ['formats/CARBOM_data.xlsx', 'formats/CARBOM_data.xlsx', 'fraction', 2, true],
  ])('find their groups: %s', async ([table, metadata, groupBy, groups, isFiltered], context) => {
    const study = await readStudyFile(data(context, table), { metadata: data(context, metadata) });
    expect(groupCounts(study, { groupBy }).groupNames).toHaveLength(groups);
    expect(lacksSingletons(study.table)).toBe(isFiltered);
  });
});
