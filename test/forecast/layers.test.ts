// Detection and habitats, against the model simulated cell by cell.
import { describe, expect, it } from 'vitest';
import { simulateGains } from '../../src/evaluation/evaluate.js';
import { replicateTable } from '../../src/evaluation/replicate.js';
import { studyDeficit } from '../../src/forecast/coverage.js';
import { Curves } from '../../src/forecast/curves.js';
import { simulateFuture } from '../../src/forecast/future.js';
import { drawFurtherGroups, settleNewGroup } from '../../src/forecast/new-group.js';
import { outlookOf } from '../../src/forecast/outlook.js';
import { predict } from '../../src/forecast/predict.js';
import { drawScene, unreportedOf } from '../../src/forecast/scene.js';
import { entropyLawOf } from '../../src/forecast/entropy.js';
import { visitOf, visitsOf } from '../../src/posterior/depth/visit.js';
import { Stream } from '../../src/random/stream.js';
import { bruteForce, Gaps, WORLDS } from '../support/brute-force.js';
import { readsOf, rowOf, STANDARD_ERRORS, sum } from './support.js';

const REPLICATES = 30;
const GROUPS = [0, 1, 2, 3];
const LAYERED = WORLDS.slice(1).map(([name, world]) => [
  name,
  { ...world, hyperparameters: { ...world.hyperparameters, theta0: 120 } },
]);

const count = (items, test) => items.filter(test).length;
const shannon = (rates) => {
  const total = sum(rates);
  return -sum(rates.map((rate) => rate && (rate / total) * Math.log(rate / total)));
};
const withDraws = (run, length) => ({
  ...run,
  kept: Array.from({ length }, (_, draw) => ({ ...run.kept[0], draw })),
});

