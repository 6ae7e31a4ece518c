import fc from 'fast-check';
import { gzipSync, strToU8 } from 'fflate';
import { describe, expect, it } from 'vitest';
import { diversity } from '../../src/posterior/diversity.js';
import { diversityFiles } from '../../src/posterior/files.js';
import { observedDistances } from '../../src/posterior/observed.js';
import { observedUnifrac } from '../../src/posterior/unifrac.js';
import { abundance } from '../../src/posterior/abundance.js';
import { createStudy } from '../../src/table/create.js';
import { groupCounts } from '../../src/table/groups.js';
import { studyOfTaxa } from '../../src/table/taxa/merge.js';
import { phylogenyOf } from '../../src/table/tree/branches.js';
import { unpackTree } from '../../src/table/tree/read.js';
import { refusal } from '../support/variants.js';
import { artifact } from '../../bench/support/table-files.js';
import { runOf } from './runs.js';

const DATA = {
  counts: [
    [10, 0, 3],
    [5, 1, 0],
    [0, 7, 3],
    [1, 12, 4],
  ],
  featureIds: ['a', 'b', 'c', 'd'],
};
const TREE = '((a:1,b:2):0.5,(c:3,d:1):2);';

function read(newick, study = createStudy(DATA)) {
  const tree = phylogenyOf(study, { name: 't.nwk', newick });
  return { ...tree, distances: [...observedUnifrac(tree, groupCounts(study))] };
}
const closeTo = (values) => values.map((value) => expect.closeTo(value, 6));

/** The definition, for TREE, from the shares of a, b, c and d in two groups. */
function byDefinition(p, q) {
  const below = ([a, b, c, d]) => [a, 2 * b, 0.5 * (a + b), 3 * c, d, 2 * (c + d)];
  const [x, y] = [below(p), below(q)];
  const total = (of) => x.reduce((sum, _, b) => sum + of(x[b], y[b]), 0);
  return total((u, v) => Math.abs(u - v)) / total((u, v) => u + v);
}

describe('plain weighted UniFrac', () => {
  const shares = [16, 20, 10].map((depth, j) => DATA.counts.map((row) => row[j] / depth));
  const pairs = [
    [0, 1],
    [0, 2],
    [1, 2],
  ];
  const expected = closeTo(pairs.map(([j, k]) => byDefinition(shares[j], shares[k])));

  it.each([
    ['as it is', TREE],
    [
      'with comments, supports and line ends',
      "[&R] (('a':1,\n b:2e0[x,y])0.99:0.5,(\"c\":3,d:1)'9;(5':2)root:7\n",
    ],
    [
      'with tips and a stem that the table lacks',
      '(x:9,(((a:0.25,y:1):0.75,b:2):0.5,(c:3,d:1,z:1):2):4);',
    ],
  ])('follows its definition on a tree %s', (_, newick) => {
    expect(read(newick)).toMatchObject({ distances: expected, warnings: [] });
  });

  it('roots an unrooted tree at its midpoint, wherever the file starts it', () => {
    const lengths = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 5, maxLength: 5 });
    fc.assert(
      fc.property(lengths, ([a, b, c, d, e]) => {
        const left = read(`(a:${a},b:${b},(c:${c},d:${d}):${e});`);
        const right = read(`((a:${a},b:${b}):${e},c:${c},d:${d});`);
        expect(left.distances).toEqual(closeTo(right.distances));
      }),
      { seed: 1 },
    );
    const unrooted = read('(a:1,b:2,(c:3,d:1):2.5);');
    expect(unrooted.distances).toEqual(closeTo(read('((a:1,b:2):1.75,(c:3,d:1):0.75);').distances));
    expect(unrooted.notes.join()).toContain('midpoint');
  });

  it('is Bray-Curtis on a star, whether few or most groups hold a feature', () => {
    const counts = Array.from({ length: 400 }, (_, l) =>
      Array.from({ length: 11 }, (_, j) => ((j * 7 + l) % 11 <= l % 10 ? 1 + ((l * j) % 13) : 0)),
    );
    const study = createStudy({ counts });
    const { distances } = read(`(${study.table.featureIds.join(':1,')}:1);`, study);
    expect(distances).toEqual(closeTo([...observedDistances(groupCounts(study)).shares]));
  });

  it('climbs a ladder of 100,000 tips', () => {
    const rungs = Array.from({ length: 1e5 }, (_, i) => `,t${i}:1):1e-5`);
    const newick = `((${'('.repeat(1e5)}a:0${rungs.join('')},b:2):0.5,(c:3,d:1):2);`;
    expect(read(newick).distances).toEqual(expected);
  });

  it('places a taxon at its most abundant strain', () => {
    const taxonomy = ['g__A', 'g__A', 'g__B', 'g__B'];
    const genera = studyOfTaxa(createStudy({ ...DATA, taxonomy }), 'genus', 'parent');
    expect(read(TREE, genera).distances).toEqual(closeTo(read('(A:1.5,B:3);', genera).distances));
  });
});

