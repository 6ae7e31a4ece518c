// Simulates tables, fits them, and counts how often the 95% intervals hold the true diversity.
//
//   npm run study -- diversity-coverage [TABLES]
import { setPlatform } from '../src/device/compute.js';
import { simulate } from '../src/simulation/simulate.js';
import { nodePlatform } from '../src/node/platform.js';
import { diversity } from '../src/posterior/diversity.js';
import { mean, variance } from '../src/numeric/summary.js';
import { fit } from '../src/fit/fit.js';

setPlatform(nodePlatform);
const tables = Number(process.argv[2] ?? 60);
const covered = new Map<string, { interval: number[]; closer: number[] }>();

for (let seed = 0; seed < tables; seed++) {
  // Some hundreds of reads per sample, so that the plain values are far from the truth.
  const { study, truth } = await simulate({ seed, species: 300, zeta: 0.2, alpha: [0.3, 0.6] });
  const run = await fit(study, { seed, groupBy: 'group', chains: 4, warmup: 100, draws: 100 });
  const { alpha, beta } = await diversity(run, { seed });
  const estimates = new Map(
    [...alpha.map((row) => ({ ...row, other: '' })), ...beta].map((row) => [
      [row.measure, row.group, row.other].join(),
      row,
    ]),
  );
  for (const measure of ['shannon', 'bray_curtis', 'bray_curtis_rates']) {
    const rows = (truth.diversity ?? []).flatMap(({ value, ...name }) => {
      const row = estimates.get([name.measure, name.group, name.other ?? ''].join());
      return row && name.measure === measure ? [{ ...row, value }] : [];
    });
    const share = (holds: (row: (typeof rows)[0]) => boolean) =>
      mean(rows.map((row) => Number(holds(row))));
    const tally = covered.get(measure) ?? { interval: [], closer: [] };
    tally.interval.push(share((row) => row['q2.5'] <= row.value && row.value <= row['q97.5']));
    tally.closer.push(
      share((row) => Math.abs(row.mean - row.value) < Math.abs(row.observed - row.value)),
    );
    covered.set(measure, tally);
  }
}

for (const [measure, { interval, closer }] of covered) {
  const figures = [mean(interval), Math.sqrt(variance(interval) / tables), mean(closer)];
  const [rate, error, better] = figures.map((share) => (100 * share).toFixed(1));
  console.log(`${measure}: ${rate}% ± ${error} covered; closer than the plain value in ${better}%`);
}
