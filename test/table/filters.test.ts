import { describe, expect, it } from 'vitest';
import { countsOf, read, refusal, said } from './files.js';

const TABLE = `OTU\tA\tB\tC\ttaxonomy
o1\t900\t10\t4\tk__Bacteria; p__Cyanobacteria; c__Chloroplast
o2\t20\t50\t0\tk__Bacteria; p__Firmicutes; g__Bacillus
o3\t5\t70\t0\tk__Bacteria; p__Firmicutes; g__Lactobacillus
o4\t60\t0\t0\tk__Bacteria; p__Proteobacteria; f__mitochondria
o5\t60\t1\t0\t
`;

describe('excludeTaxa', () => {
  it('takes whole words in any case, and says what went', async () => {
    const study = await read(TABLE, { excludeTaxa: ['chloroplast', 'BACILLUS'] });
    expect(countsOf(study)).toEqual({ o3: [5, 70], o4: [60, 0], o5: [60, 1] });
    expect(said(study)).toContain('"chloroplast": 1 feature with 914 reads (77.5%)');
    expect(said(study)).toContain('1 sample without reads: "C"');
  });

  it('finds names in IDs', async () => {
    const table = 'species,A,B\nHomo sapiens,9,9\nHomoserinimonas,1,2\n';
    expect(countsOf(await read(table, { excludeTaxa: ['Homo'] }))).toEqual({
      Homoserinimonas: [1, 2],
    });
  });

  it('warns of a word that is in no lineage', async () => {
    const { warnings } = await read(TABLE, { excludeTaxa: ['chloroplasts'] });
    expect(warnings[0]).toMatch(/"chloroplasts". Did you mean "Chloroplast"/);
  });

  it('refuses to work without lineages, or to leave nothing', async () => {
    const excludeTaxa = ['Bacteria'];
    expect(await refusal('OTU,A\nOTU1,3\nOTU2,4\n', { excludeTaxa })).toMatch(/Add --taxonomy/);
    expect(await refusal('taxon,A\nBacteria;A,3\n', { excludeTaxa })).toMatch(/leaves none/);
    expect(await refusal(TABLE, { excludeTaxa: [''] })).toMatch(/not a word/);
  });
});

describe('minDepth', () => {
  it('keeps a sample of exactly that depth, and names the others', async () => {
    const study = await read(TABLE, { minDepth: 131 });
    expect(study.table.sampleIds).toEqual(['A', 'B']);
    expect(said(study)).toMatch(/1 of 3 samples with fewer than 131 reads.*: "C"/);
    expect(await refusal(TABLE, { minDepth: 2000 })).toMatch(/the deepest has 1,045 reads/);
  });

  it('counts what excludeTaxa leaves, and gives the study of a file so trimmed', async () => {
    const study = await read(TABLE, {
      minDepth: 100,
      excludeTaxa: ['chloroplast', 'mitochondria'],
    });
    const trimmed = await read('OTU,B\no5,1\no2,50\no3,70\n');
    expect(study.table).toMatchObject(trimmed.table);
  });
});
