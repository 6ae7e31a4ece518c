import { describe, expect, test } from 'vitest';
import { Community } from '../../src/model/community.js';
import { drawDroppedCells, drawDroppedSpecies } from '../../src/model/dropped-reads.js';
import { ReportedSpecies } from '../../src/model/reported-species.js';
import { fillChance } from '../../src/model/zero-law.js';
import { sum } from '../../src/numeric/summary.js';
import { readStudyFile } from '../../src/node/read-study.js';
import { Stream } from '../../src/random/stream.js';
import { groupCounts } from '../../src/table/groups.js';
import { bruteForce, Gaps, WORLDS } from '../support/brute-force.js';
import { readRecords, sharedFile } from '../support/shared.js';
import { dot } from '../../src/numeric/linear.js';

const TABLES = 150;

describe.each(WORLDS)('with %s', (_, world) => {
  const stream = new Stream(1, 0);
  const tables = () =>
    Array.from({ length: TABLES }, (_, i) => {
      const table = bruteForce(stream.seek(i), world);
      return { ...table, community: new Community(table.counts, table.draw) };
    });

  test('zeros, dropped reads and unseen species are those of a brute-force simulation', () => {
    const gaps = new Gaps();
    for (const { community, known, unseen } of tables()) {
      const { grid, zeros, layout } = community;
      const deeper = zeros.map(({ exposure }, group) => ({
        group,
        habitat: layout.habitatOf[group],
        after: community.zeroLaw(group, 2 * exposure),
      }));
      const species = new ReportedSpecies(community);
      gaps.add('species', known.length, species.now);
      const found = unseen.filter(({ doubled }) => sum(doubled) > 0);
      gaps.add('new species', found.length, species.gain(deeper));

      const [j, k] = [1, layout.habitatOf[1]];
      const isStranger = ({ reported }) =>
        reported.every((n, i) => !n || layout.habitatOf[i] !== k);
      const strangers = known.filter(isStranger);
      const rates = community.strangers()[k];
      const meanRates = grid.rates.map((rate) => zeros[j].meanLocalRate(rate));
      const fills = grid.rates.map((rate) => fillChance(zeros[j], deeper[j].after, rate));
      gaps.add('rate of strangers', sum(strangers.map((s) => s.rates[j])), dot(rates, meanRates));
      gaps.add('strangers found', strangers.filter((s) => s.doubled[j]).length, dot(rates, fills));
      const silent = unseen.filter(({ counts }) => community.hidesCells || sum(counts) === 0);
      const pool = community.ratesIfEmpty(k, community.unseen());
      gaps.add('unseen rate', sum(silent.map((s) => s.rates[j])), dot(pool, meanRates));

      const drawn = { known: [0, 0, 0], unseen: [0, 0, 0] };
      const tally = (into: number[], cells: { count: number; logRate: number }[]) => {
        into[0] += cells.length;
        into[1] += sum(cells.map(({ count }) => count));
        into[2] += sum(cells.map(({ logRate }) => logRate));
      };
      drawDroppedCells(stream, community, (_, cells) => tally(drawn.known, cells));
      drawDroppedSpecies(stream, community, (_, cells) => tally(drawn.unseen, cells));
      for (const [name, set] of Object.entries({ known, unseen })) {
        const truth = [0, 0, 0];
        for (const { counts, reported, logRates } of set) {
          const cells = counts.map((count, i) => ({
            count,
            logRate: logRates[layout.habitatOf[i]],
          }));
          tally(
            truth,
            cells.filter(({ count }, i) => count > reported[i]),
          );
        }
        truth.forEach((value, i) => gaps.add(`dropped, ${name}, ${i}`, value, drawn[name][i]));
      }
    }
    gaps.expectNone();
  });
});

test('the expected number of reported species matches the reference', async (context) => {
  for (const row of readRecords(sharedFile(context, 'reference/denoised-log-likelihood.tsv'))) {
    const study = await readStudyFile(sharedFile(context, `data/denoised/${row.table}.tsv.gz`));
    const counts = groupCounts(study, { exposure: 1 });
    const three = row.habitats === 'three';
    const ofGroup = counts.sampleGroup.map((j) => j % 3);
    const hyperparameters = {
      ...{ alpha0: 0.3, theta0: 40, habitatShape: three ? 0.3 : undefined },
      groups: counts.groupNames.map(() => ({ alpha: 0.4, theta: 2, zeta: 0.02 })),
      ...(row.detection !== 'none' && {
        detection: { kind: row.detection as 'cell', floor: 0.02, midpoint: 1.5, slope: 2 },
      }),
    };
    const community = new Community(
      { ...counts, habitats: three ? { names: ['a', 'b', 'c'], ofGroup } : undefined },
      { hyperparameters, logRates: new Float32Array(1) },
    );
    expect(new ReportedSpecies(community).now).toBeCloseTo(Number(row.expected_species), 2);
  }
});
