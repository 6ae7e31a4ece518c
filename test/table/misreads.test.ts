// Files that could give a wrong answer without a word, or be refused for the wrong cause.
import { describe, expect, it } from 'vitest';
import { artifact, biomHdf5 } from '../../bench/support/table-files.js';
import { inspectStudy } from '../../src/table/inspect.js';
import { LIMITS } from '../../src/table/limits.js';
import { readStudy } from '../../src/table/read.js';
import { namesByRank } from '../../src/table/taxa/lineage.js';
import {
  biomJson,
  countsOf,
  countTable,
  expectTable,
  file,
  read,
  refusal,
  said,
  workbook,
} from './files.js';

/** Cells are separated by two or more spaces. */
const tsv = (text: string) => `${text.trim().replace(/^ +/gm, '').replace(/ {2,}/g, '\t')}\n`;
const doubts = ({ warnings }) => warnings.filter((text) => !text.includes('singletons'));
const shape = (study) => {
  const { features, sampleIds, reads } = inspectStudy(study);
  return [features, sampleIds.join(), reads];
};
const column = (study, name) => study.metadata.columns.find((other) => other.name === name)?.values;

describe('orientation', () => {
  const table = (corner, samples, features) =>
    `${[corner, ...samples]}\n${features.map((id, i) => `${id},${9 + i},${i}\n`).join('')}`;

  it.for([
    [
      '#SampleID',
      ['gut', 'skin'],
      ['sk__Bacteria;k__;p__A', 'sk__Archaea', 'Bacteria;Chloroflexi'],
    ],
    ['sample', ['SRR100001', 'ERR200002'], ['a', 'b', 'c']],
    ['Sample', ['gut', 'skin'], ['Lactobacillus', 'Dorea', 'Veillonella']],
    ['Site', ['S1', 'S2'], ['Quercus robur', 'Fagus sylvatica', 'Acer campestre']],
  ] as const)('overrules the corner %s, and says so', async ([corner, samples, features]) => {
    const study = await read(table(corner, samples, features));
    expect(study.table.sampleIds).toEqual(samples);
    expect(doubts(study)).toEqual([expect.stringMatching(/in doubt.*headed.*--samples-as rows/)]);
  });

  it('overrules a corner for features', async () => {
    const study = await read(
      table('OTU', ['OTU1', 'OTU2'], ['SRR100001', 'SRR100002', 'SRR100003']),
    );
    expect(study.table.sampleIds).toHaveLength(3);
  });

  it.for([
    ['Site', ['ant', 'bee'], ['Australia', 'India', 'Georgia']],
    ['sample', ['OTU1', 'OTU2'], ['Isabella', 'Marcus', 'Julia']],
  ] as const)(
    'takes no place or person under %s for a taxon',
    async ([corner, features, samples]) => {
      const study = await read(table(corner, features, samples));
      expect([study.table.sampleIds, doubts(study)]).toEqual([samples, []]);
    },
  );

  it('warns if the metadata is about the features', async () => {
    const metadata = file('id,Genus\nASV1,a\nASV2,b\nASV3,c\n');
    const study = await read(table('', ['p', 'q'], ['ASV1', 'ASV2', 'ASV3']), { metadata });
    expect(doubts(study).join()).toMatch(/in doubt.*named like features/);
  });
});

