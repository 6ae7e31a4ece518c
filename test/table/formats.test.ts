import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { artifact, biomHdf5 } from '../../bench/support/table-files.js';
import { createStudy } from '../../src/table/create.js';
import {
  biomJson,
  byFeature,
  bySample,
  countsOf,
  countTable,
  delimited,
  EXAMPLE,
  expectTable,
  file,
  FORMATS,
  fromR,
  read,
  refusal,
  said,
  workbook,
} from './files.js';

const { features, samples, counts } = EXAMPLE;
const LINEAGES = ['k__A; p__B; c__C', 'k__A; p__B', '', 'k__D', 'k__D; p__E', 'k__D; p__É'];

function expectLineages({ table }) {
  expect(features.map((id) => table.taxonomy[table.featureIds.indexOf(id)])).toEqual(LINEAGES);
}

const withColumns = (names, cells) =>
  byFeature().map((row, i) => [...row, ...(i === 0 ? names : cells(i - 1))]);
const ranks = (i) => [...LINEAGES[i].split('; '), 'NA', 'NA'].slice(0, 3);

describe('one table in every format', () => {
  const inMemory = createStudy({ counts, featureIds: features, sampleIds: samples }).table;

  it.each(Object.entries(FORMATS))('%s', async (_, [format, write]) => {
    const study = await read(await write(EXAMPLE));
    expectTable(study);
    expect(study.table).toEqual(inMemory);
    expect(study.source.format).toBe(format);
    expect(said(study)).toMatch(/Samples are the|long form/);
    expect(study.warnings).toEqual([]);
  });

  it('has the same cells whatever the order and the names of its features', async () => {
    const shuffled = { features, samples, counts: counts.toReversed() };
    expect((await read(delimited(byFeature(shuffled)))).table.cells).toEqual(inMemory.cells);
  });

  it('may be gzipped in several members, as by bgzip', async () => {
    const text = delimited(byFeature());
    expectTable(
      await read(
        Buffer.concat([text.slice(0, 30), text.slice(30), ''].map((part) => gzipSync(part))),
      ),
    );
  });
});

describe('taxonomy', () => {
  it('comes from a column of lineages, even in a comma-separated file', async () => {
    const study = await read(
      delimited(
        withColumns(['taxonomy'], (i) => [LINEAGES[i].replaceAll(' ', '')]),
        ',',
      ),
    );
    expectTable(study);
    expectLineages(study);
  });

  it('comes from rank columns, among the other annotations of ampliseq', async () => {
    const names = ['Kingdom', 'Phylum', 'Class', 'confidence', 'sequence'];
    const study = await read(delimited(withColumns(names, (i) => [...ranks(i), 0.98, 'ACGT'])));
    expectTable(study);
    expectLineages(study);
  });

  it('comes from BIOM, with the metadata', async () => {
    const site = ['Zürich', 'b', 'b'];
    const hdf5 = await biomHdf5({ ...countTable(), taxonomy: LINEAGES }, { site });
    const json = biomJson(EXAMPLE, 'sparse', {
      rows: features.map((id, i) => ({ id, metadata: { taxonomy: LINEAGES[i].split('; ') } })),
      columns: samples.map((id, j) => ({ id, metadata: { site: site[j] } })),
    });
    for (const study of [await read(hdf5), await read(json)]) {
      expectLineages(study);
      expect(study.metadata.columns).toEqual([{ name: 'site', values: site }]);
    }
  });

  const qiime = delimited([
    ['Feature ID', 'Taxon', 'Confidence'],
    ...features.map((id, i) => [id, LINEAGES[i], 0.9]).reverse(),
  ]);
  it.each([
    ['a QIIME 2 export', qiime],
    ['an artifact', artifact('FeatureData[Taxonomy]', 'taxonomy.tsv', file(qiime).bytes)],
    ['a file without a header', delimited(features.map((id, i) => [id, LINEAGES[i]]))],
    [
      'a matrix from DADA2',
      fromR(
        [['', 'Kingdom', 'Phylum', 'Class'], ...features.map((id, i) => [id, ...ranks(i)])],
        '\t',
        false,
      ),
    ],
  ])('comes from %s', async (_, contents) => {
    expectLineages(await read(delimited(byFeature()), { taxonomy: file(contents) }));
  });

  it('is refused if it is about other features', async () => {
    const taxonomy = file('Feature ID\tTaxon\nx9\tk__A\n', 'other.tsv');
    expect(await refusal(delimited(byFeature()), { taxonomy })).toMatch(/other\.tsv.*"ASV2".*"x9"/);
  });
});

describe('orientation', () => {
  const plain = { features: ['a', 'b', 'c', 'd', 'e', 'f'], samples: ['p', 'q', 'r'], counts };

  it('follows the sequences of DADA2, quoted or not', async () => {
    const table = { ...EXAMPLE, features: features.map((_, i) => 'ACGT'.repeat(6 + i)) };
    const text = fromR(bySample(table), '\t', false);
    for (const study of [await read(text), await read(text.replaceAll('"', ''))]) {
      expectTable(study, table);
      expect(said(study)).toMatch(/Samples are the rows, because .* sequences/);
    }
  });

  it('follows the metadata', async () => {
    const study = await read(delimited(bySample(plain, '')), {
      metadata: file('id,site\np,x\nq,x\nr,y\n'),
    });
    expectTable(study, plain);
    expect(study.warnings).toEqual([]);
  });

  it('warns of a guess from the shape, until it is told', async () => {
    expect((await read(delimited(byFeature(plain, '')))).warnings.join()).toMatch(
      /guess.*--samples-as/,
    );
    const told = await read(delimited(bySample(plain, '')), { samplesAs: 'rows' });
    expectTable(told, plain);
    expect(told.warnings).toEqual([]);
  });

  it('guesses that the longer side is the features', async () => {
    const wide = {
      features: [...'abcdefghijkl'],
      samples: plain.samples,
      counts: [...counts, ...counts],
    };
    expectTable(await read(delimited(bySample(wide, ''))), wide);
  });

  it('warns of a column of numbers that is named unlike the features', async () => {
    const rows = bySample().map((row, i) => [...row, ['age', 31, 45, 28][i]]);
    expect((await read(delimited(rows))).warnings.join()).toMatch(/unlike the rest: "age"/);
  });

  it('takes text beside rows of samples as metadata', async () => {
    const rows = bySample().map((row, i) => [...row, ['site', 'x', 'x', 'y'][i]]);
    expect((await read(delimited(rows))).metadata.columns).toEqual([
      { name: 'site', values: ['x', 'x', 'y'] },
    ]);
  });
});