describe('a tree file', () => {
  it('may be gzipped, or an artifact', async () => {
    const bytes = strToU8(TREE);
    const packed = [gzipSync(bytes), artifact('Phylogeny[Unrooted]', 'tree.nwk', bytes)];
    for (const own of packed)
      expect((await unpackTree({ name: 't', bytes: own })).newick).toBe(TREE);
    const table = { name: 't.qza', bytes: artifact('FeatureTable[Frequency]', 'x.biom', bytes) };
    expect(await refusal(() => unpackTree(table))).toMatch(/FeatureTable.*rooted-tree.qza/);
  });

  it('earns a warning for what it lacks', () => {
    expect(read('(a:1,(c:3,d:1):2);').warnings[0]).toMatch(/lacks 1 of 4 features, with 13%.*"b"/);
    expect(read('((a:1,b):-1,(c:3,d:1):2);').warnings[0]).toContain('2 missing or negative');
  });

  it.each([
    ['((a,b),(c,d));', /no branch lengths/],
    ['((a:1,a:1):1,(c:1,d:1):1);', /2 tips named "a"/],
    ['((w:1,x:1):1,(y:1,b:1):1);', /lacks 3 of 4.*tips are named "w"/],
    ['((a:1,b:1):1,(c:1,d:1', /cut short/],
    ['((a:1,b:x):1,(c:1,d:1):1);', /from character 9 on: "x\)/],
    ['(a:1,b:1)),c;', /cannot be read/],
    [TREE + TREE, /one tree/],
    ['#NEXUS\nbegin trees;', /NEXUS/],
    ['', /not a Newick tree/],
  ])('%s is refused', async (newick, message) => {
    expect(await refusal(() => read(newick))).toMatch(message);
  });
});

it('UniFrac of each draw is that of its shares, and leaves the other measures as they were', async () => {
  const run = await runOf(DATA);
  const options = { draws: 2, backend: 'cpu', species: 'table' };
  const result = await diversity(run, { ...options, tree: { name: 't', bytes: strToU8(TREE) } });
  const plain = await diversity(run, options);
  expect(result.beta.slice(0, 6)).toEqual(plain.beta);
  expect(Object.keys(diversityFiles(result))).toEqual(
    expect.arrayContaining(['weighted-unifrac.tsv', 'weighted-unifrac-pcoa.tsv']),
  );

  // On a star with equal branches it is Bray-Curtis, draw by draw.
  const star = await diversity(run, {
    ...options,
    tree: { name: 't', newick: '(a:2,b:2,c:2,d:2);' },
  });
  star.beta.slice(6).forEach(({ draws }, pair) => {
    draws.forEach((value, draw) => expect(value).toBeCloseTo(plain.beta[pair].draws[draw], 4));
  });
});

describe('shares', () => {
  const taxonomy = ['p__X; g__A', 'p__X; g__B', 'p__Y; g__C', 'p__Y; g__'];
  const options = { draws: 3000, backend: 'cpu', species: 'table' };

  it('of features and of taxa are the means of the cells of abundance', async () => {
    const run = await runOf({ ...DATA, taxonomy });
    const result = await abundance(run, options);
    const cells = [];
    for await (const cell of result.local) cells.push(cell);
    const matrix = [...result.shares];
    const { featureIds, sampleIds } = run.study.table;
    for (const { feature, group, share } of cells) {
      const mean = matrix[featureIds.indexOf(feature)][sampleIds.indexOf(group)];
      // A zero's mean is a product of two means, which are not quite independent in so small a table.
      expect(Math.abs(mean - share.mean)).toBeLessThan(
        (4 * share.sd) / Math.sqrt(3000) + 0.1 * share.mean,
      );
      expect(mean).toBeGreaterThan(0);
    }
    expect(result.taxa.rank).toBe('phylum');
    const [{ taxon, mean, observed, reads }] = result.taxa.rows[0];
    const members = cells.filter(
      (cell) => cell.group === sampleIds[0] && cell.taxonomy.includes(taxon),
    );
    expect({ taxon, reads, observed }).toEqual({ taxon: 'Y', reads: 1, observed: 1 / 16 });
    expect(mean).toBeCloseTo(members[0].share.mean + members[1].share.mean, 5);
  });

  it('need a rank that has names', async () => {
    const at = async (data, taxaRank) =>
      abundance(await runOf(data), { ...options, draws: 2, taxaRank });
    const { taxa } = await at({ ...DATA, taxonomy }, 'genus');
    expect(taxa.rows.map(([{ taxon }]) => taxon).sort()).toEqual(['A', 'B', 'C', 'unassigned Y']);
    expect(await refusal(() => at({ ...DATA, taxonomy }, 'order'))).toMatch(
      /Choose from phylum, genus/,
    );
    expect(await refusal(() => at(DATA, 'genus'))).toMatch(/--taxonomy/);
  });
});