describe('numbers that are not counts', () => {
  it.for([
    [
      'a bar plot',
      'index,k__B;p__F,Unassigned;__,k__A;p__E,other,total,pH\nA,500.0,1.0,7.0,3,1,6.5\nB,20.0,0.0,9.0,4,1,7.1\n',
    ],
    [
      'a bar plot of domains',
      'index,Bacteria,Unassigned,Archaea,n,pH\nA,500.0,1.0,7.0,-3,6.5\nB,20.0,0.0,9.0,4,7.1\n',
    ],
    [
      "QIIME 1's map",
      '#SampleID,pH,dilution,k__B;p__F,k__B;Other,k__A;p__E\nA,6.5,10,500,1,7\nB,7.1,100,20,0,9\n',
    ],
    ['a field sheet', 'Plot,pH,Longitude,ant,bee,fly\nA,6.5,-3,500,1,7\nB,7.1,-4,20,0,9\n'],
  ])('are metadata in %s', async ([, text]) => {
    const study = await read(text);
    expect([shape(study), doubts(study)]).toEqual([[3, 'A,B', 537], []]);
    expect(column(study, 'pH')).toEqual(['6.5', '7.1']);
  });

  const COUNTS = [
    [120, 85, 40],
    [33, 0, 9],
    [4, 7, 300],
    [1, 0, 0],
    [0, 2, 5],
    [6, 6, 1],
  ];
  const sum = (row) => row.reduce((a, b) => a + b);
  const present = (row) => row.filter(Boolean).length;
  const beside = (names, cells) =>
    `OTU,${names}\n${COUNTS.map((row, i) => `o${i},${cells(row)}\n`).join('')}`;

  it.for([
    ['Size,A,B,C,Prevalence', (row) => [sum(row), row, present(row)], 0],
    ['A,observation_sum,B,max_count,C', ([a, b, c]) => [a, a + b + c, b, Math.max(a, b, c), c], 0],
    ['A,B,C,Mean,nSamples', (row) => [row, sum(row) / 3, present(row)], 0],
    ['A,B,C,Summe,Stetigkeit', (row) => [row, sum(row), present(row)], 2],
    ['total,cloud,abundance,spread,quality,A,B,C', (row) => [sum(row), 7, 5, 9, 0.1, row], 0],
  ] as const)('are left out of %s', async ([names, cells, warnings]) => {
    const study = await read(beside(names, cells));
    expect(shape(study)).toEqual([6, 'A,B,C', 619]);
    expect(doubts(study)).toHaveLength(warnings);
  });

  it('are left out below the features', async () => {
    const study = await read(`${beside('A,B,C', String)}Richness,5,4,5\nDepth,164,100,355\n`);
    expect(shape(study)).toEqual([6, 'A,B,C', 619]);
  });

  it.for([
    ['OTU,A,B,reads_before_filter\no1,5,3,90\no2,1,0,4\n', ['reads_before_filter'], 2],
    ['Site,Year,"Height, m",ant,bee\nA,2021,80,5,1\nB,2022,40,3,0\n', ['Year', 'Height', 'm'], 2],
    ['Site,Canopy,Abax ovalis,Amara aenea\nA,80,5,1\nB,40,3,0\n', ['Canopy'], 2],
    ['taxon,A,B\nage,31,45\nant,5,3\nbee,1,0\n', ['age'], 2],
  ] as const)('get a warning whose cure works: %j', async ([text, leaveOut, features]) => {
    expect(doubts(await read(text)).join()).toMatch(
      new RegExp(`--leave-out '?${leaveOut.join(', ?')}`),
    );
    const study = await read(text, { leaveOut });
    expect([shape(study), doubts(study)]).toEqual([[features, 'A,B', 9], []]);
  });

  it('are not suspected in the usual names of samples', async () => {
    const text = 'OTU,Day 1,Site A,Plot_north,Blank,Mock\no1,5,3,9,1,4\no2,1,0,0,0,7\n';
    expect(doubts(await read(text))).toEqual([]);
    expect(await refusal(`${text}o3,1,1,2.5,1,1\n`)).toMatch(/"Plot_north": 2.5 is not a whole/);
  });

  it('are left out of any format by name, and become metadata where they describe samples', async () => {
    const biom = await read(biomJson(), { leaveOut: ['ASV2', 'Köln'] });
    expect(shape(biom)).toEqual([4, '007,gut-2', 18]);
    const study = await read('otu,A,B\nsalt,0.5,x\no1,5,3\no2,1,0\n', { leaveOut: ['salt'] });
    expect(column(study, 'salt')).toEqual(['0.5', 'x']);
    expect(await refusal(biomJson(), { leaveOut: ['asv2'] })).toMatch(/Did you mean "ASV2"/);
    expect(await refusal('otu,1,2\n1,5,3\n2,1,0\n', { leaveOut: ['1'] })).toMatch(/both a row and/);
  });

  it.for([
    '"",label,Group,numOtus,O1,O2\n1,3,A,9,5,1\n2,3,B,9,3,0\n',
    'Label,GROUP,O1,O2\n0.03,A,5,1\n0.03,B,3,0\n',
  ])('are not read from a rewritten mothur file', async (text) =>
    expect(shape(await read(text))).toEqual([2, 'A,B', 9]),
  );

  it.for(['Unclassified;Unknown;Unknown', 'Unassigned;__', 'd__Bacteria;__', 'UNMAPPED'])(
    'include %s, as one species',
    async (id) => {
      const table = (reads) =>
        `taxon,A\n${id},${reads}\nd__Archaea;p__X,500\nd__Archaea;p__Y;__,300\n`;
      expect(doubts(await read(table(200)))).toEqual([
        expect.stringMatching(/200 reads \(20.0%\).*--leave-out/),
      ]);
      expect(doubts(await read(table(2)))).toEqual([]);
      expect(doubts(await read(table(200), { leaveOut: [id] }))).toEqual([]);
    },
  );
});