describe('mothur', () => {
  const shared =
    'label\tGroup\tnumOtus\tOtu1\tOtu2\tOtu3\nunique\tA\t3\t1\t2\t4\t\n0.10\tA\t2\t3\t4\t\n';

  it('takes the first label and says so', async () => {
    const study = await read(shared);
    expect(countsOf(study)).toEqual({ Otu1: [1], Otu2: [2], Otu3: [4] });
    expect(said(study)).toMatch(/label "unique".*"0.10"/);
  });

  it('takes the label that is asked for', async () => {
    expect(countsOf(await read(shared, { label: '0.1' }))).toEqual({ Otu1: [3], Otu2: [4] });
    expect(await refusal(shared, { label: '0.03' })).toMatch(/no label "0.03".*"unique", "0.10"/);
  });
});

describe('the long form', () => {
  it('keeps the metadata and ranks that psmelt adds', async () => {
    const study = await read(
      '"","OTU","Sample","Abundance","site","Genus"\n"1","o1","s1",5,"x","G"\n"2","o2","s1",1,"x",NA\n"3","o1","s2",2,"y","G"\n',
    );
    expect(countsOf(study)).toEqual({ o1: [5, 2], o2: [1, 0] });
    expect(study.table.taxonomy).toEqual(['g__G', '']);
    expect(study.metadata.columns).toEqual([{ name: 'site', values: ['x', 'y'] }]);
  });

  it('warns when only the order of the columns says which is which', async () => {
    const study = await read('Probe,Art,Zahl\ns1,a,5\ns1,b,1\ns2,a,2\n');
    expect(countsOf(study)).toEqual({ a: [5, 2], b: [1, 0] });
    expect(study.warnings.join()).toMatch(/guess/);
  });

  it('keeps samples as they appear if features list them in different orders', async () => {
    const study = await read('sample,feature,count\nt,a,5\ns,a,1\ns,b,2\nt,b,1\n');
    expect(study.table.sampleIds).toEqual(['t', 's']);
  });
});

describe('a workbook', () => {
  const book = workbook({
    Notes: [['Sequenced in May']],
    Blank: [],
    Samples: [['sample', 'depth'], ...samples.map((id, j) => [id, 10 * j])],
    Counts: [['Run 4'], [], ...byFeature().map((row) => ['', ...row])],
    Taxa: [['otu', 'Kingdom', 'Phylum', 'Class'], ...features.map((id, i) => [id, ...ranks(i)])],
    Pilot: [
      ['otu', 'x'],
      ['a', 1],
    ],
  });

  it('gives its counts, metadata and taxonomy without options', async () => {
    const study = await read(book);
    expectTable(study);
    expectLineages(study);
    expect(study.metadata.columns).toEqual([{ name: 'depth', values: ['0', '10', '20'] }]);
    expect(said(study)).toMatch(/Took the sheet "Counts"/);
  });

  it('gives the sheet that is asked for', async () => {
    expect(countsOf(await read(book, { sheet: 'pilot' }))).toEqual({ a: [1] });
    expect(countsOf(await read(book, { sheet: '6' }))).toEqual({ a: [1] });
    expect(await refusal(book, { sheet: 'OTUs' })).toMatch(/no sheet "OTUs".*"Counts"/);
  });

  it('serves as the metadata of another table', async () => {
    for (const metadataSheet of [undefined, 'Samples']) {
      const study = await read(biomJson(), { metadata: file(book, 'book.xlsx'), metadataSheet });
      expect(study.metadata.columns[0].name).toBe('depth');
    }
  });
});

describe('nested ranks', () => {
  const nested =
    'ID\ts1\ts2\nd__B\t10\t9\nd__B|p__F\t7\t9\nd__B|p__F|s__x\t4\t1\nd__B|s__y\t1\t0\n';

  it('are refused until one is chosen', async () => {
    expect(await refusal(nested)).toMatch(/several times.*--rank.*domain, phylum, species/);
    expect(countsOf(await read(nested, { rank: 'species' }))).toEqual({
      'd__B|p__F|s__x': [4, 1],
      'd__B|s__y': [1, 0],
    });
    expect(countsOf(await read(nested, { rank: 'P' }))).toEqual({ 'd__B|p__F': [7, 9] });
    expect(await refusal(nested, { rank: 'genus' })).toMatch(/no rank "genus"/);
  });

  it('are not lineages that merely stop early', async () => {
    const study = await read('taxon\ts1\nk__B;p__F\t2\nk__B;p__F;c__C\t30\n');
    expect(study.table.featureIds).toHaveLength(2);
  });
});