describe.each(LAYERED)('with %s', (_, world) => {
  const tables = Array.from({ length: REPLICATES }, (_, seed) =>
    bruteForce(new Stream(seed, 0), world),
  );
  const check = (compare) => {
    const gaps = new Gaps();
    tables.forEach((table, seed) => compare(table, gaps, new Stream(seed, 1), seed));
    gaps.expectNone(STANDARD_ERRORS);
  };

  it('the sums on the grid expect what doubling the reads shows', () => {
    check(({ run, draw, all, known, unseen }, gaps, stream) => {
      const scene = drawScene(stream, run, draw, { exactUpTo: 0, depth: 2 });
      const visits = visitsOf(scene.groups, scene.exposure);
      const later = scene.unreported.after(visits);
      const rateOf = (species, j) => sum(species.map(({ rates }) => rates[j]));
      gaps.add(
        'new',
        count(unseen, (s) => sum(s.doubled) > 0),
        later.newSpecies(),
      );
      const stays = known.map((_, l) => Math.exp(-later.zeroHazard(l)));
      const unfilled = (s) => s.reported.every((n, j) => n > 0 || s.doubled[j] === 0);
      gaps.add('no zero filled', count(known, unfilled), sum(stays));
      for (const j of GROUPS) {
        const arrivals = later.arrivalsIn(j);
        const came = count(known, (s) => s.reported[j] === 0 && s.doubled[j] > 0);
        gaps.add(`arrivals ${j}`, came, arrivals.mean);
        gaps.add('variance of arrivals', (came - arrivals.mean) ** 2, arrivals.variance);
        gaps.add(
          `new ${j}`,
          count(unseen, (s) => s.doubled[j] > 0),
          later.newSpeciesIn(j),
        );
        gaps.add(
          `missed ${j}`,
          rateOf(
            all.filter((s) => !s.doubled[j]),
            j,
          ),
          later.missedIn(j),
        );
        gaps.add(
          `missed by all ${j}`,
          rateOf(
            all.filter((s) => !sum(s.doubled)),
            j,
          ),
          later.missedByAll(j),
        );
        gaps.add(`mass ${j}`, rateOf(all, j), scene.masses[j]);
        const absent = scene.unshown(visits[j]).rest;
        const behindZeros = rateOf(
          known.filter((s) => !s.reported[j]),
          j,
        );
        gaps.add(`behind zeros ${j}`, behindZeros, absent.mean);
        gaps.add('variance behind zeros', (behindZeros - absent.mean) ** 2, absent.variance);
        const { mean } = scene.unseen(visits[j]).rest;
        gaps.add(`unseen ${j}`, rateOf(unseen, j), mean);
      }
    });
  });

  it('whole future samples, test counts and entropies are those of doubling the reads', () => {
    check(({ run, draw, known, unseen }, gaps, stream, seed) => {
      const cells = [...simulateFuture(withDraws(run, 2), { seed })];
      const come = unseen.filter((s) => sum(s.doubled) > 0);
      const fresh = cells.filter((cell) => cell.reads_new_species > 0);
      gaps.add('new', come.length, new Set(fresh.map(({ feature }) => feature)).size);
      gaps.add(
        'cells of new',
        count(
          come.flatMap((s) => s.doubled),
          Boolean,
        ),
        fresh.length,
      );
      gaps.add('reads of new', sum(come.flatMap((s) => s.doubled)), sum(fresh.map(readsOf)));
      const gains = known.flatMap((s) => s.doubled.map((n, j) => n - s.reported[j]));
      const outlook = outlookOf(run, draw);
      for (const [way, counts] of Object.entries({
        future: cells.filter((cell) => !cell.reads_new_species).map(readsOf),
        test: simulateGains(stream, run, outlook, world.exposure)
          .sets()
          .slice(1)
          .flatMap((set) => [...set]),
      })) {
        gaps.add(
          `${way}: gains of one`,
          count(gains, (n) => n === 1),
          count(counts, (n) => n === 1),
        );
        gaps.add(`${way}: gains`, count(gains, Boolean), counts.length);
        gaps.add(`${way}: reads`, sum(gains), sum(counts));
      }
      const [law, visits] = [entropyLawOf(run), visitsOf(outlook.groups, world.exposure)];
      const entropyOf = (species) => shannon(species.map(({ rates }) => rates[1]));
      gaps.add('entropy', entropyOf(come), law.together(stream, draw, visits).groups[1]);
      gaps.add(
        'shown',
        entropyOf(come.filter((s) => s.doubled[1])),
        law.apart(stream, draw, visits)[1],
      );
    });
  });

  it('a replicate is a table of the model', () => {
    check(({ run, draw, known }, gaps, stream) => {
      const [totals, , second] = replicateTable(stream, run, draw).sets();
      const own = known.map(({ reported }) => reported[1]);
      gaps.add('species', known.length, totals.length);
      gaps.add('cells', count(own, Boolean), second.length);
      for (const n of [1, 2, 5]) {
        gaps.add(
          `totals of ${n}`,
          count(known, (s) => sum(s.reported) === n),
          count(totals, (x) => x === n),
        );
        gaps.add(
          `cells of ${n}`,
          count(own, (x) => x === n),
          count(second, (x) => x === n),
        );
      }
    });
  });

  it('a further group is forecast as it is drawn, in a sampled habitat and in a new one', () => {
    const newGroup = { alpha: 0.4, theta: 2, zeta: 0.05, exposure: 3 };
    check(({ run, draw }, gaps, _, seed) => {
      for (const [k, habitat] of world.habitatOf
        ? [
            [1, 'h2'],
            [2, 'new'],
          ]
        : [[0]]) {
        const cells = [...simulateFuture(withDraws(run, 2), { seed, newGroup, habitat })];
        const later = unreportedOf(run, draw).after([visitOf(newGroup, 3, undefined, k)]);
        gaps.add(
          `new ${k}`,
          count(cells, (cell) => cell.reads_new_species),
          later.newSpeciesIn(0),
        );
        gaps.add(
          `known ${k}`,
          count(cells, (cell) => !cell.reads_new_species),
          later.arrivalsIn(0).mean,
        );
        expect(later.newSpecies() / later.newSpeciesIn(0)).toBeCloseTo(1, 2);
      }
    });
  });

  it('a curve has no kink at the data', () => {
    check(({ run, draw }, gaps) => {
      const rows = new Curves(run, [], 1).rows([]);
      // The steps from 0.81 to 1 and from 1 to 1/0.81 are equal in the log of the depth.
      const visits = visitsOf(outlookOf(run, draw).groups, world.exposure, 1 / 0.81 - 1);
      const later = unreportedOf(run, draw).after(visits);
      const lost = (group) =>
        rowOf(rows, { group, depth: 1 }).mean - rowOf(rows, { group, depth: 0.81 }).mean;
      gaps.add('study', lost(''), later.newSpecies());
      gaps.add('group', lost('s2'), later.newSpeciesIn(1) + later.arrivalsIn(1).mean);
    });
  });

  it('a coverage is reached at the effort given', async () => {
    const run = withDraws(tables[0].run, 2);
    const { coverageEfforts } = await predict(run, { coverages: [0.997] });
    const scene = drawScene(new Stream(1, 0), run, run.kept[0], { exactUpTo: 0, depth: 1 });
    const after = (group) =>
      scene.unreported.after(
        visitsOf(scene.groups, world.exposure, rowOf(coverageEfforts, { group }).mean),
      );
    expect(studyDeficit(scene, after('')) / 0.003).toBeCloseTo(1, 1);
    expect(after('s2').missedIn(1) / scene.masses[1] / 0.003).toBeCloseTo(1, 1);
  });
});

it('a new group takes a named habitat, and a copy of a lone group opens one of its own', () => {
  const [, world] = LAYERED[0];
  const { run, draw } = bruteForce(new Stream(1, 0), { ...world, habitatOf: [0, 0, 0, 1] });
  const { rule, visit } = settleNewGroup(run, { habitat: 'h2' });
  expect(rule).toMatch(/Its habitat is "h2"/);
  expect(visit(draw)).toMatchObject({ habitat: 1, exposure: world.exposure[3] });
  expect(() => settleNewGroup(run, { habitat: 'gut' })).toThrow(/one of "h1", "h2", or new/);
  const habitats = drawFurtherGroups(new Stream(1, 1), run, draw, 40).map(({ habitat }) => habitat);
  const opened = habitats.filter(Boolean);
  expect(opened.length).toBeGreaterThan(2);
  expect(opened).toEqual(opened.map((_, i) => 2 + i));
});