describe('taxonomy', () => {
  const TABLE = 'OTU,A,B\no1,5,3\no2,1,0\n';
  const ranksOf = (study) => study.table.taxonomy.map((lineage) => namesByRank(lineage).join());

  it.for([
    ['no kingdom', 'OTU,Phylum,Family,Genus\no1,P,F,G\no2,P,NA,H', [',P,,,F,G,', ',P,,,,H,']],
    [
      'a domain and a kingdom',
      'OTU,Domain,Kingdom,Phylum\no1,D,K,P\no2,NA,K,Q',
      ['D,P,,,,,', 'K,Q,,,,,'],
    ],
    ['PR2', 'OTU,Domain,Supergroup,Division,Class\no1,D,S,P,C\no2,D,S,,', ['D,P,C,,,,', 'D,,,,,,']],
    [
      'ranks that run upwards',
      'OTU,genus,family,phylum\no1,G,F,P\no2,,F,P',
      [',P,,,F,G,', ',P,,,F,,'],
    ],
    [
      'some prefixes',
      'OTU,Kingdom,Genus,Species\no1,k__D,g__G,s\no2,k__D,,',
      ['D,,,,,G,s', 'D,,,,,,'],
    ],
    ['gaps', 'OTU,Taxon\no1,D;;C\no2,D;P;;', ['D,,C,,,,', 'D,P,,,,,']],
    [
      'gaps under plain headings',
      'OTU,Rank1,Rank2,Rank3\no1,D,NA,C\no2,D,P,NA',
      ['D,,C,,,,', 'D,P,,,,,'],
    ],
    ['bars', 'OTU,Taxon\no1,k__D|g__G\no2,D|P', ['D,,,,,G,', 'D,P,,,,,']],
    [
      'SINTAX',
      'o1\td:D(1.00),g:G(0.61)\t+\td:D,g:G\no2\td:D(0.99),g:G(0.31)\t-\td:D',
      ['D,,,,,G,', 'D,,,,,,'],
    ],
    [
      'SINTAX without a cutoff',
      'o2;size=1;\t\t\no1;size=8;\td:D(1.00),p:P(0.80),g:G(0.61)\t+',
      ['D,P,,,,,', ',,,,,,'],
    ],
  ] as const)('has the right ranks with %s', async ([, text, ranks]) => {
    expect(ranksOf(await read(TABLE, { taxonomy: file(text) }))).toEqual(ranks);
  });

  it('stands in for IDs', async () => {
    const study = await read('Phylum,Genus,A,B\nP,G,5,3\nP,H,1,0\n');
    expect(countsOf(study)).toEqual({ 'P;G': [5, 3], 'P;H': [1, 0] });
    expect(ranksOf(study)).toEqual([',P,,,,G,', ',P,,,,H,']);
    expect(ranksOf(await read('Species,Family,A,B\ns,F,5,3\nt,F,1,0\n'))).toEqual([
      ',,,,F,,s',
      ',,,,F,,t',
    ]);
  });

  const counts = [
    ['ASV', 'A', 'B'],
    ['ASV1', 5, 3],
    ['ASV2', 1, 0],
  ];
  const taxa = (name) => [
    ['ASV', 'Kingdom'],
    ['ASV1', name],
    ['ASV2', name],
  ];
  const both = (name) => counts.map((row, i) => [...row, taxa(name)[i][1]]);

  it.for([
    ['its own', { ITS: both('Fungi'), '16S': both('Bacteria') }, 'Bacteria', 0],
    [
      'that of its name',
      { '16S': counts, ITS_taxa: taxa('Fungi'), '16S_taxa': taxa('Bacteria') },
      'Bacteria',
      0,
    ],
    [
      'that without counts',
      { '16S': counts, ITS: both('Fungi'), Taxa: taxa('Bacteria') },
      'Bacteria',
      0,
    ],
    ["another table's, with a warning", { '16S': counts, ITS: both('Fungi') }, 'Fungi', 1],
    [
      'one of two, with a warning',
      { '16S': counts, T1: taxa('Fungi'), T2: taxa('Bacteria') },
      'Fungi',
      1,
    ],
  ] as const)('of a sheet is %s', async ([, sheets, kingdom, warnings]) => {
    const study = await read(workbook(sheets), { sheet: '16S' });
    expect([study.table.taxonomy[0], doubts(study).length]).toEqual([kingdom, warnings]);
  });
});

describe('the IDs of metadata', () => {
  const table = (...ids) => `OTU,${ids}\no1,5,3,9\no2,1,0,0\n`;

  it.for(['"",tube,g\n1,3,x\n2,1,y\n3,2,z\n', 'g,X,vial\nx,1,3\ny,2,1\nz,3,2\n'])(
    'are not row numbers',
    async (text) => {
      const study = await read(table(1, 2, 3), { metadata: file(text) });
      expect(column(study, 'g')).toEqual(['y', 'z', 'x']);
      expect(doubts(study).join()).toMatch(/Two columns/);
    },
  );

  it.for([
    [
      ['r1.bracken', 'r2.bracken', 'r3.bracken'],
      'Sample,Run\na,r1\nb,r2\nc,r3\n',
      /suffix ".bracken"/,
    ],
    [['lane_r1', 'lane_r2', 'lane_r3'], 'id,g,Run\na,x,r1\nb,x,r2\nc,y,r3\n', /prefix "lane_"/],
    [
      ['1E3', '12E4', '123456789012'],
      'g,tube\nx,1.00E+03\nx,1.20E+05\ny,1.23E+11\n',
      /"1E3" is "1.00E\+03".*spreadsheet/,
    ],
  ] as const)('are sought in every column when they are not %j', async ([ids, text, cause]) => {
    expect(await refusal(table(...ids), { metadata: file(text) })).toMatch(cause);
  });
});

describe('known formats', () => {
  const COMPRESSED = tsv(`
    #Compressed Format: groupIndex,abundance.
    #1,A  2,B
    Representative_Sequence  total  A  B
    s1  130  1,120  2,10
    s2  7  2,7`);

  it("include mothur's compressed count table", async () => {
    const study = await read(COMPRESSED);
    expect(countsOf(study)).toEqual({ s1: [120, 10], s2: [0, 7] });
    expect(said(study)).toMatch(/mothur count table/);
    expect(await refusal(COMPRESSED.replace('\t2,10', ''))).toMatch(/line 4.*add up to 120/);
    expect(await refusal(COMPRESSED.replace('2,7', '3,7'))).toMatch(/line 5.*"3,7"/);
  });

  it.for([
    "FeatureTable[Frequency % Properties('mags')]",
    "FeatureTable[Frequency] % Properties('a')",
  ])('include %s', async (type) =>
    expectTable(await read(artifact(type, 'table.biom', await biomHdf5(countTable())))),
  );

  it.for([
    [
      '9.00  9  9  U  0  unclassified\n91.00  91  1  R  1  root\n90.00  90  90  S  562  E. coli',
      /Kraken report.*Bracken/,
    ],
    ['C  r1  562  150  562:116\nU  r2  0  150  0:116', /Kraken's list of reads/],
    [
      '#mpa_v4\n#SampleID  x\n#clade_name  NCBI_tax_id  relative_abundance  additional_species\nk__B  2  100.0',
      /MetaPhlAn.*percentages/,
    ],
    ['species  genus  b1  b2\nB. cereus  Bacillus  3.4  2.0', /Emu.*fractional estimates/],
    ['# Pathway  A  B\nUNMAPPED  3.5  2.1\nPWY-1  1.5  0', /HUMAnN/],
    [
      'taxlevel  rankID  taxon  daughterlevels  total  A\n0  0  Root  1  3  3\n1  0.1  B  0  3  3',
      /nested ranks.*make.shared/,
    ],
    ['species  low  high\nsampling units  20  15\nant  14  3', /Incidences are not counts/],
    ['species  low  high\nNo. of plots  20  15\nant  20  3', /Incidences are not counts/],
  ] as const)('without counts are refused by name: %#', async ([text, cause]) => {
    expect(await refusal(tsv(text))).toMatch(cause);
  });

  it("include R's packed files", async () => {
    const { bytes } = file('BZh91AY&SY');
    await expect(readStudy({ name: 'ps.RData', bytes })).rejects.toThrow(
      /R's own files.*R package/,
    );
    await expect(readStudy({ name: 'table.bz2', bytes })).rejects.toThrow(/Unpack it first/);
  });
});

it('refuses too many samples before it reads the rest', async () => {
  // Reading on would end at the word among the counts.
  const ids = Array.from({ length: LIMITS.samples + 2000 }, (_, i) => `s${i}`);
  const tall = `sample,o1\n${ids.join(',1\n')},word\n`;
  const wide = `OTU,${ids.join()}\no1${',1'.repeat(ids.length - 1)},word\n`;
  for (const text of [tall, wide]) expect(await refusal(text)).toMatch(/200,000 samples/);
});
